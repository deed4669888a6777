// The incomplete Cholesky preconditioner of Amevor et al., "Optimisation of a FLIP Algorithm".
//
// With L the strict lower triangle of K, it is (E + L) E^-1 (E + L^T). Only the inverse of the
// diagonal E is stored. The links that close a periodic axis are left out of L.
#pragma once

#include <vector>

#include "cpu/pressure/level.h"

namespace solenoid::SOLENOID_ISA {

template <class T, int D>
class IncompleteCholesky {
 public:
  explicit IncompleteCholesky(const Level<T, D>& matrix)
      : inverse_(matrix.layout.size()), zeros_(matrix.layout.length) {
    const Layout<T>& layout = matrix.layout;
    walk_rows(0, layout.rows, layout.n[1], [&](int row, int j, int k) {
      const auto earlier = beside(layout, inverse_.data(), j, k, -1);
      T* inverse = inverse_.data() + layout.start(row);
      T left = 0;
      for (int i = 0; i < layout.n[0]; ++i) {
        const Stencil<T, D>& s = matrix.stencil(row, i / kLanes<T>);
        const int lane = i % kLanes<T>;
        const T diagonal = s.diagonal()[lane];
        T pivot = diagonal;
        for (int a = 0; a < D; ++a) {
          const T link = s.link[2 * a][lane];
          pivot -= link * (link * (a == 0 ? left : earlier[a][i]));
        }
        // In a sealed passage one cell wide the factors are exact, and the last pivot is 0.
        const bool usable = s.inverse[lane] > 0 && pivot > diagonal / 100;
        left = inverse[i] = usable ? 1 / pivot : s.inverse[lane];
      }
    });
  }

  std::size_t bytes() const { return inverse_.size() * sizeof(T); }

  // Writes the preconditioned r to z, and returns r . z.
  double apply(const Level<T, D>& matrix, const T* r, T* z) const {
    const Layout<T>& layout = matrix.layout;
    for (int row = 0; row < layout.rows; ++row) substitute<false>(matrix, row, r, z);
    double dot = 0;
    for (int row = layout.rows - 1; row >= 0; --row) dot += substitute<true>(matrix, row, r, z);
    return dot;
  }

 private:
  // By axis, the row one step along y or z; zeros beyond the grid.
  std::array<const T*, D> beside(const Layout<T>& layout, const T* vector, int j, int k,
                                 int step) const {
    std::array<const T*, D> rows{};
    for (int a = 1; a < D; ++a) {
      const int to = (a == 1 ? j : k) + step;
      const bool exists = to >= 0 && to < layout.n[a];
      rows[a] = exists ? vector + layout.start(layout.neighbour(j, k, a, step)) : zeros_.data();
    }
    return rows;
  }

  // Along a row each value is `sum + factor * the value before`. Composing these maps in steps of
  // 1, 2, 4 ... lanes leaves one multiply and add between a vector and the next.
  template <bool Backward, int Step = 1>
  SOLENOID_INLINE static void scan(Vec<T>& sum, Vec<T>& factor) {
    if constexpr (Step < kLanes<T>) {
      const auto before = [](int i) {
        return (Backward ? i + Step < kLanes<T> : i >= Step) ? i + (Backward ? Step : -Step)
                                                             : kLanes<T> + i;
      };
      sum += factor * shuffle<T>(sum, Vec<T>{}, before);
      factor *= shuffle<T>(factor, splat<T>(1), before);
      scan<Backward, 2 * Step>(sum, factor);
    }
  }

  template <bool Backward>
  double substitute(const Level<T, D>& matrix, int row, const T* r, T* z) const {
    const Layout<T>& layout = matrix.layout;
    const auto done = beside(layout, z, row % layout.n[1], row / layout.n[1], Backward ? 1 : -1);
    const Index start = layout.start(row);
    const int blocks = layout.length / kLanes<T>;
    Vec<T> carry{};
    Vec<T> dot{};
    for (int count = 0; count < blocks; ++count) {
      const int block = Backward ? blocks - 1 - count : count;
      const int i = block * kLanes<T>;
      const Stencil<T, D>& s = matrix.stencil(row, block);
      const Vec<T> inverse = load(inverse_.data() + start + i);
      Vec<T> sum = Backward ? Vec<T>{} : load(r + start + i);
      for (int a = 1; a < D; ++a) sum += s.link[2 * a + Backward] * load(done[a] + i);
      sum = Backward ? load(z + start + i) + inverse * sum : inverse * sum;
      Vec<T> factor = inverse * s.link[Backward];
      scan<Backward>(sum, factor);
      sum += factor * carry;
      store(z + start + i, sum);
      carry = shuffle<T>(sum, sum, [](int) { return Backward ? 0 : kLanes<T> - 1; });
      if (Backward) dot += sum * load(r + start + i);
    }
    return total<T>(dot);
  }

  std::vector<T> inverse_;
  std::vector<T> zeros_;
};

}  // namespace solenoid::SOLENOID_ISA
