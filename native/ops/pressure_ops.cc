// SolenoidSolve, SolenoidProject and its adjoint.
#include <algorithm>
#include <cmath>
#include <locale>
#include <mutex>
#include <optional>
#include <sstream>
#include <stdexcept>

#include "ops/device.h"
#include "ops/registry.h"

namespace solenoid {
namespace {

template <class T>
SystemArgs<T> read_system(Call& call) {
  SystemArgs<T> system;
  system.box = call.box;
  system.batch = call.batch();
  system.shift = call.attributes.shift;
  system.tolerance = call.attributes.tolerance;
  system.max_iterations = call.attributes.max_iterations;
  system.transposed = call.attributes.transposed != 0;
  system.method = static_cast<Method>(call.attributes.method);
  require(system.method <= Method::kMehrstellen && system.method != Method::kGraph &&
              (system.method != Method::kCuda || call.attributes.layout != 0),
          "there is no such native method");
  system.flags = call.flags();
  system.spacing = call.spacing();
  if (call.inputs_left() > 0) {
    require(system.method != Method::kMehrstellen, "native Mehrstellen sweeps take no weights");
    system.weights = call.faces<T>("a weight", Call::Also::kOneForAll);
  }
  return system;
}

// GraphSolver.java words its failures the same way.
std::string complaint(const Outcome& outcome, int entry, const Attributes& attributes) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(3);
  text << "The " << (attributes.shift == 0 ? "pressure" : "diffusion")
       << " solve failed for batch entry " << entry << ": ";
  if (outcome.verdict == Verdict::kBadWeights) {
    text << "a weight is negative or not finite. Check the viscosity, the diffusivity and dt.";
  } else if (outcome.verdict == Verdict::kNotABox) {
    text << "the direct solver needs a box with only fluid inside, and each side all wall or all "
            "air. Choose auto or multigrid.";
  } else if (outcome.verdict == Verdict::kNotFinite) {
    text << "the residual is NaN or infinite. Check the inputs for NaN, or try a smaller dt.";
  } else {
    text << "the residual is " << outcome.residual << " after " << outcome.iterations
         << " iterations. Allow more iterations, or raise the tolerance.";
  }
  return text.str();
}

template <class T>
void report(Call& call, const std::vector<Outcome>& outcomes) {
  const auto iterations = call.output<std::int32_t>({});
  const auto residual = call.output<T>({});
  for (int entry = 0; entry < call.batch(); ++entry) {
    if (outcomes[entry].verdict != Verdict::kConverged) {
      throw std::invalid_argument(complaint(outcomes[entry], entry, call.attributes));
    }
    *iterations[entry] = outcomes[entry].iterations;
    *residual[entry] = static_cast<T>(outcomes[entry].residual);
  }
}

template <class T>
void solve(Call& call) {
  SolveArgs<T> args;
  args.rhs = call.input<T>("the right-hand side", call.field(kCentred));
  args.guess = call.input<T>("the guess", call.field(kCentred), Call::Also::kEmpty);
  args.system = read_system<T>(call);
  args.pressure = call.output<T>(call.field(kCentred));
  const auto on_device =
      call.attributes.layout != 0 ? solve_on_device(call.attributes, args) : std::nullopt;
  report<T>(call, on_device ? *on_device : kernels<T>().solve(args));
}

template <class T, bool Adjoint>
void project(Call& call) {
  require(call.inputs_left() >= call.box.dims + 4, "projection needs a component for each axis");
  ProjectArgs<T> args;
  args.adjoint = Adjoint;
  std::copy_n(call.attributes.driven.begin(), args.driven.size(), args.driven.begin());
  args.velocity_in = call.faces<T>("velocity");
  args.pressure_in = call.input<T>("pressure", call.field(kCentred), Call::Also::kEmpty);
  args.dt = call.input<T>("dt", {}, Call::Also::kOneForAll);
  args.system = read_system<T>(call);
  args.system.transposed = Adjoint;
  const bool weighted = args.system.weights[0].data != nullptr;
  if (call.inputs_left() > 0) args.source = call.input<T>("the source", call.field(kCentred));
  if (call.attributes.layout != 0) {
    args.elsewhere = [&](const SolveArgs<T>& solve) {
      return solve_on_device(call.attributes, solve);
    };
  }
  std::mutex mutex;
  std::optional<ProjectOutputs<T>> outputs;
  args.outputs = [&]() -> const ProjectOutputs<T>& {
    const std::lock_guard<std::mutex> lock(mutex);
    if (!outputs) {
      outputs = {call.face_outputs<T>(),
                 call.output<T>(Adjoint && !weighted ? Dims{0} : call.field(kCentred))};
    }
    return *outputs;
  };
  const std::vector<Outcome> outcomes = kernels<T>().project(args);
  args.outputs();
  report<T>(call, outcomes);
}

// Adds the attributes that Plan.java sets.
std::vector<const char*> with_settings(std::vector<const char*> own) {
  own.insert(own.end(), {"method: int", "tolerance: float", "max_iterations: int", "layout: int",
                         "preconditioned: int"});
  return own;
}

}  // namespace

void register_pressure_ops() {
  register_op<solve<float>, solve<double>>(
      {"SolenoidSolve",
       with_settings({"W: int >= 0 = 0", "shift: float", "transposed: int"}),
       {"rhs: T", "guess: T", "flags: uint8", "spacing: double", "weights: W * T"},
       {"pressure: T", "iterations: int32", "residual: T"}});
  OpSpec spec{"SolenoidProject",
              with_settings({"D: int", "W: int >= 0 = 0", "driven: list(int)"}),
              {"velocity: D * T", "given: T", "dt: T", "flags: uint8", "spacing: double",
               "weights_and_source: W * T"},
              {"projected: D * T", "pressure: T", "iterations: int32", "residual: T"}};
  register_op<project<float, false>, project<double, false>>(spec);
  spec.name = "SolenoidProjectAdjoint";
  spec.outputs = {"d_velocity: D * T", "solution: T", "iterations: int32", "residual: T"};
  register_op<project<float, true>, project<double, true>>(spec);
}

}  // namespace solenoid
