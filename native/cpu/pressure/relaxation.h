// A fixed number of Jacobi sweeps from zero. GraphRelaxation.java is the definition.
#pragma once

#include <utility>

#include "cpu/pressure/workspace.h"

namespace solenoid::SOLENOID_ISA {

template <class T, int D, class Matrix>
void sweep(Workspace<T, D>& work, const Matrix& matrix, const T* rhs) {
  work.restart_from_zero();
  for (int count = 0; count < work.args.max_iterations; ++count) {
    work.layout.chunks().each([&matrix, &layout = work.layout, rhs, from = work.x.get(),
                               to = work.r.get()](int begin, int end) {
      for (int row = begin; row < end; ++row) {
        matrix.multiply(row, from, [rhs, to](Index at, const auto& stencil, Vec<T> x, Vec<T> kx) {
          store(to + at, x + stencil.inverse * (load(rhs + at) - kx));
        });
        layout.wrap(to, row);
      }
    });
    std::swap(work.x, work.r);
  }
}

// The sweeps and the blend are each symmetric, so the transpose takes them in the other order.
template <class T, int D>
void relax(Workspace<T, D>& work) {
  const auto& compact = work.setup.compact;
  if (!compact) return sweep(work, work.matrix, work.b.get());
  if (work.args.transposed) {
    sweep(work, *compact, work.b.get());
    compact->blend(work.x.get(), work.r.get());
    std::swap(work.x, work.r);
  } else {
    const Buffer<T> blended = fresh_vector(work.layout);
    work.layout.wrap_all(work.b.get());
    compact->blend(work.b.get(), blended.get());
    work.layout.unwrap_all(work.b.get());
    sweep(work, *compact, blended.get());
  }
}

}  // namespace solenoid::SOLENOID_ISA
