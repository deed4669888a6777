// What the ops that solve a Poisson problem share: its inputs, and the report of each solve.
#pragma once

#include <vector>

#include "cpu/pressure/system.h"
#include "runtime/call.h"

// The attributes that Plan.java sets.
#define SOLENOID_SOLVER_ATTRIBUTES \
  "method: int, tolerance: float, max_iterations: int, layout: int, preconditioned: int"

namespace solenoid {

// Reads those attributes, and the inputs `flags`, `spacing` and `weights`.
template <class T>
SystemArgs<T> read_system(Call& call, double shift, bool transposed);

// Writes the outputs `iterations` and `residual`, or throws if a solve failed.
template <class T>
void report(Call& call, const SystemArgs<T>& system, const std::vector<Outcome>& outcomes);

}  // namespace solenoid
