// Fields with ghost layers, all in one layout, so that a stencil is a few fixed offsets.
#pragma once

#include <algorithm>
#include <vector>

#include "cpu/flux/field.h"
#include "cpu/memory.h"

namespace solenoid::SOLENOID_ISA {

template <class T, int D>
struct Padding {
  const Box& box;
  int depth;
  Extent n{1, 1, 1};  // of the whole array
  std::array<Index, 3> stride;

  Padding(const Box& box, int depth) : box(box), depth(depth) {
    for (int a = 0; a < D; ++a) n[a] = box.cells[a] + 1 + 2 * depth;
    // A loop may run to the end of a vector.
    n[0] = whole_vectors<T>(n[0]) + kLanes<T>;
    stride = {1, n[0], Index{n[0]} * n[1]};
  }

  // Where sample (0, j, k) lies.
  Index row(int j, int k) const {
    return depth + (j + depth) * stride[1] + (D == 3 ? (k + depth) * stride[2] : 0);
  }

  // Calls body(j, k, the row's first ghost) for each row of a new array.
  template <class F>
  Buffer<T> make(const F& body) const {
    Buffer<T> padded(volume(n));
    for_rows(n, [&](int row, int j, int k) {
      body(j - depth, D == 3 ? k - depth : 0, padded.get() + row * stride[1]);
    });
    return padded;
  }

  // Continued beyond the sides.
  Buffer<T> pad(const GhostedField<const T>& field) const {
    const int count = box.cells[0] + 1 + 2 * depth;
    return make([&](int j, int k, T* to) {
      std::fill(to + count, to + n[0], T{0});
      field.read({-depth, j, k}, count, to);
    });
  }

  // A gradient on the distinct samples, with 0 all round them.
  Buffer<T> pad_gradient(const T* gradient, int stagger) const {
    const Extent stored = box.extent(stagger);
    const bool seam = stagger != kCentred && box.periodic[stagger];
    const Extent own = seam ? box.cells : stored;
    return make([&](int j, int k, T* to) {
      if (j < 0 || j >= own[1] || k < 0 || k >= own[2]) return std::fill(to, to + n[0], T{0});
      const T* from = gradient + row_start(stored, j, k);
      std::fill_n(to, depth, T{0});
      std::fill(std::copy_n(from, own[0], to + depth), to + n[0], T{0});
      Extent last{0, j, k};
      if (!seam || last[stagger] != 0) return;
      last[stagger] = own[stagger];
      const T* repeat = gradient + row_start(stored, last[1], last[2]) + last[0];
      for (int i = 0; i < (stagger == 0 ? 1 : own[0]); ++i) to[depth + i] += repeat[i];
    });
  }
};

}  // namespace solenoid::SOLENOID_ISA
