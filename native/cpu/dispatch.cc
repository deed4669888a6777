#include "cpu/dispatch.h"

#include <algorithm>
#include <atomic>
#include <cstring>
#include <vector>

namespace solenoid {

// Weak, since a build for one machine has only one of them.
namespace baseline {
[[gnu::weak]] extern const InstructionSet kSet;
}
namespace avx2 {
[[gnu::weak]] extern const InstructionSet kSet;
}
namespace avx512 {
[[gnu::weak]] extern const InstructionSet kSet;
}

namespace {

// Narrowest first.
std::vector<const InstructionSet*> runnable() {
  std::vector<const InstructionSet*> sets{&baseline::kSet};
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    sets.push_back(&avx2::kSet);
#if defined(SOLENOID_EMULATE_AVX512)
    sets.insert(sets.begin(), &avx512::kSet);
#else
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl")) {
      sets.push_back(&avx512::kSet);
    }
#endif
  }
#endif
  sets.erase(std::remove(sets.begin(), sets.end(), nullptr), sets.end());
  return sets;
}

std::atomic<const InstructionSet*>& selected() {
  static std::atomic<const InstructionSet*> set{runnable().empty() ? nullptr : runnable().back()};
  return set;
}

}  // namespace

const InstructionSet* runnable_set(const char* name) {
  for (const InstructionSet* set : runnable()) {
    if (std::strcmp(set->name, name) == 0) return set;
  }
  return nullptr;
}

const InstructionSet* selected_set() { return selected(); }

bool select_set(const char* name) {
  const InstructionSet* set = runnable_set(name);
  if (set != nullptr) selected() = set;
  return set != nullptr;
}

}  // namespace solenoid
