// The entries of the matrix on one level, for each kind of row. They live only during set-up.
//
// The solver works with K = -A, which is positive: (K x) = leak x + sum of link (x - neighbour).
#pragma once

#include <algorithm>
#include <atomic>
#include <cstring>
#include <limits>
#include <utility>

#include "cpu/memory.h"
#include "cpu/pressure/kinds.h"
#include "cpu/pressure/layout.h"

namespace solenoid::SOLENOID_ISA {

template <class T, int D>
class Couplings {
 public:
  const Layout<T> layout;

  const Kinds kinds;

  // Whether the mass is a field, under which no region counts as sealed.
  const bool has_mass;

  // Each of these is a row of some kind, followed by a vector of zeros.
  // The weight to the neighbour below on an axis, if both cells are fluid.
  T* link(int kind, int axis) const {
    return rows_.get() + (Index{kind} * kArrays + axis) * room();
  }
  // The weight of a cell's faces to the air and to outlets, on an axis.
  T* leak(int kind, int axis) const { return link(kind, D + axis); }
  // The diagonal shift.
  T* mass(int kind) const { return link(kind, 2 * D); }

  int kind(int j, int k) const { return kinds.of_row[layout.row(j, k)]; }

  // The finest level, with every entry times `unit`. Clears `valid` on a weight that is negative
  // or not finite, and on a mass in the fluid that is not positive and finite.
  Couplings(const SystemArgs<T>& args, int entry, const EqualCoefficients& equal, double unit,
            bool& valid)
      : Couplings(Layout<T>(args.box.cells, args.box.periodic), finest_kinds(args, entry, equal),
                  args.has_mass()) {
    const Box& box = args.box;
    const int n = layout.n[0];
    const std::vector<T> ones(n + 1, T{1});
    const T shift = static_cast<T>(args.shift * unit);
    std::atomic<bool> faulty{false};
    std::atomic<bool> outlets{false};
    for_kinds([&](int own, int j, int k) {
      const std::uint8_t* flags = args.flags[entry] + box.mask_row(j, k);
      int bad = 0;
      const T* given = has_mass ? args.mass[entry] + row_start(box.cells, j, k) : ones.data();
      for (int i = 0; i < n; ++i) mass(own)[i] = flags[i] == kFluid ? shift * given[i] : 0;
      for (int i = 0; i < n && has_mass; ++i) {
        bad |= flags[i] == kFluid && !(given[i] > 0 && usable(given[i]));
      }
      for (int a = 0; a < D; ++a) {
        if (box.periodic[a] && box.cells[a] == 1) continue;
        const T* low = ones.data();
        const T* high = ones.data();
        if (args.weights[a].data != nullptr) {
          const Extent next = upper_face(box, a, j, k);
          low = args.weights[a][entry] + row_start(box.extent(a), j, k);
          high = args.weights[a][entry] + row_start(box.extent(a), next[1], next[2]) + next[0];
          for (int i = 0; i < n; ++i) bad |= !usable(low[i]);
          const int own_faces = a == 0 && box.periodic[0] ? n - 1 : n;
          for (int i = 0; i < own_faces; ++i) bad |= !usable(high[i]);
        }
        const T scale = static_cast<T>(unit / (args.spacing[a] * args.spacing[a]));
        weigh_row(own, a, {0, j, k}, flags, box.mask_stride(a), low, high, scale);
        for (const Index beyond : {-box.mask_stride(a), box.mask_stride(a)}) {
          if (std::memchr(flags + beyond, kOutlet, n) != nullptr) outlets = true;
        }
      }
      if (bad != 0) faulty = true;
    });
    valid = !faulty;
    has_outlets_ = outlets;
  }

  // The level on which cells are merged in pairs along the axes marked in `halve`. Faces add their
  // weights, over the distance between the new centres. The air stays half a fine cell beyond the
  // border, so its distance grows by less than twice; `depth` counts each axis's earlier halvings.
  // An outlet stays on the border, so its distance doubles. No fluid's mask has both.
  Couplings(const Couplings& fine, const Extent& halve, const Extent& depth)
      : Couplings(Layout<T>(halved(fine.layout.n, halve), fine.layout.periodic),
                  Kinds(halved(fine.layout.n, halve),
                        [&](int j, int k) { return fine.merged(halve, j, k); }),
                  fine.has_mass) {
    has_outlets_ = fine.has_outlets_;
    for_kinds([&](int own, int j, int k) {
      const std::array<int, 4> parts = fine.merged(halve, j, k);
      for (int part = 0; part < 4; ++part) {
        const int from = parts[part];
        if (from < 0) continue;
        merge_row(fine.mass(from), mass(own), halve[0], 1, 1);
        for (int a = 0; a < D; ++a) {
          const T span = static_cast<T>(1 << depth[a]);
          const T share = has_outlets_ ? T{0.5} : (span + 1) / (2 * span + 1);
          merge_row(fine.leak(from, a), leak(own, a), halve[0], halve[a] != 0 ? share : 1, 1);
          const bool on_face = Extent{0, part % 2, part / 2}[a] == 0;
          if (on_face && layout.n[a] > 1) {
            merge_row(fine.link(from, a), link(own, a), halve[0], halve[a] != 0 ? T{0.5} : 1,
                      a == 0 ? 0 : 1);
          }
        }
      }
    });
  }

 private:
  static constexpr int kArrays = 2 * D + 1;

  Couplings(const Layout<T>& layout, Kinds sorted, bool has_mass)
      : layout(layout),
        kinds(std::move(sorted)),
        has_mass(has_mass),
        rows_(Index{kinds.count()} * kArrays * room()) {}

  Index room() const { return layout.length + kLanes<T>; }

  // Calls body(kind, j, k) for a row of each kind, whose entries are then 0.
  template <class F>
  void for_kinds(const F& body) {
    Chunks(kinds.count(), layout.length).each([&](int begin, int end) {
      for (int own = begin; own < end; ++own) {
        std::fill_n(link(own, 0), kArrays * room(), T{0});
        body(own, kinds.examples[own][0], kinds.examples[own][1]);
      }
    });
  }

  static Extent upper_face(const Box& box, int axis, int j, int k) {
    Extent next{0, j, k};
    if (++next[axis] == box.cells[axis] && box.periodic[axis]) next[axis] = 0;
    return next;
  }

  static Kinds finest_kinds(const SystemArgs<T>& args, int entry, const EqualCoefficients& equal) {
    const std::array<EqualRows, 3>& weights = equal.weights;
    const EqualRows flags(args.flags[entry], args.box.mask_extent(), 1);
    return Kinds(args.box.cells, [&](int j, int k) {
      const int plane = D == 3 ? k + 1 : 0;
      std::array<int, 5 * D - 2> own{flags(j + 1, plane), weights[0](j, k)};
      own.back() = equal.mass(j, k);
      for (int a = 1; a < D; ++a) {
        const Extent next = upper_face(args.box, a, j, k);
        const Extent step{0, 2 - a, a - 1};
        own[5 * a - 3] = flags(j + 1 - step[1], plane - step[2]);
        own[5 * a - 2] = flags(j + 1 + step[1], plane + step[2]);
        own[5 * a - 1] = weights[a](j, k);
        own[5 * a] = weights[a](next[1], next[2]);
        own[5 * a + 1] = Extent{0, j, k}[a] == 0 ? 1 : 0;
      }
      return own;
    });
  }

  // The kinds of the rows that a coarse one merges, with y fastest; -1 where there is none.
  std::array<int, 4> merged(const Extent& halve, int j, int k) const {
    std::array<int, 4> parts;
    for (int part = 0; part < 4; ++part) {
      const int fj = (j << halve[1]) + part % 2;
      const int fk = (k << halve[2]) + part / 2;
      const bool there =
          part % 2 <= halve[1] && part / 2 <= halve[2] && fj < layout.n[1] && fk < layout.n[2];
      parts[part] = there ? kind(fj, fk) : -1;
    }
    return parts;
  }

  static Extent halved(Extent n, const Extent& halve) {
    for (int a = 0; a < D; ++a) n[a] = (n[a] + halve[a]) >> halve[a];
    return n;
  }

  static bool usable(T weight) { return (weight >= 0) & (weight <= std::numeric_limits<T>::max()); }

  void weigh_row(int own_kind, int a, const Extent& at, const std::uint8_t* __restrict flags,
                 Index across, const T* __restrict low, const T* __restrict high, T scale) {
    const int n = layout.n[0];
    T* __restrict links = link(own_kind, a);
    T* __restrict leaks = leak(own_kind, a);
    const auto weigh = [&](int i, T above) {
      const T own = flags[i] == kFluid ? scale : 0;
      const T below = low[i];
      links[i] = own * (flags[i - across] == kFluid ? below : 0);
      leaks[i] = own * (static_cast<T>(links_to_zero(flags[i - across])) * below +
                        static_cast<T>(links_to_zero(flags[i + across])) * above);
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

  Buffer<T> rows_;
  bool has_outlets_ = false;
};

}  // namespace solenoid::SOLENOID_ISA
