// The preconditioner: one V-cycle, with two weighted Jacobi sweeps before and after each coarse
// correction. It is symmetric and positive, as conjugate gradients needs.
#pragma once

#include <algorithm>
#include <vector>

#include "cpu/pressure/level.h"

namespace solenoid::SOLENOID_ISA {

template <class T, int D>
class VCycle {
 public:
  struct Vectors {
    T* rhs;
    T* spare;
    T* result;
  };

  VCycle(const std::vector<Level<T, D>>& levels, const Vectors& finest)
      : levels_(levels), vectors_{finest} {
    Index size = 0;
    for (std::size_t l = 1; l < levels.size(); ++l) size += 3 * levels[l].layout.size();
    coarse_ = Buffer<T>(size);
    T* next = coarse_.get();
    for (std::size_t l = 1; l < levels.size(); ++l) {
      const Index each = levels[l].layout.size();
      vectors_.push_back({next, next + each, next + 2 * each});
      for (int v = 0; v < 3; ++v, next += each) levels[l].layout.clear_gaps(next);
    }
  }

  // The first sweep starts from zero and needs no neighbours, so whoever writes the right-hand side
  // also stores this in `spare`, in the same pass.
  SOLENOID_INLINE static Vec<T> first_sweep(const Stencil<T, D>& stencil, Vec<T> rhs) {
    return kWeights[0] * stencil.inverse * rhs;
  }

  // Finishes the cycle, and returns the dot product of the right-hand side with the result.
  double run() const {
    const std::size_t coarsest = levels_.size() - 1;
    for (std::size_t l = 0; l <= coarsest; ++l) {
      smooth<false>(l, vectors_[l].spare, vectors_[l].result, kWeights[1]);
      if (l < coarsest) restrict_residual(l);
    }
    for (std::size_t l = coarsest;; --l) {
      if (l < coarsest) add_correction(l);
      smooth<false>(l, vectors_[l].result, vectors_[l].spare, kWeights[1]);
      if (l == 0) return smooth<true>(l, vectors_[l].spare, vectors_[l].result, kWeights[0]);
      smooth<false>(l, vectors_[l].spare, vectors_[l].result, kWeights[0]);
    }
  }

 private:
  // The inverse roots of the Chebyshev polynomial on [1/D, 2], the part of the spectrum that the
  // next level cannot see.
  static constexpr std::array<T, 2> kWeights =
      D == 2 ? std::array<T, 2>{0.5617, 1.3895} : std::array<T, 2>{0.5695, 1.7319};

  template <bool Dot>
  double smooth(std::size_t l, const T* from, T* to, T weight) const {
    const Level<T, D>& level = levels_[l];
    const T* rhs = vectors_[l].rhs;
    const auto sweep = [&level, from, to, rhs, weight](int begin, int end) {
      const Vec<T> factor = splat(weight);
      Vec<T> dot{};
      for (int row = begin; row < end; ++row) {
        level.multiply(row, from, [&](Index at, const Stencil<T, D>& s, Vec<T> x, Vec<T> kx) {
          const Vec<T> b = load(rhs + at);
          const Vec<T> smoothed = x + factor * s.inverse * (b - kx);
          store(to + at, smoothed);
          if constexpr (Dot) dot += b * smoothed;
        });
        level.layout.wrap(to, row);
      }
      if constexpr (Dot) return total<T>(dot);
    };
    if constexpr (Dot) {
      return level.layout.chunks().sum(sweep);
    } else {
      level.layout.chunks().each(sweep);
      return 0;
    }
  }

  // Calls body(coarse row, fine row, first fine row) for the fine rows of each coarse one,
  // and then finish(coarse row, first fine row).
  template <class F, class G>
  void for_merged_rows(std::size_t l, const F& body, const G& finish) const {
    const Layout<T>& fine = levels_[l].layout;
    const Layout<T>& coarse = levels_[l + 1].layout;
    const Extent halve = levels_[l].halve;
    Chunks(coarse.rows, fine.length << (halve[1] + halve[2])).each([&](int begin, int end) {
      walk_rows(begin, end, coarse.n[1], [&](int row, int j, int k) {
        const int first = fine.row(j << halve[1], k << halve[2]);
        for (int fk = k << halve[2]; fk < std::min(fine.n[2], (k + 1) << halve[2]); ++fk) {
          for (int fj = j << halve[1]; fj < std::min(fine.n[1], (j + 1) << halve[1]); ++fj) {
            body(row, fine.row(fj, fk), first);
          }
        }
        finish(row, first);
      });
    });
  }

  // Sums the residual over each merged cell. A row of `spare` collects the fine rows.
  void restrict_residual(std::size_t l) const {
    const Level<T, D>& fine = levels_[l];
    const Level<T, D>& coarse = levels_[l + 1];
    const Vectors from = vectors_[l];
    const Vectors to = vectors_[l + 1];
    const auto collect = [&fine, from](int, int row, int first) {
      T* sums = from.spare - (row - first) * fine.layout.stride;
      const bool fresh = row == first;
      fine.multiply(row, from.result, [&](Index at, const Stencil<T, D>&, Vec<T>, Vec<T> kx) {
        const Vec<T> residual = load(from.rhs + at) - kx;
        store(sums + at, fresh ? residual : residual + load(sums + at));
      });
    };
    for_merged_rows(l, collect, [&fine, &coarse, from, to](int row, int first) {
      const T* sums = from.spare + fine.layout.start(first);
      const T* const end = sums + fine.layout.length;
      const bool pairs = fine.halve[0] != 0;
      coarse.visit(row, [&](Index at, const Stencil<T, D>& stencil) {
        Vec<T> rhs = load(sums);
        sums += kLanes<T>;
        if (pairs) {
          rhs = sum_pairs<T>(rhs, sums < end ? load(sums) : Vec<T>{});
          sums += kLanes<T>;
        }
        store(to.rhs + at, rhs);
        store(to.spare + at, first_sweep(stencil, rhs));
      });
      coarse.layout.wrap(to.spare, row);
    });
  }

  void add_correction(std::size_t l) const {
    const Level<T, D>& fine = levels_[l];
    const auto add = [&](int coarse_row, int row, int) {
      const T* from = vectors_[l + 1].result + levels_[l + 1].layout.start(coarse_row);
      T* to = vectors_[l].result + fine.layout.start(row);
      const bool pairs = fine.halve[0] != 0;
      for (int i = 0, end = fine.layout.length; i < end; i += kLanes<T>) {
        store(to + i, load(to + i) + (pairs ? load_doubled(from + i / 2) : load(from + i)));
      }
      fine.layout.wrap(vectors_[l].result, row);
    };
    for_merged_rows(l, add, [](int, int) {});
  }

  const std::vector<Level<T, D>>& levels_;
  std::vector<Vectors> vectors_;
  Buffer<T> coarse_;
};

}  // namespace solenoid::SOLENOID_ISA
