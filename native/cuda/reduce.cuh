// Reductions that give the same bits in every run: the order of their additions depends on the
// grid alone, never on which block finishes first.
#pragma once

#include "cuda/state.cuh"

// A launch has kThreads doubles of it.
extern __shared__ double shared_memory[];

namespace solenoid {

constexpr unsigned kAllLanes = 0xffffffffU;
constexpr int kWarps = kThreads / kWarp;
constexpr int kMostSums = 3;  // in one reduction

struct Add {
  SOLENOID_DEVICE double operator()(double a, double b) const { return a + b; }
};

// Of magnitudes. NaN wins.
struct Largest {
  SOLENOID_DEVICE double operator()(double a, double b) const { return a > b || isnan(a) ? a : b; }
};

// Every lane gets the result.
template <class V, class Op>
SOLENOID_DEVICE V reduce_warp(V value, const Op& op) {
#pragma unroll
  for (int apart = kWarp / 2; apart > 0; apart /= 2) {
    value = op(value, __shfl_xor_sync(kAllLanes, value, apart));
  }
  return value;
}

// Thread 0 gets the results.
template <int N, class Op>
SOLENOID_DEVICE void reduce_block(double (&values)[N], const Op& op) {
  for (int i = 0; i < N; ++i) {
    values[i] = reduce_warp(values[i], op);
    if (threadIdx.x % kWarp == 0) shared_memory[i * kWarps + threadIdx.x / kWarp] = values[i];
  }
  __syncthreads();
  if (threadIdx.x != 0) return;
  for (int i = 0; i < N; ++i) {
    for (int warp = 1; warp < kWarps; ++warp)
      values[i] = op(values[i], shared_memory[i * kWarps + warp]);
  }
}

// Reduces over all blocks of a batch entry, within the launch. Returns true in one thread, which
// has the results, once all the entry's threads have arrived here; it may then change the state.
template <class T, int N, class Op = Add>
SOLENOID_DEVICE bool reduce(const Solve<T>& s, const Share& share, double (&values)[N],
                            const Op& op = {}) {
  static_assert(N <= kMostSums);
  reduce_block(values, op);
  if (share.blocks == 1) return threadIdx.x == 0;
  const Global<double> partials = s.partials + Offset{share.entry} * share.blocks * kMostSums;
  double& is_last = shared_memory[kMostSums * kWarps];
  if (threadIdx.x == 0) {
    for (int i = 0; i < N; ++i) partials[i * share.blocks + share.block] = values[i];
    __threadfence();
    // The count wraps to 0, ready for the next reduction.
    const unsigned last = share.blocks - 1;
    is_last = atomicInc(&s.states[share.entry].arrived, last) == last ? 1 : 0;
    __threadfence();
  }
  __syncthreads();
  if (is_last == 0) return false;
  for (int i = 0; i < N; ++i) {
    values[i] = 0;
#pragma unroll 1
    for (int block = static_cast<int>(threadIdx.x); block < share.blocks; block += kThreads) {
      values[i] = op(values[i], __ldcg(&partials[i * share.blocks + block]));
    }
  }
  reduce_block(values, op);
  return threadIdx.x == 0;
}

// The sum of the values of the threads before this one; `total` gets that of all.
SOLENOID_DEVICE int scan_block(int value, int& total) {
  const int lane = static_cast<int>(threadIdx.x) % kWarp;
  const int own_warp = static_cast<int>(threadIdx.x) / kWarp;
  int through = value;
#pragma unroll
  for (int apart = 1; apart < kWarp; apart *= 2) {
    const int earlier = __shfl_up_sync(kAllLanes, through, apart);
    if (lane >= apart) through += earlier;
  }
  int* warp_totals = reinterpret_cast<int*>(shared_memory);
  if (lane == kWarp - 1) warp_totals[own_warp] = through;
  __syncthreads();
  total = 0;
  for (int warp = 0; warp < kWarps; ++warp) {
    if (warp == own_warp) through += total;
    total += warp_totals[warp];
  }
  __syncthreads();
  return through - value;
}

}  // namespace solenoid
