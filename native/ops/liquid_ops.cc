// SolenoidScatter, SolenoidGather, SolenoidExtrapolate and SolenoidBound, and their adjoints.
#include <algorithm>

#include "cpu/liquid/args.h"
#include "ops/registry.h"

namespace solenoid {
namespace {

using Also = Call::Also;

template <class T>
const LiquidKernels<T>& liquid() {
  return kernels<T>().liquid();
}

template <class T>
Dims rows(const ParticleArgs<T>& args, int count) {
  return {count, args.count};
}

// Without slopes it has no rows.
template <class T>
Dims affine_rows(const ParticleArgs<T>& args) {
  return rows(args, args.particles.affine.data == nullptr ? 0 : args.box.dims * args.box.dims);
}

template <class T>
void read_particles(Call& call, ParticleArgs<T>& args) {
  const int dims = call.box.dims;
  const Dims shape = call.peek();
  require(shape.size() == 3 && shape[2] <= 1 << 30,
          "positions must be [batch, dims, count], with up to 2^30 particles");
  args.box = call.box;
  args.count = static_cast<int>(shape[2]);
  args.particles = {call.input<T>("positions", rows(args, dims)),
                    call.input<T>("velocities", rows(args, dims)),
                    call.input<T>("present", rows(args, 1)),
                    call.input<T>("affine", rows(args, dims * dims), Also::kEmpty)};
  args.spacing = call.spacing();
  args.batch = call.batch();
}

template <class T>
ParticleArrays<T> particle_gradients(Call& call, const ParticleArgs<T>& args) {
  const Dims vectors = rows(args, args.box.dims);
  return {call.output<T>(vectors), call.output<T>(vectors), {}, call.output<T>(affine_rows(args))};
}

template <class T, bool Adjoint>
void scatter(Call& call) {
  ParticleArgs<T> args;
  read_particles(call, args);
  const Dims cells = call.field(kCentred);
  if constexpr (Adjoint) {
    liquid<T>().scatter_adjoint(args,
                                {call.faces<T>("a gradient"), call.input<T>("a gradient", cells),
                                 particle_gradients(call, args)});
  } else {
    liquid<T>().scatter(args,
                        {call.face_outputs<T>(), call.output<T>(cells), call.face_outputs<bool>()});
  }
}

template <class T, bool Adjoint>
void gather(Call& call) {
  GatherArgs<T> args;
  read_particles(call, args);
  std::copy_n(call.attributes.open.begin(), args.open.size(), args.open.begin());
  args.dt = call.input<T>("dt", {}, Also::kOneForAll);
  args.keep = call.input<T>("keep", {}, Also::kOneForAll);
  args.before = call.faces<T>("the deposit");
  args.after = call.faces<T>("the velocity");
  args.carrier = call.faces<T>("the carrier");
  const Dims vectors = rows(args, call.box.dims);
  if constexpr (Adjoint) {
    const auto incoming = [&](const Dims& dims) { return call.input<T>("a gradient", dims); };
    liquid<T>().gather_adjoint(
        args, {{incoming(vectors), incoming(vectors), {}, incoming(affine_rows(args))},
               particle_gradients(call, args),
               call.output<T>({}),
               call.face_outputs<T>(),
               call.face_outputs<T>()});
  } else {
    liquid<T>().gather(args, {call.output<T>(vectors), call.output<T>(vectors),
                              call.output<T>(rows(args, 1)), call.output<T>(affine_rows(args))});
  }
}

template <class T, bool Adjoint>
void extrapolate(Call& call) {
  ExtrapolateArgs<T> args{call.box, 0, call.attributes.layers, call.faces<T>("velocity"),
                          call.faces<bool>("known")};
  require(args.layers >= 1 && args.layers <= 64, "there must be 1 to 64 layers");
  args.batch = call.batch();
  if constexpr (Adjoint) {
    liquid<T>().extrapolate_adjoint(args, call.face_outputs<T>());
  } else {
    liquid<T>().extrapolate(args, {call.face_outputs<T>(), call.face_outputs<bool>()});
  }
}

template <class T, bool Adjoint>
void bound(Call& call) {
  const Dims cells = call.field(kCentred);
  BoundArgs<T> args{
      call.box, 0, call.input<T>("the fill", cells), call.flags(), call.faces<T>("velocity"), {}};
  args.imposed =
      call.faces<T>("a solid's velocity", call.peek() == Dims{0} ? Also::kEmpty : Also::kOneForAll);
  args.batch = call.batch();
  if constexpr (Adjoint) {
    liquid<T>().bound_adjoint(
        args, {call.input<T>("a gradient", cells), call.faces<T>("a gradient"),
               call.faces<T>("a gradient"), call.output<T>(cells), call.face_outputs<T>()});
  } else {
    liquid<T>().bound(args, {call.output<T>(cells), call.face_outputs<T>(), call.face_outputs<T>(),
                             call.output<std::uint8_t>(call.dims(call.box.mask_extent())),
                             call.face_outputs<bool>()});
  }
}

using Specs = std::vector<const char*>;

Specs join(Specs first, const Specs& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace

void register_liquid_ops() {
  const Specs particles{"positions: T", "velocities: T", "present: T", "affine: T",
                        "spacing: double"};
  const Specs to_particles{"d_positions: T", "d_velocities: T", "d_affine: T"};
  register_op<scatter<float, false>, scatter<double, false>>(
      {"SolenoidScatter",
       {"D: int"},
       particles,
       {"velocity: D * T", "fill: T", "touched: D * bool"}});
  register_op<scatter<float, true>, scatter<double, true>>(
      {"SolenoidScatterAdjoint",
       {"D: int"},
       join(particles, {"g_velocity: D * T", "g_fill: T"}),
       to_particles});

  const Specs sides{"D: int", "open: list(int)"};
  const Specs flow =
      join(particles, {"dt: T", "keep: T", "before: D * T", "after: D * T", "carrier: D * T"});
  register_op<gather<float, false>, gather<double, false>>(
      {"SolenoidGather",
       sides,
       flow,
       {"new_positions: T", "new_velocities: T", "new_present: T", "new_affine: T"}});
  register_op<gather<float, true>, gather<double, true>>(
      {"SolenoidGatherAdjoint", sides,
       join(flow, {"g_positions: T", "g_velocities: T", "g_affine: T"}),
       join(to_particles, {"d_dt: T", "d_after: D * T", "d_carrier: D * T"})});

  const Specs layers{"D: int", "layers: int"};
  const Specs known{"values: D * T", "known: D * bool"};
  register_op<extrapolate<float, false>, extrapolate<double, false>>(
      {"SolenoidExtrapolate", layers, known, {"spread: D * T", "reached: D * bool"}});
  register_op<extrapolate<float, true>, extrapolate<double, true>>(
      {"SolenoidExtrapolateAdjoint", layers, known, {"d_values: D * T"}});

  const Specs fill{"fill: T", "solids: uint8", "velocity: D * T", "imposed: D * T"};
  register_op<bound<float, false>, bound<double, false>>(
      {"SolenoidBound",
       {"D: int"},
       fill,
       {"excess: T", "weights: D * T", "held: D * T", "flags: uint8", "wet: D * bool"}});
  register_op<bound<float, true>, bound<double, true>>(
      {"SolenoidBoundAdjoint",
       {"D: int"},
       join(fill, {"g_excess: T", "g_weights: D * T", "g_held: D * T"}),
       {"d_fill: T", "d_velocity: D * T"}});
}

}  // namespace solenoid
