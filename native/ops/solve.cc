// Solves a batch of Poisson problems. Solve.java holds the definition and the gradient.
#include "cpu/pressure/solve.h"

#include <algorithm>
#include <vector>

#include "runtime/device.h"
#include "runtime/op.h"
#include "runtime/poisson.h"

namespace solenoid::SOLENOID_ISA {
namespace {

template <class T, int D>
std::vector<Outcome> solve_batch(const SolveArgs<T>& args) {
  const Box& box = args.system.box;
  const Extent& n = box.cells;
  const Layout<T> layout(n, box.periodic);
  return solve_each<T, D>(
      args.system,
      [&](int entry, T* row, int j, int k) {
        std::copy_n(args.rhs[entry] + row_start(n, j, k), n[0], row);
      },
      args.guess, [](int) { return T{1}; },
      [&](int entry, const Solution<T>& solution) {
        for_rows(n, [&](int row, int j, int k) {
          keep_fluid(args.system.flags[entry] + box.mask_row(j, k), n[0],
                     solution.values.get() + layout.start(row), solution.factor,
                     args.pressure[entry] + row_start(n, j, k));
        });
      });
}

template <class T>
SolveArgs<T> read_arguments(Call& call) {
  const Dims cells = call.field(kCentred);
  SystemArgs<T> system =
      read_system<T>(call, call.attributes.real("shift"), call.attributes.whole("transposed") != 0);
  system.mass = call.input<T>("mass", cells, Batch::kMayShare);
  const Method method = system.method;
  require(!system.has_mass() ||
              (system.shift > 0 && (method == kAuto || method == kMultigrid || method == kIccg)),
          "a mass needs a shift, and the method auto, multigrid or iccg");
  return {system, call.input<T>("rhs", cells), call.input<T>("guess", cells),
          call.output<T>("pressure", cells)};
}

template <class T>
void solve(Call& call) {
  require(call.attributes.whole("layout") == kNone, "a layout is for the op SolveCuda");
  const SolveArgs<T> args = read_arguments<T>(call);
  report(call, args.system, (call.box.dims == 2 ? solve_batch<T, 2> : solve_batch<T, 3>)(args));
}

template <class T>
void solve_cuda(Call& call) {
  const SolveArgs<T> args = read_arguments<T>(call);
  report(call, args.system, solve_on_device(call, args));
}

constexpr Signature kSolve{"Solve",
                           "rhs: T, guess?: G * T, flags: uint8, spacing: double, weights?: W * T, "
                           "mass?: M * T",
                           "pressure: T, iterations: int32, residual: T",
                           "shift: float, transposed: int," SOLENOID_SOLVER_ATTRIBUTES};
constexpr Signature kSolveCuda{"SolveCuda",       kSolve.inputs, kSolve.outputs,
                               kSolve.attributes, nullptr,       "spacing iterations residual"};
SOLENOID_OP(kSolve, solve);
SOLENOID_OP(kSolveCuda, solve_cuda);

}  // namespace
}  // namespace solenoid::SOLENOID_ISA
