#include "ops/library.h"

#include "cpu/memory.h"
#include "cpu/pressure/cache.h"
#include "cpu/threads.h"
#include "ops/registry.h"

namespace solenoid {

void register_ops() {
  register_advection_ops();
  register_pressure_ops();
}

void use_threads(int count) { set_threads(count); }

const char* instruction_set() { return kernel_set().name; }

bool use_instruction_set(const char* name) { return select_kernel_set(name); }

void release_caches() {
  clear_cached();
  trim_memory();
}

double measure_triad(std::size_t bytes, int repeats) { return kernel_set().triad(bytes, repeats); }

}  // namespace solenoid
