// The inverse of the matrix of an empty box, by fast diagonalisation.
//
// All axes but one go to their modes. That leaves a system along each line of the last, which is
// tridiagonal, or diagonal in its own modes if every axis is periodic.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "cpu/memory.h"
#include "cpu/pressure/layout.h"
#include "cpu/pressure/modes.h"

namespace solenoid::SOLENOID_ISA {

template <class T, int D>
class DirectInverse {
 public:
  DirectInverse(const Layout<T>& layout, const std::array<Line, D>& lines,
                const std::array<double, D>& strength)
      : layout_(layout),
        last_(last_axis(lines)),
        line_(lines[last_]),
        weight_(strength[last_]),
        cycle_(line_.periodic ? line_.n : 1) {
    for (int a = 0; a < 3; ++a) {
      // The lanes beyond a row hold zeros, which any positive value keeps so.
      eigenvalues_[a].assign(whole_vectors<T>(layout.n[a]), a < D ? 1 : 0);
      if (a >= D) continue;
      for (int k = 0; k < lines[a].n; ++k) {
        eigenvalues_[a][k] = strength[a] * std::pow(2 * std::sin(lines[a].frequency(k) / 2), 2);
      }
      modes_.emplace_back(a == last_ ? Line{} : lines[a]);
    }
  }

  // The transforms cost more than multigrid only with an open side or a large prime factor.
  static bool beats_multigrid(const std::array<Line, D>& lines) {
    int cost = 0;
    for (int a = 0; a < D; ++a) {
      if (a != last_axis(lines) || lines[a].periodic) cost += lines[a].cost();
    }
    return cost <= 130 * (D - 1);
  }

  std::size_t bytes() const {
    std::size_t sum = 0;
    for (const Modes<T>& modes : modes_) sum += modes.bytes();
    return sum;
  }

  // Whether `apply` sets the constant mode to 0.
  bool leaves_no_mean() const { return line_.periodic; }

  // Solves K to = from, up to a constant if the box is sealed. Does not wrap the rows.
  void apply(const T* from, T* to) const {
    for (int a = 0; a < D; ++a) {
      if (a == last_) continue;
      along(a, from, to, [&](Lines<T>& lines, const Sample<T>&) { modes_[a].forward(lines); });
      from = to;
    }
    along(last_, to, to, [&](Lines<T>& lines, const Sample<T>& shift) {
      line_.periodic ? divide_modes(lines, shift) : eliminate(lines, shift);
    });
    for (int a = D - 1; a >= 0; --a) {
      if (a == last_) continue;
      along(a, to, to, [&](Lines<T>& lines, const Sample<T>&) { modes_[a].inverse(lines); });
    }
  }

 private:
  // The axis that costs the most to transform. On a tie it is x, whose lines must be transposed. If
  // all are transformed it is the outermost, so that each thread keeps its rows through the other
  // passes.
  static int last_axis(const std::array<Line, D>& lines) {
    const auto saving = [](const Line& line) { return line.periodic ? -1 : line.cost(); };
    int best = 0;
    for (int a = 1; a < D; ++a) best = saving(lines[a]) > saving(lines[best]) ? a : best;
    return lines[best].periodic ? D - 1 : best;
  }

  SOLENOID_INLINE static Vec<T> inverse_or_zero(Vec<T> value) {
    return value > 0 ? 1 / (value > 0 ? value : splat<T>(1)) : Vec<T>{};
  }

  // Modes k and -k have one eigenvalue, and between them hold that mode of both parts of a sample.
  // A second transform, of the mirrored modes, is the inverse.
  void divide_modes(Lines<T>& lines, const Sample<T>& shift) const {
    const int n = line_.n;
    cycle_.run(lines);
    for (int k = 0; 2 * k <= n; ++k) {
      const int mirror = k == 0 ? 0 : n - k;
      const T own = eigenvalues_[last_][k];
      const Sample<T> by =
          Sample<T>{inverse_or_zero(shift.re + own), inverse_or_zero(shift.im + own)} * (T{1} / n);
      const Vec<T> same = (by.re + by.im) / 2;
      const Vec<T> other = (by.re - by.im) / 2;
      const Sample<T> a = lines.values[k];
      const Sample<T> b = lines.values[mirror];
      lines.values[mirror] = {same * a.re + other * b.re, same * a.im - other * b.im};
      lines.values[k] = {same * b.re + other * a.re, same * b.im - other * a.im};
    }
    cycle_.run(lines);
  }

  // Thomas's algorithm. It carries each pivot's excess over the link to the next cell, a sum of
  // positive terms, so that a tiny shift survives in float32.
  void eliminate(const Lines<T>& lines, const Sample<T>& shift) const {
    const T w = weight_;
    const Vec<T> leak = splat<T>(static_cast<T>(line_.links[0]) * w);
    Sample<T> excess = shift + Sample<T>{leak, leak};
    Sample<T> x{};
    for (int i = 0, n = line_.n; i < n; ++i) {
      const T onward = i < n - 1 ? w : static_cast<T>(line_.links[1]) * w;
      const Sample<T> inverse{inverse_or_zero(excess.re + onward),
                              inverse_or_zero(excess.im + onward)};
      lines.values[i] = x = each(lines.values[i] + x * w, inverse);
      lines.spare[i] = inverse * w;
      excess = shift + each(excess * w, inverse);
    }
    for (int i = line_.n - 2; i >= 0; --i)
      lines.values[i] = x = lines.values[i] + each(x, lines.spare[i]);
  }

  SOLENOID_INLINE static Sample<T> each(const Sample<T>& a, const Sample<T>& b) {
    return {a.re * b.re, a.im * b.im};
  }

  // Calls body(lines, the sum of the other axes' eigenvalues) on all lines along an axis, two
  // bundles at a time. A bundle is a vector's worth of lines.
  template <class F>
  void along(int axis, const T* from, T* to, const F& body) const {
    const int n = layout_.n[axis];
    const int room = whole_vectors<T>(n);
    const int bundles = axis == 0 ? (layout_.rows + kLanes<T> - 1) / kLanes<T>
                                  : layout_.length / kLanes<T> * layout_.n[3 - axis];
    Chunks((bundles + 1) / 2, 2 * n * kLanes<T>).each([&](int begin, int end) {
      const Buffer<Sample<T>> scratch(2 * std::size_t(room));
      for (int pair = begin; pair < end; ++pair) {
        Lines<T> lines{scratch.get(), scratch.get() + room};
        const int second = std::min(2 * pair + 1, bundles - 1);
        gather(axis, {2 * pair, second}, from, lines.values);
        body(lines, Sample<T>{shift(axis, 2 * pair), shift(axis, second)});
        scatter(axis, {2 * pair, second}, lines.values, to);
      }
    });
  }

  // Along x a bundle is consecutive rows; the last row stands in for those beyond the grid.
  int row_of(int bundle, int lane) const {
    return std::min(bundle * kLanes<T> + lane, layout_.rows - 1);
  }

  // Along y or z a bundle is one vector of each row: its first, and the distance to the next.
  std::pair<Index, Index> place(int axis, int bundle) const {
    const int blocks = layout_.length / kLanes<T>;
    const int row = bundle / blocks * (axis == 1 ? layout_.n[1] : 1);
    return {layout_.start(row) + bundle % blocks * kLanes<T>,
            layout_.stride * (axis == 1 ? 1 : layout_.n[1])};
  }

  Vec<T> shift(int axis, int bundle) const {
    if (axis > 0) {
      const int blocks = layout_.length / kLanes<T>;
      return load(&eigenvalues_[0][bundle % blocks * kLanes<T>]) +
             eigenvalues_[3 - axis][bundle / blocks];
    }
    Vec<T> sums{};
    for (int lane = 0; lane < kLanes<T>; ++lane) {
      const int row = row_of(bundle, lane);
      sums[lane] = eigenvalues_[1][row % layout_.n[1]] + eigenvalues_[2][row / layout_.n[1]];
    }
    return sums;
  }

  void gather(int axis, const std::array<int, 2>& bundles, const T* from, Sample<T>* to) const {
    if (axis > 0) {
      const auto [first, stride] = place(axis, bundles[0]);
      const Index second = place(axis, bundles[1]).first;
      for (int i = 0, n = layout_.n[axis]; i < n; ++i, from += stride) {
        to[i] = {load(from + first), load(from + second)};
      }
      return;
    }
    for_tiles(bundles, [&](Vec<T> Sample<T>::*part, const auto& starts, int i) {
      Tile<T> tile;
      for (int lane = 0; lane < kLanes<T>; ++lane) tile[lane] = load(from + starts[lane] + i);
      transpose<T>(tile);
      for (int lane = 0; lane < kLanes<T>; ++lane) to[i + lane].*part = tile[lane];
    });
  }

  void scatter(int axis, const std::array<int, 2>& bundles, Sample<T>* from, T* to) const {
    if (axis > 0) {
      const auto [first, stride] = place(axis, bundles[0]);
      const Index second = place(axis, bundles[1]).first;
      for (int i = 0, n = layout_.n[axis]; i < n; ++i, to += stride) {
        store(to + first, from[i].re);
        store(to + second, from[i].im);
      }
      return;
    }
    std::fill(from + layout_.n[0], from + layout_.length, Sample<T>{});
    for_tiles(bundles, [&](Vec<T> Sample<T>::*part, const auto& starts, int i) {
      Tile<T> tile;
      for (int lane = 0; lane < kLanes<T>; ++lane) tile[lane] = from[i + lane].*part;
      transpose<T>(tile);
      for (int lane = 0; lane < kLanes<T>; ++lane) store(to + starts[lane] + i, tile[lane]);
    });
  }

  // Calls body(part of the samples, where each lane's row starts, first cell) along x.
  template <class F>
  SOLENOID_INLINE void for_tiles(const std::array<int, 2>& bundles, const F& body) const {
    for (int half = 0; half < 2; ++half) {
      std::array<Index, kLanes<T>> starts;
      for (int lane = 0; lane < kLanes<T>; ++lane) {
        starts[lane] = layout_.start(row_of(bundles[half], lane));
      }
      for (int i = 0, end = layout_.length; i < end; i += kLanes<T>) {
        body(half == 0 ? &Sample<T>::re : &Sample<T>::im, starts, i);
      }
    }
  }

  Layout<T> layout_;
  int last_;
  Line line_;     // of the last axis
  T weight_;      // of its faces
  Fft<T> cycle_;  // along it, if it is periodic
  std::array<std::vector<T>, 3> eigenvalues_;
  std::vector<Modes<T>> modes_;
};

}  // namespace solenoid::SOLENOID_ISA
