// The STREAM triad, which gives the memory bandwidth that Kim's bound is taken from.
#pragma once

#include <algorithm>
#include <chrono>

#include "cpu/memory.h"
#include "cpu/simd.h"
#include "cpu/threads.h"

namespace solenoid::SOLENOID_ISA {

// The best rate of a = b + s c over three arrays of `bytes` in all, in bytes a second. As in
// STREAM, each array counts once.
inline double triad(std::size_t bytes, int repeats) {
  constexpr Index kBlock = 1 << 16;
  const int blocks = static_cast<int>(bytes / (3 * sizeof(float) * kBlock));
  const Buffer<float> a(blocks * kBlock);
  const Buffer<float> b(blocks * kBlock);
  const Buffer<float> c(blocks * kBlock);
  parallel_for(blocks, [&](int block) {
    for (float* array : {a.get(), b.get(), c.get()}) std::fill_n(array + block * kBlock, kBlock, 1);
  });
  double best = 0;
  for (int repeat = 0; repeat < repeats; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    parallel_for(blocks, [to = a.get(), x = b.get(), y = c.get()](int block) {
      for (Index i = block * kBlock; i < (block + 1) * kBlock; i += kLanes<float>) {
        store(to + i, load(x + i) + 3.0F * load(y + i));
      }
    });
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    best = std::max(best, 3.0 * sizeof(float) * kBlock * blocks / time.count());
  }
  return best;
}

}  // namespace solenoid::SOLENOID_ISA
