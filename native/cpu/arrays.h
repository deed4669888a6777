// The grid, and the arrays that the kernels work on. Axes are numbered x, y, z; x varies fastest.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "generated/constants.h"

namespace solenoid {

using Index = std::ptrdiff_t;
using Extent = std::array<int, 3>;

inline Index volume(const Extent& n) { return Index{n[0]} * n[1] * n[2]; }

struct Box {
  int dims = 0;
  Extent cells{1, 1, 1};
  std::array<bool, 3> periodic{};

  Extent extent(int stagger) const {
    Extent n = cells;
    if (stagger != kCentred) ++n[stagger];
    return n;
  }
  // The mask has a ghost cell on each side of each axis, which on a periodic axis repeats the far
  // side. It holds kSolid, kFluid or kAir, and in its border also kOutlet.
  Extent mask_extent() const { return {cells[0] + 2, cells[1] + 2, dims == 3 ? cells[2] + 2 : 1}; }
  Index mask_stride(int axis) const {
    const Extent n = mask_extent();
    return std::array<Index, 3>{1, n[0], Index{n[0]} * n[1]}[axis];
  }
  // Where cell (0, j, k) lies in the mask.
  Index mask_row(int j, int k) const {
    return 1 + (j + 1) * mask_stride(1) + (dims == 3 ? (k + 1) * mask_stride(2) : 0);
  }
};

template <class V>
bool is_uniform(const V* values, Index count) {
  // Every element equals the one after it.
  return values[0] == values[count - 1] &&
         std::memcmp(values, values + 1, (count - 1) * sizeof(V)) == 0;
}

// One array for each batch entry. The stride is 0 where all entries share one.
template <class T>
struct Batched {
  T* data = nullptr;
  Index stride = 0;
  T* operator[](int entry) const { return data + entry * stride; }
};

template <class T>
using Components = std::array<Batched<T>, 3>;

}  // namespace solenoid
