#include "ops/library.h"

#include "cpu/memory.h"
#include "cpu/pressure/cache.h"
#include "cpu/threads.h"
#include "ops/registry.h"

// absl::SetMinLogLevel, as TensorFlow 2.18 exports it. With another version it is null.
extern "C" [[gnu::weak, gnu::visibility("default")]] void set_absl_log_level(int severity) __asm__(
    "_ZN4absl12lts_2023080214SetMinLogLevelENS0_18LogSeverityAtLeastE");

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

void quiet_tensorflow() {
  constexpr int kError = 2;
  if (set_absl_log_level != nullptr) set_absl_log_level(kError);
}

double measure_triad(std::size_t bytes, int repeats) { return kernel_set().triad(bytes, repeats); }

}  // namespace solenoid
