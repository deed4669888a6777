// The members of Kernels<T> for one instruction set. The files beside this one define them.
#pragma once

#include <vector>

#include "cpu/simd.h"

namespace solenoid::SOLENOID_ISA {

template <class T>
struct EntryPoints {
  static void advect(const AdvectArgs<T>& args, const std::vector<Batched<T>>& results);
  static void advect_adjoint(const AdvectArgs<T>& args, const AdvectGradients<T>& gradients);
  static void flux(const FluxArgs<T>& args, const std::vector<Batched<T>>& results);
  static void flux_adjoint(const FluxArgs<T>& args, const FluxGradients<T>& gradients);
  static std::vector<Outcome> solve(const SolveArgs<T>& args);
  static std::vector<Outcome> project(const ProjectArgs<T>& args);
  static const LiquidKernels<T>& liquid();
};

}  // namespace solenoid::SOLENOID_ISA
