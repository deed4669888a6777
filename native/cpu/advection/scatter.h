// Adds to the corners of cells from several threads, in an order that does not depend on them.
//
// The outermost axis is cut into slabs. Slabs that run together are a slab apart, so each may write
// half a slab beyond its own rows. The rare longer writes wait in a list until the end.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "cpu/advection/sample.h"

namespace solenoid::SOLENOID_ISA {

template <class T, int D>
class Slab {
 public:
  static constexpr int kThickness = D == 2 ? 8 : 4;

  Slab(const Lattice<T, D>& lattice, int begin, int end)
      : lattice_(lattice), begin_(begin), end_(end) {}

  int first_row() const { return begin_ * rows_in_layer(); }
  int end_row() const { return end_ * rows_in_layer(); }

  // Adds amount[c] to corner c of each lane's cell.
  SOLENOID_INLINE void scatter(T* padded, const Site& site, const Cell<T, D>& cell,
                               const std::array<Vec<T>, 1 << D>& amount) {
    const int lanes = std::min(kLanes<T>, lattice_.n[0] - site.at[0]);
    if (!cell.near) return scatter_far(padded, site, cell, amount, lanes);
    Mask<T> differs{};
    for (int a = 0; a < D; ++a) differs |= cell.offset[a] != cell.offset[a][0];
    const auto corner_of = [&](int lane) {
      Index at = site.padded + lane;
      for (int a = 0; a < D; ++a) at -= cell.offset[a][lane] < 0 ? lattice_.stride[a] : 0;
      return padded + at;
    };
    if (!any(differs)) {
      T* first = corner_of(0);
      for (int x = 0; x < 2; ++x) {
        for (int c = x; c < 1 << D; c += 2) {
          T* at = first + corner_offset(lattice_, c);
          store(at, load(at) + amount[c]);
        }
      }
      return;
    }
    for (int lane = 0; lane < lanes; ++lane) {
      T* first = corner_of(lane);
      for (int c = 0; c < 1 << D; ++c) first[corner_offset(lattice_, c)] += amount[c][lane];
    }
  }

  void finish() const {
    for (const auto& [at, amount] : late_) *at += amount;
  }

 private:
  int rows_in_layer() const { return D == 2 ? 1 : lattice_.n[1]; }

  [[gnu::noinline]] void scatter_far(T* padded, const Site& site, Cell<T, D> cell,
                                     std::array<Vec<T>, 1 << D> amount, int lanes) {
    for (int lane = 0; lane < lanes; ++lane) {
      T* first = padded + lattice_.origin;
      for (int a = 0; a < D; ++a) first += cell.index(lattice_, site, a, lane) * lattice_.stride[a];
      const int layer = cell.index(lattice_, site, D - 1, lane);
      const bool ours = layer >= begin_ - kThickness / 2 && layer + 1 < end_ + kThickness / 2;
      for (int c = 0; c < 1 << D; ++c) {
        T* at = first + corner_offset(lattice_, c);
        if (ours) {
          *at += amount[c][lane];
        } else {
          late_.emplace_back(at, T{amount[c][lane]});
        }
      }
    }
  }

  const Lattice<T, D>& lattice_;
  int begin_;
  int end_;
  std::vector<std::pair<T*, T>> late_;
};

// Returns what body(slab) gives for each slab, in order.
template <class T, int D, class F>
auto map_slabs(const Lattice<T, D>& lattice, const F& body) {
  constexpr int kThickness = Slab<T, D>::kThickness;
  const int layers = lattice.n[D - 1];
  const int count = std::max(1, layers / kThickness);
  std::vector<Slab<T, D>> slabs;
  slabs.reserve(count);
  for (int s = 0; s < count; ++s) {
    slabs.emplace_back(lattice, s * kThickness, s + 1 == count ? layers : (s + 1) * kThickness);
  }
  std::vector<decltype(body(slabs[0]))> results(count);
  // On a periodic axis the last slab touches the first, so an odd one out runs alone.
  for (int parity = 0; parity < 2; ++parity) {
    parallel_for(count / 2, [&](int i) { results[2 * i + parity] = body(slabs[2 * i + parity]); });
  }
  if (count % 2 == 1) results.back() = body(slabs.back());
  for (const Slab<T, D>& slab : slabs) slab.finish();
  return results;
}

}  // namespace solenoid::SOLENOID_ISA
