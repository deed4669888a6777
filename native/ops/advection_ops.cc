// SolenoidAdvect and its adjoint.
#include <algorithm>

#include "ops/registry.h"

namespace solenoid {
namespace {

template <class T>
AdvectArgs<T> read_args(Call& call, int inputs_a_field) {
  AdvectArgs<T> args;
  args.box = call.box;
  args.staggers = call.attributes.staggers;
  args.maccormack = call.attributes.maccormack != 0;
  std::copy_n(call.attributes.inflow.begin(), args.inflow.size(), args.inflow.begin());
  require(call.inputs_left() ==
              call.box.dims + 3 + inputs_a_field * static_cast<int>(args.staggers.size()),
          "advection needs a component for each axis and a stagger for each field");
  args.velocity = call.faces<T>("velocity");
  args.batch = call.batch();
  for (const int stagger : args.staggers) {
    args.fields.push_back(call.input<T>("the advected field", call.field(stagger)));
  }
  args.step = call.input<T>("dt", {call.box.dims}, Call::Also::kOneForAll);
  args.outside = call.input<T>("the inflow", call.sides(), Call::Also::kOneForAll);
  args.flags = call.flags();
  return args;
}

template <class T>
std::vector<Batched<T>> field_outputs(Call& call) {
  std::vector<Batched<T>> fields;
  fields.reserve(call.attributes.staggers.size());
  for (const int stagger : call.attributes.staggers) {
    fields.push_back(call.output<T>(call.field(stagger)));
  }
  return fields;
}

template <class T>
void advect(Call& call) {
  const AdvectArgs<T> args = read_args<T>(call, 1);
  kernels<T>().advect(args, field_outputs<T>(call));
}

template <class T>
void advect_adjoint(Call& call) {
  const AdvectArgs<T> args = read_args<T>(call, 2);
  AdvectGradients<T> gradients;
  for (const int stagger : args.staggers) {
    gradients.incoming.push_back(call.input<T>("the gradient", call.field(stagger)));
  }
  gradients.velocity = call.face_outputs<T>();
  gradients.fields = field_outputs<T>(call);
  gradients.step = call.output<T>({call.box.dims});
  gradients.outside = call.output<T>(call.sides());
  kernels<T>().advect_adjoint(args, gradients);
}

}  // namespace

void register_advection_ops() {
  OpSpec spec{"SolenoidAdvect",
              {"D: int", "N: int", "staggers: list(int)", "inflow: list(int)", "maccormack: int"},
              {"velocity: D * T", "fields: N * T", "step: T", "outside: T", "flags: uint8"},
              {"advected: N * T"}};
  register_op<advect<float>, advect<double>>(spec);
  spec.name = "SolenoidAdvectAdjoint";
  spec.inputs.push_back("gradients: N * T");
  spec.outputs = {"d_velocity: D * T", "d_fields: N * T", "d_step: T", "d_outside: T"};
  register_op<advect_adjoint<float>, advect_adjoint<double>>(spec);
}

}  // namespace solenoid
