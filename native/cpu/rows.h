// Cuts the rows of a grid into tasks.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "cpu/simd.h"
#include "cpu/threads.h"

namespace solenoid::SOLENOID_ISA {

// Runs of consecutive rows, each worth about as much as handing it to another thread costs.
class Chunks {
 public:
  Chunks(int rows, int row_length)
      : rows_(rows), size_(std::max(1, kCells / row_length)), count_((rows + size_ - 1) / size_) {}
  explicit Chunks(const Extent& n) : Chunks(n[1] * n[2], n[0]) {}

  // Calls body(first row, end row) for each chunk.
  template <class F>
  void each(const F& body) const {
    if (count_ <= kSerial) return body(0, rows_);
    parallel_for(count_, [&](int c) { body(c * size_, std::min(rows_, (c + 1) * size_)); });
  }

  // What body(first row, end row) returns for each chunk, in order.
  template <class F>
  auto map(const F& body) const {
    std::vector<decltype(body(0, 0))> parts(count_ <= kSerial ? 1 : count_);
    each([&](int begin, int end) { parts[begin / size_] = body(begin, end); });
    return parts;
  }

  template <class F>
  double sum(const F& body) const {
    const std::vector<double> parts = map(body);
    return std::accumulate(parts.begin(), parts.end(), 0.0);
  }

 private:
  static constexpr int kCells = 2048;
  static constexpr int kSerial = 2;
  int rows_;
  int size_;
  int count_;
};

// Calls body(row, j, k) for the rows from `begin` to `end` of a grid with `height` rows a plane.
template <class F>
SOLENOID_INLINE void walk_rows(int begin, int end, int height, const F& body) {
  int j = begin % height;
  int k = begin / height;
  for (int row = begin; row < end; ++row) {
    body(row, j, k);
    if (++j == height) {
      j = 0;
      ++k;
    }
  }
}

// Calls body(row, j, k) for every row, on all threads.
template <class F>
void for_rows(const Extent& n, const F& body) {
  Chunks(n).each([&](int begin, int end) { walk_rows(begin, end, n[1], body); });
}

inline Index row_start(const Extent& n, int j, int k) { return (Index{k} * n[1] + j) * n[0]; }

// The sample that stands for index i, which is at most one beyond the n of an axis.
inline int inside(int i, int n, bool periodic) {
  if (i < 0) return periodic ? n - 1 : 0;
  if (i >= n) return periodic ? 0 : n - 1;
  return i;
}

}  // namespace solenoid::SOLENOID_ISA
