// SolenoidFlux and its adjoint.
#include "ops/registry.h"

namespace solenoid {
namespace {

template <class T>
FluxArgs<T> read(Call& call, int arrays_a_field) {
  FluxArgs<T> args;
  args.box = call.box;
  args.quick = call.attributes.quick != 0;
  args.staggers = call.attributes.staggers;
  args.fixed = call.attributes.fixed;
  const int fields = static_cast<int>(args.staggers.size());
  require(call.inputs_left() == call.box.dims + arrays_a_field * fields + 3 &&
              static_cast<int>(args.fixed.size()) == fields * 2 * call.box.dims,
          "fluxes need a component for each axis, and a stagger and sides for each field");
  args.velocity = call.faces<T>("velocity");
  args.batch = call.batch();
  for (const int stagger : args.staggers)
    args.fields.push_back(call.input<T>("a field", call.field(stagger)));
  args.diffusivity = call.input<T>("the viscosity or diffusivity", {}, Call::Also::kOneForAll);
  args.outside = call.input<T>("the sides' values", call.sides(), Call::Also::kOneForAll);
  args.spacing = call.spacing();
  return args;
}

template <class T>
void flux(Call& call) {
  const FluxArgs<T> args = read<T>(call, 1);
  std::vector<Batched<T>> rates(args.staggers.size());
  for (std::size_t i = 0; i < rates.size(); ++i)
    rates[i] = call.output<T>(call.field(args.staggers[i]));
  kernels<T>().flux(args, rates);
}

template <class T>
void flux_adjoint(Call& call) {
  const FluxArgs<T> args = read<T>(call, 2);
  FluxGradients<T> gradients;
  gradients.velocity = call.face_outputs<T>();
  for (const int stagger : args.staggers) {
    gradients.incoming.push_back(call.input<T>("a gradient", call.field(stagger)));
    gradients.fields.push_back(call.output<T>(call.field(stagger)));
  }
  gradients.diffusivity = call.output<T>({});
  gradients.outside = call.output<T>(call.sides());
  kernels<T>().flux_adjoint(args, gradients);
}

}  // namespace

void register_flux_ops() {
  OpSpec spec{
      "SolenoidFlux",
      {"D: int", "N: int", "staggers: list(int)", "fixed: list(int)", "quick: int"},
      {"velocity: D * T", "fields: N * T", "diffusivity: T", "outside: T", "spacing: double"},
      {"rates: N * T"}};
  register_op<flux<float>, flux<double>>(spec);
  spec.name = "SolenoidFluxAdjoint";
  spec.inputs.push_back("incoming: N * T");
  spec.outputs = {"d_velocity: D * T", "d_fields: N * T", "d_diffusivity: T", "d_outside: T"};
  register_op<flux_adjoint<float>, flux_adjoint<double>>(spec);
}

}  // namespace solenoid
