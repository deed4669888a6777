// The eigenvectors of the second difference along one axis of a box.
#pragma once

#include <cmath>
#include <complex>
#include <optional>
#include <vector>

#include "cpu/pressure/fft.h"
#include "cpu/rows.h"

namespace solenoid::SOLENOID_ISA {

// A line of cells, whose ends are joined or else each lead to a wall, the air or an outlet.
struct Line {
  int n = 1;
  bool periodic = false;
  std::array<int, 2> links{};  // of each end; see links_to_zero

  bool is_open() const { return links[0] + links[1] > 0; }

  // How far beyond an end's face the modes are 0 or flat, in cells.
  double overhang(int end) const { return links[end] == 1 ? 0.5 : 0; }

  // The phase that mode k gains from one cell to the next.
  double frequency(int k) const {
    if (periodic) return 2 * kPi * k / n;
    const double ends = (links[0] > 0 ? 0.5 : 0) + (links[1] > 0 ? 0.5 : 0);
    return kPi * (k + ends) / (n + overhang(0) + overhang(1));
  }

  // About the multiply-adds that a transform spends on a cell.
  int cost() const {
    if (is_open()) return n;
    int sum = 0;
    for (const int radix : Fft<float>::radices(n)) sum += radix;
    return sum;
  }
};

// The lines of a mask that is all fluid, and all wall, all air or all outlet on each side.
template <int D>
std::optional<std::array<Line, D>> lines_of_box(const Box& box, const std::uint8_t* flags) {
  std::array<Line, D> lines;
  const std::uint8_t* origin = flags + box.mask_row(0, 0);
  const auto beyond = [&](int axis, int end) {
    return box.mask_stride(axis) * (end == 0 ? -1 : box.cells[axis]);
  };
  for (int a = 0; a < D; ++a) {
    lines[a] = {box.cells[a],
                box.periodic[a],
                {links_to_zero(origin[beyond(a, 0)]), links_to_zero(origin[beyond(a, 1)])}};
  }
  int faults = 0;
  walk_rows(0, box.cells[1] * box.cells[2], box.cells[1], [&](int, int j, int k) {
    if (faults != 0) return;
    const std::uint8_t* row = flags + box.mask_row(j, k);
    for (int i = 0; i < box.cells[0]; ++i) faults |= row[i] != kFluid;
    for (int side = 0; side < 2 * D; ++side) {
      const int a = side / 2;
      if (Extent{0, j, k}[a] != 0) continue;
      const std::uint8_t* outside = row + beyond(a, side % 2);
      for (int i = 0; i < (a == 0 ? 1 : box.cells[0]); ++i) {
        faults |= links_to_zero(outside[i]) != lines[a].links[side % 2];
      }
    }
  });
  return faults == 0 ? std::optional(lines) : std::nullopt;
}

// Turns lines into their modes and back. Every transform here is real, so the two parts of a sample
// carry separate lines: Hartley's on a periodic line, the cosine transform between walls (after
// Makhoul), and a dense product where an end is open.
template <class T>
class Modes {
 public:
  explicit Modes(const Line& line) : line_(line), fft_(line.is_open() ? 1 : line.n) {
    const int n = line.n;
    for (int k = 0; k < n; ++k) {
      const std::complex<double> half = std::polar(0.5, -kPi * k / (2.0 * n));
      const std::complex<double> undo = std::conj(half) * (2.0 / n);
      if (line.is_open()) {
        add_dense_mode(line.frequency(k));
      } else if (line.periodic) {
        forward_.emplace_back(std::complex(0.5, 0.5), std::complex(0.5, -0.5));
        inverse_.emplace_back(std::complex(0.5, 0.5) / double(n),
                              std::complex(0.5, -0.5) / double(n));
      } else {
        forward_.emplace_back(half, std::conj(half));
        inverse_.emplace_back(undo, undo * std::complex(0.0, k == 0 ? 0.0 : -1.0));
      }
    }
  }

  std::size_t bytes() const { return (dense_.size() + 10 * forward_.size()) * sizeof(T); }

  void forward(Lines<T>& lines) const {
    if (line_.is_open()) return multiply(lines, line_.n, 1);
    if (!line_.periodic) {
      for (int i = 0; i < line_.n; ++i) lines.spare[folded(i)] = lines.values[i];
      lines.swap();
    }
    fft_.run(lines);
    mix(lines, forward_);
  }

  void inverse(Lines<T>& lines) const {
    if (line_.is_open()) return multiply(lines, 1, line_.n);
    if (line_.periodic) {
      fft_.run(lines);
      return mix(lines, inverse_);
    }
    mix(lines, inverse_);
    fft_.run(lines);
    for (int i = 0; i < line_.n; ++i) lines.spare[i] = lines.values[mirrored(folded(i))];
    lines.swap();
  }

 private:
  using Mixes = std::vector<std::pair<std::complex<T>, std::complex<T>>>;

  // The even cells in order, then the odd ones backward.
  int folded(int i) const { return i % 2 == 0 ? i / 2 : line_.n - 1 - i / 2; }
  int mirrored(int k) const { return k == 0 ? 0 : line_.n - k; }

  void mix(Lines<T>& lines, const Mixes& mixes) const {
    const Sample<T>* from = lines.values;
    Sample<T>* to = lines.spare;
    for (int k = 0, n = line_.n; k < n; ++k) {
      to[k] = from[k] * mixes[k].first + from[mirrored(k)] * mixes[k].second;
    }
    lines.swap();
  }

  void add_dense_mode(double frequency) {
    std::vector<double> mode(line_.n);
    double norm = 0;
    for (int i = 0; i < line_.n; ++i) {
      const double phase = frequency * (i + 0.5 + line_.overhang(0));
      mode[i] = line_.links[0] > 0 ? std::sin(phase) : std::cos(phase);
      norm += mode[i] * mode[i];
    }
    for (const double value : mode) dense_.push_back(static_cast<T>(value / std::sqrt(norm)));
  }

  // Four outputs at a time keep the multipliers busy.
  void multiply(Lines<T>& lines, Index output_stride, Index input_stride) const {
    constexpr int kWays = 4;
    const int n = line_.n;
    for (int first = 0; first < n; first += kWays) {
      std::array<Sample<T>, kWays> sums{};
      std::array<const T*, kWays> rows;
      for (int w = 0; w < kWays; ++w) rows[w] = &dense_[std::min(first + w, n - 1) * output_stride];
      for (int i = 0; i < n; ++i) {
        for (int w = 0; w < kWays; ++w) {
          sums[w] = sums[w] + lines.values[i] * rows[w][i * input_stride];
        }
      }
      for (int w = 0; w < kWays; ++w) lines.spare[std::min(first + w, n - 1)] = sums[w];
    }
    lines.swap();
  }

  Line line_;
  Fft<T> fft_;
  Mixes forward_;
  Mixes inverse_;
  std::vector<T> dense_;  // a mode in each row
};

}  // namespace solenoid::SOLENOID_ISA
