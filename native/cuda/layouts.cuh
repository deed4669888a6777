// The ways to store a matrix.
//
// The integer layouts hold Wepner's matrix A: 1 for a fluid neighbour, and minus the number of
// neighbours that are not solid on the diagonal, where an outlet counts twice. A row's first entry
// is its diagonal. All but CSR store entry s of every row together, so that a warp reads
// consecutive addresses. The solver works with the positive matrix K = -A.
#pragma once

#include "cuda/state.cuh"

namespace solenoid {

struct Entry {
  int column;
  int value;
};

// The column takes the upper 24 bits, without a sign; the value takes the low byte, with one.
SOLENOID_DEVICE int pack(const Entry& entry) {
  return static_cast<int>(static_cast<unsigned>(entry.column) << 8U |
                          (static_cast<unsigned>(entry.value) & 0xffU));
}

SOLENOID_DEVICE Entry unpack(int word) {
  return {static_cast<int>(static_cast<unsigned>(word) >> 8U), static_cast<signed char>(word)};
}

template <class T>
struct Product {
  T value;  // of K x
  T diagonal;
};

// Sums differences, which keeps the product exact for a smooth x, where the diagonal and the
// neighbours nearly cancel. An entry of 0 may point outside the vector, and is never followed.
template <class T, class Vector = Global<T>>
class RowSum {
 public:
  SOLENOID_DEVICE RowSum(const Vector& x, int row) : x_(x), row_(row), own_(x[row]) {}

  SOLENOID_DEVICE void add(T link, int column) {
    // No branch, so that a row's loads are all in flight at once.
    sum_ += link * (own_ - x_[link == 0 ? row_ : column]);
    links_ += link;
  }

  SOLENOID_DEVICE Product<T> with_leak(T leak) const { return {sum_ + leak * own_, links_ + leak}; }
  SOLENOID_DEVICE Product<T> with_diagonal(T diagonal) const {
    return with_leak(diagonal - links_);
  }

 private:
  Vector x_;
  int row_;
  T own_;
  T sum_ = 0;
  T links_ = 0;
};

// Row starts, and 32 bits each of column and value for every entry that is not 0.
template <class T>
struct Csr {
  const Level<T>& level;
  int system;

  SOLENOID_DEVICE Global<int> starts() const {
    return level.starts + system * (level.shape.cells + Offset{1});
  }
  SOLENOID_DEVICE Offset start(int row) const { return system * level.entries + starts()[row]; }

  SOLENOID_DEVICE T diagonal(int row) const {
    return start(row) < start(row + 1) ? static_cast<T>(-level.values[start(row)]) : 0;
  }

  SOLENOID_DEVICE Product<T> multiply(int row, Global<T> x) const {
    RowSum<T> sum(x, row);
#pragma unroll 1
    for (Offset at = start(row) + 1, end = start(row + 1); at < end; ++at) {
      sum.add(static_cast<T>(level.values[at]), level.columns[at]);
    }
    return sum.with_diagonal(diagonal(row));
  }
};

// The same number of entries in every row: the diagonal, then one for each side.
template <class T, int Kind>
struct Slots {
  const Level<T>& level;
  int system;

  SOLENOID_DEVICE Offset place(int row, int slot) const {
    return system * level.entries + Offset{slot} * level.shape.cells + row;
  }

  SOLENOID_DEVICE void write(int row, int slot, const Entry& entry) const {
    if (Kind == kFixed) level.columns[place(row, slot)] = entry.column;
    if (Kind == kFixed) level.values[place(row, slot)] = entry.value;
    if (Kind == kMerged) level.values[place(row, slot)] = pack(entry);
    if (Kind == kImplicit) level.bytes[place(row, slot)] = static_cast<signed char>(entry.value);
  }

  SOLENOID_DEVICE Entry read(int row, int slot) const {
    const Offset at = place(row, slot);
    if (Kind == kFixed) return {__ldg(&level.columns[at]), __ldg(&level.values[at])};
    if (Kind == kMerged) return unpack(__ldg(&level.values[at]));
    return {slot == 0 ? row : level.shape.neighbour(row, (slot - 1) / 2, (slot - 1) % 2),
            __ldg(&level.bytes[at])};
  }

  SOLENOID_DEVICE T diagonal(int row) const { return static_cast<T>(-read(row, 0).value); }

  SOLENOID_DEVICE Product<T> multiply(int row, Global<T> x) const {
    RowSum<T> sum(x, row);
    for_axes(level.shape, [&](int axis) {
      const Entry below = read(row, 2 * axis + 1);
      const Entry above = read(row, 2 * axis + 2);
      sum.add(static_cast<T>(below.value), below.column);
      sum.add(static_cast<T>(above.value), above.column);
    });
    return sum.with_diagonal(diagonal(row));
  }
};

// One byte a cell: a bit for the link to the cell below on each axis, and above those the diagonal.
template <class T>
struct Packed {
  static constexpr unsigned kDiagonalShift = 3;

  const Level<T>& level;
  int system;

  SOLENOID_DEVICE signed char& byte(int row) const {
    return level.bytes[system * level.entries + row];
  }
  SOLENOID_DEVICE unsigned read(int row) const {
    return static_cast<unsigned char>(__ldg(&byte(row)));
  }
  SOLENOID_DEVICE T diagonal(int row) const { return static_cast<T>(read(row) >> kDiagonalShift); }

  // Beyond a side lies the end of the array, or a first cell, whose link is 0.
  template <class Vector>
  SOLENOID_DEVICE Product<T> multiply(int row, const Vector& x) const {
    RowSum<T, Vector> sum(x, row);
    for_axes(level.shape, [&](int axis) {
      const int above = level.shape.neighbour(row, axis, 1);
      sum.add(static_cast<T>(read(row) >> axis & 1U), level.shape.neighbour(row, axis, 0));
      sum.add(static_cast<T>(above < level.shape.cells ? read(above) >> axis & 1U : 0), above);
    });
    return sum.with_diagonal(diagonal(row));
  }
};

// No matrix: a plane of weights to the fluid below for each axis, and one of what else lies on the
// diagonal. A coarse level keeps the parts of that too, since they coarsen differently.
template <class T>
struct Weights {
  const Level<T>& level;
  int system;

  SOLENOID_DEVICE T& plane(int index, int cell) const {
    return level.weights[system * level.entries + Offset{index} * level.shape.cells + cell];
  }
  SOLENOID_DEVICE T& link(int cell, int axis) const { return plane(axis, cell); }
  SOLENOID_DEVICE T& rest(int cell) const { return plane(level.shape.dims, cell); }
  SOLENOID_DEVICE T& mass(int cell) const { return plane(level.shape.dims + 1, cell); }
  SOLENOID_DEVICE T& leak(int cell, int axis) const {
    return plane(level.shape.dims + 2 + axis, cell);
  }

  // Beyond a side lies the end of the array, or a first cell, whose link is 0.
  template <class F>
  SOLENOID_DEVICE void each_link(int row, const F& body) const {
    for_axes(level.shape, [&](int axis) {
      const int above = level.shape.neighbour(row, axis, 1);
      body(__ldg(&link(row, axis)), level.shape.neighbour(row, axis, 0));
      body(above < level.shape.cells ? __ldg(&link(above, axis)) : T{0}, above);
    });
  }

  SOLENOID_DEVICE T diagonal(int row) const {
    T links = 0;
    each_link(row, [&](T weight, int) { links += weight; });
    return links + __ldg(&rest(row));
  }

  SOLENOID_DEVICE Product<T> multiply(int row, Global<T> x) const {
    RowSum<T> sum(x, row);
    each_link(row, [&](T weight, int column) { sum.add(weight, column); });
    return sum.with_leak(__ldg(&rest(row)));
  }
};

// The V-cycle has only these two.
template <class T, class F>
SOLENOID_DEVICE void with_compact_matrix(const Level<T>& level, int system, const F& body) {
  if (level.layout == kPacked) return body(Packed<T>{level, system});
  body(Weights<T>{level, system});
}

// Calls body(matrix). The choice is the same for a whole launch, and lies outside its loops.
template <class T, class F>
SOLENOID_DEVICE void with_matrix(const Level<T>& level, int system, const F& body) {
  switch (level.layout) {
    case kCsr:
      return body(Csr<T>{level, system});
    case kFixed:
      return body(Slots<T, kFixed>{level, system});
    case kMerged:
      return body(Slots<T, kMerged>{level, system});
    case kImplicit:
      return body(Slots<T, kImplicit>{level, system});
    default:
      return with_compact_matrix(level, system, body);
  }
}

}  // namespace solenoid
