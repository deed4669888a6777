// Rows of a field, continued beyond its sides as GhostCells.padTwice continues them.
#pragma once

#include <algorithm>
#include <type_traits>

#include "cpu/rows.h"

namespace solenoid::SOLENOID_ISA {

// V is `const T` for reading values, and `T` for adding to gradients.
template <class V>
class GhostedField {
 public:
  using T = std::remove_const_t<V>;

  // `fixed` marks the sides that have one of the `values`. Beyond those the field is an odd
  // reflection; or, if `linear`, the line through that value and the nearest sample.
  GhostedField(const Box& box, int stagger, V* data, const T* fixed = nullptr, V* values = nullptr,
               bool linear = false)
      : box_(box),
        stagger_(stagger),
        stored_(box.extent(stagger)),
        data_(data),
        fixed_(fixed),
        values_(values),
        linear_(linear) {}

  int distinct(int axis) const { return box_.periodic[axis] ? box_.cells[axis] : stored_[axis]; }

  // Copies the samples from `at` on along x.
  void read(const Extent& at, int count, T* buffer) const {
    const Run run = locate(at, count);
    std::copy(run.row + at[0] + run.begin, run.row + at[0] + run.end, buffer + run.begin);
    for_ghosts(run, at[0], count, [&](int i, const Place& place) {
      buffer[i] =
          place.side < 0 ? run.row[place.index] : place.ghost(values_, run.row[place.index]);
    });
    if (run.across.side >= 0) {
      for (int i = 0; i < count; ++i) buffer[i] = run.across.ghost(values_, buffer[i]);
    }
  }

  // The adjoint of read.
  void add(const Extent& at, int count, const T* __restrict gradient) const {
    const Run run = locate(at, count);
    const T sign = -run.across.lever;
    T* __restrict row = run.row + at[0];
    for (int i = run.begin, end = run.end; i < end; ++i) row[i] += sign * gradient[i];
    for (int i = 0; run.across.side >= 0 && i < count; ++i)
      values_[run.across.side] += (1 - sign) * gradient[i];
    for_ghosts(run, at[0], count, [&](int i, const Place& place) {
      run.row[place.index] += -place.lever * sign * gradient[i];
      if (place.side >= 0) values_[place.side] += (1 + place.lever) * sign * gradient[i];
    });
  }

 private:
  // The sample that stands for an index, and the side whose value it is mirrored about, if any.
  struct Place {
    int index;
    int side = -1;
    T lever = -1;

    T ghost(const T* values, T sample) const {
      return values[side] + lever * (values[side] - sample);
    }
  };

  // A row, of which the part from `begin` to `end` is read as it is.
  struct Run {
    V* row;
    Place across;  // along y or z
    int begin;
    int end;
  };

  Place place(int axis, int i) const {
    const int n = distinct(axis);
    if (i >= 0 && i < n) return {i};
    if (box_.periodic[axis]) {
      while (i < 0) i += n;
      while (i >= n) i -= n;
      return {i};
    }
    if (axis == stagger_) return {std::clamp(i, 0, n - 1)};
    const int side = 2 * axis + (i < 0 ? 0 : 1);
    const int image = std::clamp(i < 0 ? -1 - i : 2 * n - 1 - i, 0, n - 1);
    if (fixed_ == nullptr || fixed_[side] == 0) return {image};
    if (!linear_) return {image, side, 1};
    return {std::clamp(i, 0, n - 1), side, static_cast<T>(i < 0 ? -1 - 2 * i : 2 * (i - n) + 1)};
  }

  // A stencil leaves the field along one axis at a time, so only one of y and z has a side.
  Run locate(const Extent& at, int count) const {
    const Place y = place(1, at[1]);
    const Place z = place(2, at[2]);
    const int begin = std::clamp(-at[0], 0, count);
    return {data_ + row_start(stored_, y.index, z.index), y.side >= 0 ? y : z, begin,
            std::clamp(distinct(0) - at[0], begin, count)};
  }

  template <class F>
  void for_ghosts(const Run& run, int first, int count, const F& body) const {
    for (int i = 0; i < run.begin; ++i) body(i, place(0, first + i));
    for (int i = run.end; i < count; ++i) body(i, place(0, first + i));
  }

  const Box& box_;
  int stagger_;
  Extent stored_;
  V* data_;
  const T* fixed_;
  V* values_;
  bool linear_;
};

}  // namespace solenoid::SOLENOID_ISA
