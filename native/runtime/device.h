// Hands a solve to the Java code that drives the CUDA device.
#pragma once

#include <optional>
#include <vector>

#include "cpu/pressure/system.h"
#include "runtime/call.h"

namespace solenoid {

// Returns nothing if the device failed and the method, being kAuto, allows the CPU to take over.
// The guess and the pressure may be one array.
template <class T>
std::optional<std::vector<Outcome>> solve_on_device(const Attributes& attributes,
                                                    const SolveArgs<T>& args);

}  // namespace solenoid
