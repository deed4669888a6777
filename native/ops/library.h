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

// Discards, or again shows, what the process writes to standard error.
void mute_standard_error(bool mute);

// Bytes a second.
double measure_triad(std::size_t bytes, int repeats);

}  // namespace solenoid
