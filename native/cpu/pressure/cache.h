// Keeps the set-ups of recent systems. A simulation solves the same few at every step, forward
// and backward, from many different ops.
#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <vector>

#include "cpu/pressure/system.h"

namespace solenoid {

// The contents from which a value was derived, piece by piece.
struct Bytes {
  const void* data;
  std::size_t size;
};
using CacheKey = std::vector<Bytes>;

// All that a batch's matrices depend on, but for a mass. The key points into `args`.
template <class T>
CacheKey key_of(const SystemArgs<T>& args, bool with_weights = true) {
  static constexpr std::size_t kPrecision = sizeof(T);
  const Box& box = args.box;
  const auto whole = [&](auto array, const Extent& extent) {
    const Index count = array.stride == 0 ? volume(extent) : array.stride * args.batch;
    return Bytes{array.data, count * sizeof(*array.data)};
  };
  CacheKey key{{&kPrecision, sizeof(kPrecision)},     {&box.dims, sizeof(box.dims)},
               {&box.cells, sizeof(box.cells)},       {&box.periodic, sizeof(box.periodic)},
               {&args.spacing, sizeof(args.spacing)}, {&args.shift, sizeof(args.shift)},
               whole(args.flags, box.mask_extent())};
  for (int a = 0; a < box.dims && with_weights && args.weights[a].data != nullptr; ++a) {
    key.push_back(whole(args.weights[a], box.extent(a)));
  }
  return key;
}

// Keys are compared in full, so a stale value is never returned.
std::shared_ptr<const void> find_cached(const CacheKey& key);
// A `passing` value, such as a moving liquid's, is evicted by the next passing value.
void add_cached(const CacheKey& key, std::shared_ptr<const void> value, std::size_t value_bytes,
                bool passing = false);
void clear_cached();

// The size of the finest matrix of the latest solve, for reports.
extern std::atomic<std::size_t> latest_matrix_bytes;

}  // namespace solenoid
