// Chooses among the builds of the kernels when the library runs.
#include <atomic>
#include <cstring>
#include <vector>

#include "cpu/kernels.h"

namespace solenoid {

namespace baseline {
extern const KernelSet kKernels;
}
namespace avx2 {
extern const KernelSet kKernels;
}
namespace avx512 {
extern const KernelSet kKernels;
}

namespace {

// Narrowest first.
std::vector<const KernelSet*> runnable() {
  std::vector<const KernelSet*> sets{&baseline::kKernels};
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    sets.push_back(&avx2::kKernels);
#if defined(SOLENOID_EMULATE_AVX512)
    sets.insert(sets.begin(), &avx512::kKernels);
#else
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl")) {
      sets.push_back(&avx512::kKernels);
    }
#endif
  }
#endif
  return sets;
}

std::atomic<const KernelSet*>& selected() {
  static std::atomic<const KernelSet*> set{runnable().back()};
  return set;
}

}  // namespace

const KernelSet& kernel_set() { return *selected(); }

bool select_kernel_set(const char* name) {
  for (const KernelSet* set : runnable()) {
    if (std::strcmp(set->name, name) == 0) {
      selected() = set;
      return true;
    }
  }
  return false;
}

}  // namespace solenoid
