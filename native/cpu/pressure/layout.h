// How the solver's vectors lie in memory: rows of whole, aligned vectors.
#pragma once

#include <algorithm>

#include "cpu/pressure/system.h"
#include "cpu/rows.h"

namespace solenoid::SOLENOID_ISA {

// A stencil reads one value beyond each end of a row. With periodic x a gap between the rows holds
// copies of the far ends. Otherwise those values have no weight, and need only be finite.
template <class T>
struct Layout {
  Extent n;
  std::array<bool, 3> periodic;
  int length;  // of a row, in whole vectors
  Index stride;
  int rows;

  Layout(const Extent& n, const std::array<bool, 3>& periodic)
      : n(n),
        periodic(periodic),
        length(whole_vectors<T>(n[0])),
        stride(length + (periodic[0] ? kLanes<T> : 0)),
        rows(n[1] * n[2]) {}

  Chunks chunks() const { return {rows, length}; }
  int row(int j, int k) const { return k * n[1] + j; }
  Index start(int row) const { return kLanes<T> + row * stride; }
  Index size() const { return start(rows) + kLanes<T>; }

  // The row next to (j, k) along y or z. Beyond a side that is not periodic, the row itself.
  int neighbour(int j, int k, int axis, int step) const {
    return axis == 1 ? row(inside(j + step, n[1], periodic[1]), k)
                     : row(j, inside(k + step, n[2], periodic[2]));
  }

  // To be called after writing a row that a stencil will read.
  SOLENOID_INLINE void wrap(T* vector, int row) const {
    if (!periodic[0]) return;
    T* first = vector + start(row);
    first[-1] = first[n[0] - 1];
    first[n[0]] = first[0];
  }

  void wrap_all(T* vector) const {
    if (!periodic[0]) return;
    chunks().each([&](int begin, int end) {
      for (int row = begin; row < end; ++row) wrap(vector, row);
    });
  }

  // Takes the copies out of the rows' last lanes again, where a sum would count them.
  void unwrap_all(T* vector) const {
    for (int row = 0; row < rows && periodic[0]; ++row) vector[start(row) + n[0]] = 0;
  }

  // Makes a fresh vector safe to use, once its rows are written.
  void clear_gaps(T* vector) const {
    store(vector, Vec<T>{});
    store(vector + start(rows), Vec<T>{});
    // After a row of whole vectors a stencil reads only what `wrap` has written.
    if (!periodic[0] || length == n[0]) return;
    for (int row = 0; row < rows; ++row) store(vector + start(row) + length, Vec<T>{});
  }
};

}  // namespace solenoid::SOLENOID_ISA
