// Interpolation at the ends of a vector of backtraces.
#pragma once

#include <algorithm>
#include <array>

#include "cpu/advection/lattice.h"

namespace solenoid::SOLENOID_ISA {

template <class T, int D>
using Shift = std::array<Vec<T>, D>;

// The first of a vector of neighbouring samples.
struct Site {
  Extent at;
  Index padded;
};

// Which cell a trace belongs to when it ends exactly on a sample.
enum class Tie : std::uint8_t { kAbove, kBelow };

// The cell in which each trace ends. Bit a of a corner's number is its step along axis a.
template <class T, int D>
struct Cell {
  static constexpr int kCorners = 1 << D;
  std::array<Vec<T>, kCorners> corner;
  Shift<T, D> offset;           // of corner 0 from the site, in whole cells
  Shift<T, D> t;                // position within the cell
  std::array<Mask<T>, D> free;  // the trace was not cut short along this axis
  bool near;

  // Where corner 0 of one lane lies along an axis.
  SOLENOID_INLINE int index(const Lattice<T, D>& lattice, const Site& site, int a, int lane) const {
    const int n = lattice.n[a];
    const int i = site.at[a] + (a == 0 ? lane : 0) + static_cast<int>(offset[a][lane]);
    if (i >= -1 && i < n) return i;
    return lattice.box.periodic[a] ? (i % n + n) % n : std::clamp(i, -1, n - 1);
  }

  // A solid corner takes the value of the cell that the trace left, so nothing crosses a wall and
  // a uniform field stays uniform.
  SOLENOID_INLINE void replace_solids(Vec<T> own) {
    for (Vec<T>& value : corner) value = value == kSolidMark<T> ? own : value;
  }

  SOLENOID_INLINE Vec<T> value() const { return reduce<D>(0, -1); }
  SOLENOID_INLINE Vec<T> slope(int axis) const {
    return free[axis] ? reduce<D>(0, axis) : Vec<T>{};
  }

  SOLENOID_INLINE Vec<T> limit(Vec<T> value) const {
    Vec<T> low = corner[0];
    Vec<T> high = corner[0];
    for (int c = 1; c < kCorners; ++c) low = min(low, corner[c]), high = max(high, corner[c]);
    return min(max(value, low), high);
  }

 private:
  // Interpolates along the first A axes, but takes the difference along `derivative`.
  template <int A>
  SOLENOID_INLINE Vec<T> reduce(int first, int derivative) const {
    if constexpr (A == 0) {
      return corner[first];
    } else {
      const Vec<T> low = reduce<A - 1>(first, derivative);
      const Vec<T> rise = reduce<A - 1>(first + (1 << (A - 1)), derivative) - low;
      return derivative == A - 1 ? rise : low + t[A - 1] * rise;
    }
  }
};

template <class T, int D>
SOLENOID_INLINE Index corner_offset(const Lattice<T, D>& lattice, int corner) {
  return (corner & 1) + (corner >> 1 & 1) * lattice.stride[1] + (corner >> 2) * lattice.stride[2];
}

// Picks each lane's corners along the first A axes out of the 3^A contiguous loads around `at`.
template <int A, class T, std::size_t D>
SOLENOID_INLINE std::array<Vec<T>, 1 << A> pick_near(const T* at,
                                                     const std::array<Index, 3>& stride,
                                                     const std::array<Mask<T>, D>& behind) {
  if constexpr (A == 0) {
    return {load(at)};
  } else {
    constexpr int kHalf = 1 << (A - 1);
    const Index step = A == 1 ? 1 : stride[A - 1];
    const auto before = pick_near<A - 1>(at - step, stride, behind);
    const auto middle = pick_near<A - 1>(at, stride, behind);
    const auto after = pick_near<A - 1>(at + step, stride, behind);
    std::array<Vec<T>, 1 << A> corner;
    for (int c = 0; c < kHalf; ++c) {
      corner[c] = behind[A - 1] ? before[c] : middle[c];
      corner[c + kHalf] = behind[A - 1] ? middle[c] : after[c];
    }
    return corner;
  }
}

// Traces of any length, NaN and infinity included, end inside the ghost layer.
template <class T, int D>
[[gnu::noinline]] Cell<T, D> gather_far(const Lattice<T, D>& lattice, const T* padded,
                                        const Site& site, const Shift<T, D>& shift, Tie tie) {
  Cell<T, D> cell;
  cell.near = false;
  for (int a = 0; a < D; ++a) {
    const Vec<T> i = static_cast<T>(site.at[a]) + (a == 0 ? lane_numbers<T>() : Vec<T>{});
    const bool periodic = lattice.box.periodic[a];
    const Vec<T> low = periodic ? splat<T>(-kLongestTrace) : -1 - i;
    const Vec<T> high = periodic ? splat<T>(kLongestTrace) : static_cast<T>(lattice.n[a]) - i;
    cell.free[a] = (shift[a] >= low) & (shift[a] <= high);
    const Mask<T> number = (shift[a] < 0) | (shift[a] >= 0);
    const Vec<T> cut = min(max(number ? shift[a] : Vec<T>{}, low), high);
    const Vec<T> whole = tie == Tie::kAbove ? floor<T>(cut) : -floor<T>(-cut) - 1;
    cell.offset[a] = min(max(whole, low), high - 1);
    cell.t[a] = cut - cell.offset[a];
  }
  for (int lane = 0; lane < kLanes<T>; ++lane) {
    const T* at = padded + lattice.origin;
    for (int a = 0; a < D; ++a) at += cell.index(lattice, site, a, lane) * lattice.stride[a];
    for (int c = 0; c < cell.kCorners; ++c) cell.corner[c][lane] = at[corner_offset(lattice, c)];
  }
  return cell;
}

// Nearly all traces end within one cell of their start (Kim, "Hardware-Aware Analysis and
// Optimization of Stable Fluids"), and contiguous loads serve those. Both ways give the same bits.
template <class T, int D>
SOLENOID_INLINE Cell<T, D> locate(const Lattice<T, D>& lattice, const T* padded, const Site& site,
                                  const Shift<T, D>& shift, Tie tie = Tie::kAbove) {
  Mask<T> near = shift[0] * shift[0] < 1;
  for (int a = 1; a < D; ++a) near &= shift[a] * shift[a] < 1;
  if (__builtin_expect(any(~near), 0)) return gather_far<T, D>(lattice, padded, site, shift, tie);
  Cell<T, D> cell;
  cell.near = true;
  std::array<Mask<T>, D> behind;
  for (int a = 0; a < D; ++a) {
    behind[a] = tie == Tie::kAbove ? shift[a] < 0 : shift[a] <= 0;
    cell.offset[a] = behind[a] ? splat<T>(-1) : Vec<T>{};
    cell.t[a] = shift[a] - cell.offset[a];
    cell.free[a] = ~Mask<T>{};
  }
  cell.corner = pick_near<D>(padded + site.padded, lattice.stride, behind);
  return cell;
}

}  // namespace solenoid::SOLENOID_ISA
