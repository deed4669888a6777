// What Java calls, through the bindings that JavaCPP generates from NativeBindings.java.
#pragma once

#include <cstddef>

namespace solenoid {

// Makes the ops known to TensorFlow. To be called once.
void register_ops();

void use_threads(int count);
const char* instruction_set();
bool use_instruction_set(const char* name);

// Drops the cached hierarchies and the recycled memory.
void release_caches();

// Silences the part of TensorFlow's log that TF_CPP_MIN_LOG_LEVEL does not reach.
void quiet_tensorflow();

// Bytes a second.
double measure_triad(std::size_t bytes, int repeats);

}  // namespace solenoid
