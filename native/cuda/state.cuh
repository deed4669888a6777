// The arguments of the kernels. The package io.solenoid.internal.cuda writes them field by field.
#pragma once

#include "generated/constants.h"

#if defined(__CUDACC__)
// A pointer to device memory. The stand-in driver defines it as one that checks every access.
template <class T>
using Global = T*;

// Writes an element without reading it, which the stand-in cannot tell from an assignment.
template <class T>
__device__ __forceinline__ void put(Global<T> array, int index, T value) {
  array[index] = value;
}
#endif

#define SOLENOID_DEVICE __device__ __forceinline__

namespace solenoid {

using Offset = long long;

constexpr int kWarp = 32;

// As in cpu/pressure/system.h; a solve that has no verdict yet is kOpen.
enum Verdict : int { kConverged, kExhausted, kNotFinite, kBadWeights, kOpen = -1 };

// A cell's region is one of these, or the number of a sealed region.
constexpr int kNoFluid = -2;
constexpr int kTouchesAir = -1;

struct Shape {
  int dims;
  int n[3];
  int periodic[3];
  int cells;
  int blocks;  // that share the cells of one batch entry

  SOLENOID_DEVICE int stride(int axis) const {
    return axis == 0 ? 1 : (axis == 1 ? n[0] : n[0] * n[1]);
  }
  SOLENOID_DEVICE int coordinate(int cell, int axis) const { return cell / stride(axis) % n[axis]; }

  // The next cell down (end 0) or up (end 1). Beyond a side that is not periodic, nonsense.
  SOLENOID_DEVICE int neighbour(int cell, int axis, int end) const {
    const int step = end == 0 ? -stride(axis) : stride(axis);
    const bool wraps =
        periodic[axis] != 0 && coordinate(cell, axis) == (end == 0 ? 0 : n[axis] - 1);
    return cell + (wraps ? step * (1 - n[axis]) : step);
  }
};

// A matrix for each system, and the vectors of a V-cycle for each batch entry.
template <class T>
struct Level {
  Shape shape;
  int layout;
  int halve[3];         // the axes that the next level merges
  double air_share[3];  // what a face to the air keeps of its weight on the next level
  Offset entries;       // room for one system's entries, in each array that the layout uses
  Global<int> starts;
  Global<int> columns;
  Global<int> values;  // or merged words
  Global<signed char> bytes;
  Global<T> weights;
  Global<T> rhs;
  Global<T> spare;
  Global<T> result;
};

// The progress of one batch entry. It never leaves the device. Norms are squared.
struct State {
  double peak;   // no value of the vector whose means go next is larger
  double scale;  // of the right-hand side
  double step;   // the latest factor of that scale
  double bb;
  double before;  // the residual when this run of CG began
  double target;  // of this run
  double rr;
  double rz;
  double alpha;
  double beta;
  int verdict;
  int running;  // within a run of CG
  int iterations;
  int discard;       // the guess is worse than zero
  unsigned arrived;  // blocks, in a reduction
};
static_assert(sizeof(State) == kStateBytes, "Java allocates this much");

template <class T>
struct Solve {
  int shared;  // all entries have system 0
  int preconditioned;
  int max_iterations;
  int regions;  // the most sealed regions in any system
  double tolerance;
  double unit;  // by which the matrix is scaled
  Global<int> region;
  Global<int> faults;  // by system: a weight is negative or not finite
  Global<unsigned long long> sums;
  Global<double> partials;
  Global<State> states;
  Global<int> running;  // the number of entries
  Global<double> reports;
  Global<T> given_b, given_x;  // which may be b and x
  Global<T> b, x, r, p, z;

  SOLENOID_DEVICE int system(int entry) const { return shared != 0 ? 0 : entry; }
};

// This block's part of the work. All blocks of a launch lie along x, entry after entry.
struct Share {
  int entry;
  int block;
  int blocks;
  int cells;

  SOLENOID_DEVICE static Share of(const Shape& shape) {
    const int index = static_cast<int>(blockIdx.x);
    return {index / shape.blocks, index % shape.blocks, shape.blocks, shape.cells};
  }

  // This entry's part of a vector.
  template <class Pointer>
  SOLENOID_DEVICE Pointer own(Pointer vector) const {
    return vector + Offset{entry} * cells;
  }

  // Neighbouring threads take neighbouring cells.
  template <class F>
  SOLENOID_DEVICE void each(const F& body) const {
#pragma unroll 1
    for (int cell = block * kThreads + static_cast<int>(threadIdx.x); cell < cells;
         cell += blocks * kThreads) {
      body(cell);
    }
  }
};

template <class F>
SOLENOID_DEVICE void for_axes(const Shape& shape, const F& body) {
  body(0);
  body(1);
  if (shape.dims == 3) body(2);
}

}  // namespace solenoid
