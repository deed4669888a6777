// Particle to grid. Scatter.java is the definition. On a face the pair of values is mass and
// momentum; at a centre only the mass counts.
#include <vector>

#include "cpu/liquid/swarm.h"
#include "runtime/op.h"

namespace solenoid::SOLENOID_ISA {
namespace {

template <class T>
struct Deposit {
  Components<T> velocity;
  Batched<T> fill;
  Components<bool> touched;
};

template <class T>
struct ScatterGradients {
  Components<const T> velocity;
  Batched<const T> fill;
  ParticleArrays<T> particles;
};

template <class T, int D>
class Scatter {
 public:
  Scatter(const ParticleArgs<T>& args, int entry) : swarm_(args, entry), entry_(entry) {
    const Window window = swarm_.window(1);
    sums_ = face_pairs<T, D>(args.box, window);
    sums_.emplace_back(args.box, kCentred, window);
    for (const auto& sums : sums_) sums.clear();
    swarm_.each_in_slabs(1, [this](const Lanes<T>& lanes, int) {
      swarm_.affine == nullptr ? deposit<false>(lanes) : deposit<true>(lanes);
    });
    for (const auto& sums : sums_) sums.fold_ghosts();
  }

  void forward(const Deposit<T>& out) const {
    for (int c = 0; c < D; ++c) {
      const Samples& faces = sums_[c].samples;
      T* velocity = out.velocity[c][entry_];
      bool* touched = out.touched[c][entry_];
      faces.clear(velocity);
      faces.clear(touched);
      sums_[c].each([velocity, touched](const Pair<T>& sum, Index at) {
        const Pair<T> own = sum;
        const T mean = own.second / std::max(own.first, kLeast);
        velocity[at] = own.first > kLeast ? mean : 0;
        touched[at] = own.first > kLeast;
      });
      faces.mend(velocity);
      faces.mend(touched);
    }
    T* fill = out.fill[entry_];
    sums_[D].samples.clear(fill);
    sums_[D].each([fill](const Pair<T>& sum, Index at) { fill[at] = sum.first * kShare; });
  }

  // Overwrites the sums with their gradients, which the particles then read.
  void backward(const ScatterGradients<T>& d) const {
    for (int c = 0; c < D; ++c) {
      const Samples& faces = sums_[c].samples;
      const Buffer<T> incoming(volume(faces.stored));
      faces.copy(d.velocity[c][entry_], incoming.get());
      faces.mend_adjoint(incoming.get());
      sums_[c].each([g = incoming.get()](Pair<T>& sum, Index at) {
        const T to_momentum = g[at] / sum.first;
        sum = sum.first > kLeast ? Pair<T>{-to_momentum * sum.second / sum.first, to_momentum}
                                 : Pair<T>{};
      });
    }
    sums_[D].each([g = d.fill[entry_]](Pair<T>& sum, Index at) { sum = {g[at] * kShare, 0}; });
    for (const auto& sums : sums_) sums.fill_ghosts();
    swarm_.each([&](const Lanes<T>& lanes) { deposit_adjoint(lanes, d.particles); });
  }

 private:
  static constexpr T kLeast = kLeastMass;
  static constexpr T kShare = T{1} / (1 << D);  // of a cell, for a particle

  // With s the position in the cell, a corner's weight times its offset is s (1 - s) times that
  // weight's derivative. So APIC's momentum is the adjoint of interpolating a value and its slopes.
  SOLENOID_INLINE Corners<T, D> momentum(const Lanes<T>& lanes, const Footprint<T, D>& at, int c,
                                         Vec<T> mass) const {
    Corners<T, D> jet{mass * lanes.read(swarm_.velocities, c)};
    for (int a = 0; a < D && swarm_.affine != nullptr; ++a) {
      jet[1 << a] = mass * lanes.read(swarm_.affine, c * D + a) * swarm_.spacing[a] * at.share[a] *
                    (1 - at.share[a]);
    }
    return jet;
  }

  template <bool Affine>
  void deposit(const Lanes<T>& lanes) const {
    const Footprints<T, D> all(swarm_.box, swarm_.place(lanes));
    const Vec<T> mass = lanes.read_once(swarm_.present);
    std::array<typename Pairs<T, D>::Parcel, D + 1> parcels;
#pragma GCC unroll 3
    for (int c = 0; c < D; ++c) {
      const Footprint<T, D> at = all.on(c);
      const Corners<T, D> masses = at.spread(mass);
      const Vec<T> velocity = lanes.read(swarm_.velocities, c);
      Corners<T, D> carried;
      for (int corner = 0; corner < 1 << D; ++corner) carried[corner] = masses[corner] * velocity;
      if constexpr (Affine) {
        Corners<T, D> slopes = momentum(lanes, at, c, mass);
        slopes[0] = Vec<T>{};
        slopes = at.jet_adjoint(slopes);
        for (int corner = 0; corner < 1 << D; ++corner) carried[corner] += slopes[corner];
      }
      parcels[c].pack(at, masses, carried);
    }
    const Corners<T, D> masses = all.on(kCentred).spread(mass);
    parcels[D].pack(all.on(kCentred), masses, masses);
    // Consecutive particles add to the same samples. Alternating the lattices hides the stores'
    // latency.
    const Pairs<T, D>* const sums = sums_.data();
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes<T>; ++lane) {
#pragma GCC unroll 4
      for (int c = 0; c <= D; ++c) parcels[c].add_to(sums[c], lane);
    }
  }

  void deposit_adjoint(const Lanes<T>& lanes, const ParticleArrays<T>& d) const {
    const Point<T, D> place = swarm_.place(lanes);
    const Footprints<T, D> all(swarm_.box, place);
    const Vec<T> mass = lanes.read(swarm_.present);
    Point<T, D> to_place{};
    for (int c = 0; c <= D; ++c) {
      const Footprint<T, D> at = all.on(sums_[c].samples.stagger);
      const Pair<Corners<T, D>> g = sums_[c].read(at);
      add_slopes<T, D>({mass}, at.jet(g.first), to_place);
      if (c == D) break;
      const Corners<T, D> jet = at.jet(g.second);
      add_slopes<T, D>(momentum(lanes, at, c, mass), jet, to_place);
      lanes.write(d.velocities[entry_], c, mass * jet[0]);
      for (int a = 0; a < D && swarm_.affine != nullptr; ++a) {
        const Vec<T> slope = mass * swarm_.spacing[a] * jet[1 << a];
        lanes.write(d.affine[entry_], c * D + a, slope * at.share[a] * (1 - at.share[a]));
        to_place[a] += slope * lanes.read(swarm_.affine, c * D + a) * (1 - 2 * at.share[a]);
      }
    }
    to_place = where_inside<T, D>(swarm_.box, place, to_place);
    for (int a = 0; a < D; ++a)
      lanes.write(d.positions[entry_], a, to_place[a] * swarm_.per_length[a]);
  }

  Swarm<T, D> swarm_;
  int entry_;
  std::vector<Pairs<T, D>> sums_;  // the components, then the centres
};

template <class T>
void scatter(Call& call) {
  const ParticleArgs<T> args(call);
  const Deposit<T> out{call.face_outputs<T>("velocity"),
                       call.output<T>("fill", call.field(kCentred)),
                       call.face_outputs<bool>("touched")};
  for_each_entry<Scatter, T>(args, [&](const auto& kernel) { kernel.forward(out); });
}

template <class T>
void scatter_adjoint(Call& call) {
  const ParticleArgs<T> args(call);
  const ScatterGradients<T> gradients{call.faces<T>("g_velocity"),
                                      call.input<T>("g_fill", call.field(kCentred)),
                                      args.gradient_outputs(call)};
  for_each_entry<Scatter, T>(args, [&](const auto& kernel) { kernel.backward(gradients); });
}

constexpr Signature kScatter{
    "Scatter", "positions: T, velocities: T, present: T, affine?: A * T, spacing: double",
    "velocity: D * T, fill: T, touched: D * bool"};
constexpr Signature kAdjoint{"ScatterAdjoint",
                             "positions, velocities, present, affine, spacing, g_velocity, g_fill",
                             "d_positions, d_velocities, d_affine", "", &kScatter};
SOLENOID_OP(kScatter, scatter);
SOLENOID_OP(kAdjoint, scatter_adjoint);

}  // namespace
}  // namespace solenoid::SOLENOID_ISA
