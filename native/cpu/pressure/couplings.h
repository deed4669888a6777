// The entries of the matrix on one level, as plain arrays. They live only during set-up.
//
// The solver works with K = -A, which is positive: (K x) = leak x + sum of link (x - neighbour).
#pragma once

#include <algorithm>
#include <limits>

#include "cpu/memory.h"
#include "cpu/pressure/layout.h"

namespace solenoid::SOLENOID_ISA {

template <class T, int D>
class Couplings {
 public:
  const Layout<T> layout;

  // The weight to the neighbour below on an axis, if both cells are fluid.
  T* link(int axis) const { return arrays_[axis].get(); }
  // The weight of a cell's faces to the air, on an axis.
  T* leak(int axis) const { return arrays_[D + axis].get(); }
  // The diagonal shift.
  T* mass() const { return arrays_.back().get(); }

  // The finest level, with every entry times `unit`. Clears `valid` on a weight that is negative
  // or not finite.
  Couplings(const SystemArgs<T>& args, int entry, double unit, bool& valid)
      : Couplings(Layout<T>(args.box.cells, args.box.periodic)) {
    const Box& box = args.box;
    const int n = layout.n[0];
    const std::vector<T> ones(n + 1, T{1});
    const T shift = static_cast<T>(args.shift * unit);
    const double faults = layout.chunks().sum([&](int begin, int end) {
      int bad = 0;
      walk_rows(begin, end, layout.n[1], [&](int row, int j, int k) {
        const std::uint8_t* flags = args.flags[entry] + box.mask_row(j, k);
        const Index at = layout.start(row);
        clear(row);
        for (int i = 0; i < n; ++i) mass()[at + i] = flags[i] == kFluid ? shift : 0;
        for (int a = 0; a < D; ++a) {
          if (box.periodic[a] && box.cells[a] == 1) continue;
          const T* low = ones.data();
          const T* high = ones.data();
          if (args.weights[a].data != nullptr) {
            Extent next{0, j, k};
            if (++next[a] == box.cells[a] && box.periodic[a]) next[a] = 0;
            low = args.weights[a][entry] + row_start(box.extent(a), j, k);
            high = args.weights[a][entry] + row_start(box.extent(a), next[1], next[2]) + next[0];
            for (int i = 0; i < n; ++i) bad |= !usable(low[i]);
            const int own_faces = a == 0 && box.periodic[0] ? n - 1 : n;
            for (int i = 0; i < own_faces; ++i) bad |= !usable(high[i]);
          }
          const T scale = static_cast<T>(unit / (args.spacing[a] * args.spacing[a]));
          weigh_row(a, {0, j, k}, flags, box.mask_stride(a), low, high, scale);
        }
      });
      return static_cast<double>(bad);
    });
    valid = faults == 0;
  }

  // The level on which cells are merged in pairs along the axes marked in `halve`. Faces add their
  // weights, over the distance between the new centres. The air stays half a fine cell beyond the
  // border, so its distance grows by less than twice; `depth` counts each axis's earlier halvings.
  Couplings(const Couplings& fine, const Extent& halve, const Extent& depth)
      : Couplings(Layout<T>(halved(fine.layout.n, halve), fine.layout.periodic)) {
    const Extent& n = fine.layout.n;
    for_rows(layout.n, [&](int row, int j, int k) {
      clear(row);
      const Extent first{0, j << halve[1], k << halve[2]};
      for (int fk = first[2]; fk < std::min(n[2], (k + 1) << halve[2]); ++fk) {
        for (int fj = first[1]; fj < std::min(n[1], (j + 1) << halve[1]); ++fj) {
          const Index from = fine.layout.start(fine.layout.row(fj, fk));
          const auto merge = [&](const T* source, T* target, T factor, T odd_share) {
            merge_row(source + from, target + layout.start(row), halve[0], factor, odd_share);
          };
          merge(fine.mass(), mass(), 1, 1);
          for (int a = 0; a < D; ++a) {
            const T span = static_cast<T>(1 << depth[a]);
            merge(fine.leak(a), leak(a), halve[a] != 0 ? (span + 1) / (2 * span + 1) : 1, 1);
            const bool on_face = Extent{0, fj, fk}[a] == first[a];
            if (on_face && layout.n[a] > 1) {
              merge(fine.link(a), link(a), halve[a] != 0 ? T{0.5} : 1, a == 0 ? 0 : 1);
            }
          }
        }
      }
    });
  }

 private:
  explicit Couplings(const Layout<T>& layout) : layout(layout) {
    for (Buffer<T>& array : arrays_) {
      array = Buffer<T>(layout.size());
      layout.clear_gaps(array.get());
    }
  }

  static Extent halved(Extent n, const Extent& halve) {
    for (int a = 0; a < D; ++a) n[a] = (n[a] + halve[a]) >> halve[a];
    return n;
  }

  static bool usable(T weight) { return (weight >= 0) & (weight <= std::numeric_limits<T>::max()); }

  void clear(int row) {
    for (Buffer<T>& array : arrays_) std::fill_n(array.get() + layout.start(row), layout.length, 0);
  }

  void weigh_row(int a, const Extent& at, const std::uint8_t* __restrict flags, Index across,
                 const T* __restrict low, const T* __restrict high, T scale) {
    const int n = layout.n[0];
    T* __restrict links = link(a) + layout.start(layout.row(at[1], at[2]));
    T* __restrict leaks = leak(a) + layout.start(layout.row(at[1], at[2]));
    const auto weigh = [&](int i, T above) {
      const T own = flags[i] == kFluid ? scale : 0;
      const T below = low[i];
      links[i] = own * (flags[i - across] == kFluid ? below : 0);
      leaks[i] = own * ((flags[i - across] > kFluid ? below : 0) +
                        (flags[i + across] > kFluid ? above : 0));
    };
    for (int i = 0; i < n; ++i) weigh(i, high[i]);
    if (a == 0 && layout.periodic[0]) weigh(n - 1, low[0]);
    // Fluid in the mask's border means nothing unless the axis is periodic.
    if (!layout.periodic[a] && at[a] == 0) std::fill_n(links, a == 0 ? 1 : n, T{0});
  }

  void merge_row(const T* __restrict from, T* __restrict to, int halve, T factor,
                 T odd_share) const {
    const Index n = layout.n[0];
    if (halve == 0) {
      for (Index i = 0; i < n; ++i) to[i] += factor * from[i];
    } else {
      for (Index i = 0; i < n; ++i) to[i] += factor * (from[2 * i] + odd_share * from[2 * i + 1]);
    }
  }

  std::array<Buffer<T>, 2 * D + 1> arrays_;
};

}  // namespace solenoid::SOLENOID_ISA
