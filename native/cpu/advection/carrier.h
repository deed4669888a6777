// The velocity at the samples of a field, a row at a time.
#pragma once

#include <algorithm>
#include <vector>

#include "cpu/advection/lattice.h"

namespace solenoid::SOLENOID_ISA {

// A component at a sample of any lattice is the mean of four faces, some of which may coincide.
template <class T, int D>
class Carrier {
 public:
  Carrier(const Lattice<T, D>& lattice, const AdvectArgs<T>& args, int entry)
      : lattice_(lattice), length_(whole_vectors<T>(lattice.n[0])), rows_(Index{D} * length_) {
    for (int a = 0; a < D; ++a) velocity_[a] = args.velocity[a][entry];
  }

  // Moves to row (j, k). Lanes beyond its end are 0.
  void seek(int j, int k) {
    const int n = lattice_.n[0];
    for (int a = 0; a < D; ++a) {
      const Extent faces = lattice_.box.extent(a);
      for (int tap = 0; tap < 4; ++tap) {
        starts_[a][tap] = row_start(faces, face(a, 1, j, tap), D == 3 ? face(a, 2, k, tap) : 0);
      }
      T* to = rows_.data() + Index{a} * length_;
      std::array<const T*, 4> from;
      for (int tap = 0; tap < 4; ++tap) from[tap] = velocity_[a] + starts_[a][tap];
      const auto mean_at = [&](int i) {
        const auto value = [&](int tap) { return from[tap][face(a, 0, i, tap)]; };
        to[i] = ((value(0) + value(1)) + (value(2) + value(3))) * T{0.25};
      };
      const auto [begin, end] = regular(a);
      if (end - begin < kLanes<T>) {
        for (int i = 0; i < n; ++i) mean_at(i);
        continue;
      }
      const std::array<int, 4> by{shift(a, 0, 0), shift(a, 0, 1), shift(a, 0, 2), shift(a, 0, 3)};
      for (int next = begin; next < end; next += kLanes<T>) {
        const int i = std::min(next, end - kLanes<T>);
        const auto value = [&](int tap) { return load(from[tap] + i + by[tap]); };
        store(to + i, ((value(0) + value(1)) + (value(2) + value(3))) * T{0.25});
      }
      if (begin > 0) mean_at(0);
      if (end < n) mean_at(n - 1);
    }
  }

  SOLENOID_INLINE Vec<T> at(int axis, int i) const {
    return load(rows_.data() + Index{axis} * length_ + i);
  }

  // The adjoint of the current row of one component: adds a quarter of `gradient` to each face.
  void spread(int a, const T* __restrict gradient, T* component) const {
    const int n = lattice_.n[0];
    const auto [begin, end] = regular(a);
    const bool single = a == lattice_.stagger;
    const int taps = single ? 1 : (lattice_.stagger == kCentred ? 2 : 4);
    const T share = T{1} / static_cast<T>(taps);
    for (int tap = 0; tap < taps; ++tap) {
      T* __restrict row = component + starts_[a][tap];
      const int by = shift(a, 0, tap);
      for (int i = begin; i < end; ++i) row[i + by] += share * gradient[i];
      if (begin > 0) row[face(a, 0, 0, tap)] += share * gradient[0];
      if (end < n) row[face(a, 0, n - 1, tap)] += share * gradient[n - 1];
    }
  }

 private:
  // Bit 0 of a tap steps ahead along the component's axis, bit 1 back along the lattice's.
  int shift(int component, int axis, int tap) const {
    if (component == lattice_.stagger) return 0;
    if (axis == component) return tap & 1;
    return axis == lattice_.stagger ? -(tap >> 1) : 0;
  }

  int face(int component, int axis, int i, int tap) const {
    const Box& box = lattice_.box;
    const int count = box.cells[axis] + (axis == component && !box.periodic[axis] ? 1 : 0);
    return inside(i + shift(component, axis, tap), count, box.periodic[axis]);
  }

  // The part of a row whose taps neither wrap nor clamp.
  std::array<int, 2> regular(int component) const {
    const int n = lattice_.n[0];
    const bool periodic = lattice_.box.periodic[0];
    if (component == lattice_.stagger) return {0, n};
    if (lattice_.stagger == 0) return {1, periodic ? n : n - 1};
    return {0, component == 0 && periodic ? n - 1 : n};
  }

  const Lattice<T, D>& lattice_;
  int length_;
  std::vector<T> rows_;
  std::array<const T*, D> velocity_{};
  std::array<std::array<Index, 4>, D> starts_{};
};

}  // namespace solenoid::SOLENOID_ISA
