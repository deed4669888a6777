// Keeps the hierarchies of recent systems. A simulation solves the same few at every step, forward
// and backward, from many different ops.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

namespace solenoid {

// The contents from which a value was derived, piece by piece.
struct Bytes {
  const void* data;
  std::size_t size;
};
using CacheKey = std::vector<Bytes>;

// Keys are compared in full, so a stale value is never returned.
std::shared_ptr<const void> find_cached(const CacheKey& key);
void add_cached(const CacheKey& key, std::shared_ptr<const void> value, std::size_t value_bytes);
void clear_cached();

}  // namespace solenoid
