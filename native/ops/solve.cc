// Solves a batch of Poisson problems. Solve.java holds the definition and the gradient.
#include "cpu/pressure/solve.h"

#include <algorithm>
#include <optional>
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
void solve(Call& call) {
  const Dims cells = call.field(kCentred);
  const SolveArgs<T> args{
      read_system<T>(call, call.attributes.real("shift"), call.attributes.whole("transposed") != 0),
      call.input<T>("rhs", cells), call.input<T>("guess", cells),
      call.output<T>("pressure", cells)};
  const auto on_device = call.attributes.whole("layout") != kNone
                             ? solve_on_device(call.attributes, args)
                             : std::nullopt;
  const auto on_cpu = call.box.dims == 2 ? solve_batch<T, 2> : solve_batch<T, 3>;
  report(call, args.system, on_device ? *on_device : on_cpu(args));
}

constexpr Signature kSolve{"Solve",
                           "rhs: T, guess?: G * T, flags: uint8, spacing: double, weights?: W * T",
                           "pressure: T, iterations: int32, residual: T",
                           "shift: float, transposed: int," SOLENOID_SOLVER_ATTRIBUTES};
SOLENOID_OP(kSolve, solve);

}  // namespace
}  // namespace solenoid::SOLENOID_ISA
