// SolenoidFlux and its adjoint, which takes the results' gradients in place of `start`.
#include "ops/registry.h"

namespace solenoid {
namespace {

template <class T>
FluxArgs<T> read(Call& call) {
  FluxArgs<T> args;
  const int dims = call.box.dims;
  args.box = call.box;
  args.quick = call.attributes.quick != 0;
  args.staggers = call.attributes.staggers;
  args.fixed = call.attributes.fixed;
  const int fields = static_cast<int>(args.staggers.size());
  const bool itself = call.inputs_left() == dims + fields + 4;
  bool fits = (itself ? fields == dims : call.inputs_left() == dims + 2 * fields + 4) &&
              static_cast<int>(args.fixed.size()) == fields * 2 * dims;
  for (int field = 0; field < fields && itself; ++field)
    fits = fits && args.staggers[field] == field;
  require(fits, "fluxes need a component for each axis, and a stagger and sides for each field");
  args.velocity = call.faces<T>("velocity");
  args.batch = call.batch();
  for (const int stagger : args.staggers)
    args.start.push_back(call.input<T>("the start", call.field(stagger)));
  args.diffusivity = call.input<T>("the viscosity or diffusivity", {}, Call::Also::kOneForAll);
  args.outside = call.input<T>("the sides' values", call.sides(), Call::Also::kOneForAll);
  args.dt = call.input<T>("dt", {}, Call::Also::kOneForAll);
  args.spacing = call.spacing();
  for (int field = 0; field < fields && !itself; ++field)
    args.fields.push_back(call.input<T>("a field", call.field(args.staggers[field])));
  return args;
}

template <class T>
std::vector<Batched<T>> outputs(Call& call, std::size_t count) {
  std::vector<Batched<T>> arrays(count);
  for (std::size_t i = 0; i < count; ++i)
    arrays[i] = call.output<T>(call.field(call.attributes.staggers[i]));
  return arrays;
}

template <class T>
void flux(Call& call) {
  const FluxArgs<T> args = read<T>(call);
  kernels<T>().flux(args, outputs<T>(call, args.start.size()));
}

template <class T>
void flux_adjoint(Call& call) {
  const FluxArgs<T> args = read<T>(call);
  kernels<T>().flux_adjoint(
      args, {call.face_outputs<T>(), call.output<T>({}), call.output<T>(call.sides()),
             call.output<T>({}), outputs<T>(call, args.fields.size())});
}

}  // namespace

void register_flux_ops() {
  OpSpec spec{"SolenoidFlux",
              {"D: int", "N: int", "M: int >= 0 = 0", "staggers: list(int)", "fixed: list(int)",
               "quick: int"},
              {"velocity: D * T", "start: N * T", "diffusivity: T", "outside: T", "dt: T",
               "spacing: double", "fields: M * T"},
              {"results: N * T"}};
  register_op<flux<float>, flux<double>>(spec);
  spec.name = "SolenoidFluxAdjoint";
  spec.outputs = {"d_velocity: D * T", "d_diffusivity: T", "d_outside: T", "d_dt: T",
                  "d_fields: M * T"};
  register_op<flux_adjoint<float>, flux_adjoint<double>>(spec);
}

}  // namespace solenoid
