#include "cpu/kernels/entry_points.h"
#include "cpu/triad.h"

#define SOLENOID_QUOTE(name) #name
#define SOLENOID_NAME(name) SOLENOID_QUOTE(name)

namespace solenoid::SOLENOID_ISA {
namespace {

template <class T>
constexpr Kernels<T> table() {
  using E = EntryPoints<T>;
  return {E::advect, E::advect_adjoint, E::flux, E::flux_adjoint, E::solve, E::project, E::liquid};
}

}  // namespace

// A constant, so that loading the library runs no code of this instruction set.
extern constexpr KernelSet kKernels{SOLENOID_NAME(SOLENOID_ISA), table<float>(), table<double>(),
                                    triad};

}  // namespace solenoid::SOLENOID_ISA
