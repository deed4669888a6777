// What Python calls through ctypes. Exports carry this library, so these signatures never change.
#include <exception>

#include "runtime/library.h"

extern "C" {

// To be called once, after TensorFlow has loaded. Returns 0 when the ops are registered, 1 if this
// processor runs none of the instruction sets that were built, and 2 if TensorFlow refuses them.
[[gnu::visibility("default")]] int solenoid_register(std::size_t memory_bytes) {
  try {
    solenoid::limit_memory(memory_bytes);
    return solenoid::register_ops() ? 0 : 1;
  } catch (const std::exception&) {
    return 2;
  }
}

[[gnu::visibility("default")]] void solenoid_use_threads(int count) {
  solenoid::use_threads(count);
}
}
