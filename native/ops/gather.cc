// Grid to particle, and the particles' advection. Gather.java is the definition. A face's pair of
// values is the particles' change of velocity, and the velocity that carries them. Displacements
// are in cells, and velocities in cells a step.
#include <vector>

#include "cpu/liquid/swarm.h"
#include "runtime/op.h"

namespace solenoid::SOLENOID_ISA {
namespace {

template <class T>
struct GatherArgs : ParticleArgs<T> {
  std::array<bool, 6> open{};  // by side: x-, x+, y-, ...
  Batched<const T> dt, keep;
  Components<const T> before, after, carrier;
};

template <class T>
struct GatherGradients {
  ParticleArrays<const T> incoming;
  ParticleArrays<T> particles;
  Batched<T> dt;
  Components<T> after, carrier;
};

template <class T, int D>
class Gather {
 public:
  Gather(const GatherArgs<T>& args, int entry)
      : args_(args),
        swarm_(args, entry),
        entry_(entry),
        dt_(*args.dt[entry]),
        keep_(*args.keep[entry]),
        window_(swarm_.window(kReach)),
        flow_(face_pairs<T, D>(args.box, window_)) {
    for (int c = 0; c < D; ++c) {
      flow_[c].each([before = args.before[c][entry], after = args.after[c][entry],
                     carrier = args.carrier[c][entry], keep = keep_](Pair<T>& pair, Index at) {
        pair = {after[at] - keep * before[at], carrier[at]};
      });
      flow_[c].fill_ghosts();
      const double size = args.box.cells[c] * args.spacing[c];
      size_[c] = static_cast<T>(size);
      low_[c] = static_cast<T>(args.open[2 * c] ? 0 : kMargin * args.spacing[c]);
      high_[c] = static_cast<T>(args.open[2 * c + 1] ? size : size - kMargin * args.spacing[c]);
    }
  }

  void forward(const ParticleArrays<T>& out) const {
    swarm_.each([&](const Lanes<T>& lanes) {
      swarm_.affine == nullptr ? move<false>(lanes, out) : move<true>(lanes, out);
    });
  }

  void backward(const GatherGradients<T>& d) const {
    const std::vector<Pairs<T, D>> sums = face_pairs<T, D>(args_.box, window_);
    for (const auto& sum : sums) sum.clear();
    std::array<double, Swarm<T, D>::kMostSlabs> to_dt{};
    swarm_.each_in_slabs(kReach, [&](const Lanes<T>& lanes, int slab) {
      to_dt[slab] += total<T>(move_adjoint(lanes, d, sums));
    });
    *d.dt[entry_] = static_cast<T>(std::accumulate(to_dt.begin(), to_dt.end(), 0.0));
    for (int c = 0; c < D; ++c) {
      T* after = d.after[c][entry_];
      T* carrier = d.carrier[c][entry_];
      sums[c].fold_ghosts();
      sums[c].samples.clear(after);
      sums[c].samples.clear(carrier);
      sums[c].each([after, carrier](const Pair<T>& sum, Index at) {
        after[at] = sum.first;
        carrier[at] = sum.second;
      });
    }
  }

 private:
  using Displacement = Point<T, D>;
  static constexpr int kReach = kSubsteps + 2;  // one cell for the corners, and one for rounding

  struct Substep {
    Vec<T> share;
    Displacement from, middle;
  };

  // Where the particles end, before the walls confine them, and which are still present.
  struct End {
    Point<T, D> position;
    Vec<T> stays;
  };

  SOLENOID_INLINE static Displacement advanced(Displacement shift, const Displacement& speed,
                                               Vec<T> share) {
    for (int a = 0; a < D; ++a) shift[a] += speed[a] * share;
    return shift;
  }

  SOLENOID_INLINE static Point<T, D> reached(Point<T, D> start, const Displacement& shift) {
    for (int a = 0; a < D; ++a) start[a] += clamp<T>(shift[a], -kSubsteps, kSubsteps);
    return start;
  }

  Displacement velocity_at(const Point<T, D>& start, const Displacement& shift) const {
    const Footprints<T, D> all(swarm_.box, reached(start, shift));
    Displacement speed;
#pragma GCC unroll 3
    for (int c = 0; c < D; ++c) {
      const Footprint<T, D> at = all.on(c);
      speed[c] = at.jet(flow_[c].read(at).second)[0] * (dt_ * swarm_.per_length[c]);
    }
    return speed;
  }

  // Returns the whole displacement, and passes each substep to `note`.
  template <class F>
  SOLENOID_INLINE Displacement travel(const Point<T, D>& start, Displacement here,
                                      const F& note) const {
    Vec<T> fastest{};
    for (int a = 0; a < D; ++a) fastest = max(fastest, max(here[a], -here[a]));
    const Vec<T> substeps = -floor<T>(-clamp<T>(fastest, 1, kSubsteps));
    Displacement shift;
    for (int a = 0; a < D; ++a) shift[a] = Vec<T>{};
    for (int i = 0; any(substeps > static_cast<T>(i)); ++i) {
      const Vec<T> share = substeps > static_cast<T>(i) ? 1 / substeps : Vec<T>{};
      if (i > 0) here = velocity_at(start, shift);
      const Displacement middle = advanced(shift, here, share / 2);
      note(Substep{share, shift, middle});
      shift = advanced(shift, velocity_at(start, middle), share);
    }
    return shift;
  }

  SOLENOID_INLINE End end_of(const Lanes<T>& lanes, const Displacement& shift) const {
    const Vec<T> present = lanes.read(swarm_.present);
    End end;
    end.stays = present;
    for (int a = 0; a < D; ++a) {
      end.position[a] = lanes.read(swarm_.positions, a) + shift[a] * swarm_.spacing[a] * present;
      if (args_.open[2 * a]) end.stays = end.position[a] < 0 ? Vec<T>{} : end.stays;
      if (args_.open[2 * a + 1]) end.stays = end.position[a] > size_[a] ? Vec<T>{} : end.stays;
    }
    return end;
  }

  template <bool Affine>
  void move(const Lanes<T>& lanes, const ParticleArrays<T>& out) const {
    const Point<T, D> start = swarm_.place(lanes);
    const Footprints<T, D> all(swarm_.box, start);
    Point<T, D> velocity;
    Displacement here;
#pragma GCC unroll 3
    for (int c = 0; c < D; ++c) {
      const Footprint<T, D> at = all.on(c);
      const Pair<Corners<T, D>> corners = flow_[c].read(at);
      const Corners<T, D> change = at.jet(corners.first);
      velocity[c] = keep_ * lanes.read(swarm_.velocities, c) + change[0];
      for (int a = 0; a < D && Affine; ++a) {
        lanes.write(out.affine[entry_], c * D + a, change[1 << a] * swarm_.per_length[a]);
      }
      here[c] = at.jet(corners.second)[0] * (dt_ * swarm_.per_length[c]);
    }
    const End end = end_of(lanes, travel(start, here, [](const Substep&) {}));
    for (int a = 0; a < D; ++a) {
      const Vec<T> x = end.position[a];
      lanes.write(
          out.positions[entry_], a,
          swarm_.box.periodic[a] ? wrapped<T>(x, size_[a]) : clamp<T>(x, low_[a], high_[a]));
      lanes.write(out.velocities[entry_], a, velocity[a] * end.stays);
    }
    lanes.write(out.present[entry_], 0, end.stays);
  }

  // What the backward pass collects for a vector of particles.
  struct Collected {
    const std::vector<Pairs<T, D>>& sums;
    Point<T, D> start{};
    Vec<T> dt{};
  };

  // Takes the gradient to a velocity, divided by `share`, and returns that to the displacement.
  Displacement velocity_at_adjoint(const Point<T, D>& start, const Displacement& shift,
                                   const Displacement& g, Vec<T> share, Collected& to) const {
    const Point<T, D> place = reached(start, shift);
    const Footprints<T, D> all(swarm_.box, place);
    Displacement to_way{};
    for (int c = 0; c < D; ++c) {
      const Footprint<T, D> at = all.on(c);
      const Corners<T, D> jet = at.jet(flow_[c].read(at).second);
      const Vec<T> to_product = g[c] * share * swarm_.per_length[c];
      to.dt += to_product * jet[0];
      to.sums[c].add(at, {}, at.spread(to_product * dt_));
      for (int a = 0; a < D; ++a) to_way[a] += to_product * dt_ * jet[1 << a];
    }
    to_way = where_inside<T, D>(swarm_.box, place, to_way);
    for (int a = 0; a < D; ++a) {
      to.start[a] += to_way[a];
      to_way[a] = max(shift[a], -shift[a]) <= T{kSubsteps} ? to_way[a] : Vec<T>{};
    }
    return to_way;
  }

  void change_adjoint(const Lanes<T>& lanes, const Point<T, D>& start, Vec<T> stays,
                      const GatherGradients<T>& d, Collected& to) const {
    const Footprints<T, D> all(swarm_.box, start);
    Point<T, D> to_place{};
    for (int c = 0; c < D; ++c) {
      const Footprint<T, D> at = all.on(c);
      Corners<T, D> g{stays * lanes.read_once(d.incoming.velocities[entry_], c)};
      lanes.write(d.particles.velocities[entry_], c, keep_ * g[0]);
      for (int a = 0; a < D && swarm_.affine != nullptr; ++a) {
        g[1 << a] = lanes.read_once(d.incoming.affine[entry_], c * D + a) * swarm_.per_length[a];
        lanes.write(d.particles.affine[entry_], c * D + a, Vec<T>{});
      }
      add_slopes<T, D>(g, at.jet(flow_[c].read(at).first), to_place);
      to.sums[c].add(at, at.jet_adjoint(g), {});
    }
    to.start = advanced(to.start, where_inside<T, D>(swarm_.box, start, to_place), splat<T>(1));
  }

  // Returns the gradient to dt.
  Vec<T> move_adjoint(const Lanes<T>& lanes, const GatherGradients<T>& d,
                      const std::vector<Pairs<T, D>>& sums) const {
    const Point<T, D> start = swarm_.place(lanes);
    std::array<Substep, kSubsteps> substeps{};
    int count = 0;
    const End end = end_of(lanes, travel(start, velocity_at(start, {}),
                                         [&](const Substep& s) { substeps[count++] = s; }));
    Point<T, D> to_position;
    Displacement to_way;
    for (int a = 0; a < D; ++a) {
      const Vec<T> x = end.position[a];
      to_position[a] = lanes.read_once(d.incoming.positions[entry_], a);
      if (!swarm_.box.periodic[a])
        to_position[a] = clamp<T>(x, low_[a], high_[a]) == x ? to_position[a] : Vec<T>{};
      to_way[a] = to_position[a] * swarm_.spacing[a] * lanes.read(swarm_.present);
    }
    Collected to{sums};
    while (count-- > 0) {
      const Substep& s = substeps[count];
      const Displacement to_middle = velocity_at_adjoint(start, s.middle, to_way, s.share, to);
      const Displacement to_from = velocity_at_adjoint(start, s.from, to_middle, s.share / 2, to);
      for (int a = 0; a < D; ++a) to_way[a] += to_middle[a] + to_from[a];
    }
    change_adjoint(lanes, start, end.stays, d, to);
    for (int a = 0; a < D; ++a) {
      lanes.write(d.particles.positions[entry_], a,
                  to_position[a] + to.start[a] * swarm_.per_length[a]);
    }
    return to.dt;
  }

  const GatherArgs<T>& args_;
  Swarm<T, D> swarm_;
  int entry_;
  T dt_;
  T keep_;
  Window window_;
  std::vector<Pairs<T, D>> flow_;
  std::array<T, D> size_, low_, high_;
};

template <class T>
GatherArgs<T> read(Call& call) {
  return {ParticleArgs<T>(call),
          call.attributes.bits<6>("open"),
          call.input<T>("dt", {}, Batch::kMayShare),
          call.input<T>("keep", {}, Batch::kMayShare),
          call.faces<T>("before"),
          call.faces<T>("after"),
          call.faces<T>("carrier")};
}

template <class T>
void gather(Call& call) {
  const GatherArgs<T> args = read<T>(call);
  const ParticleArrays<T> out{call.output<T>("new_positions", args.vectors()),
                              call.output<T>("new_velocities", args.vectors()),
                              call.output<T>("new_present", {1, args.count}),
                              call.output<T>("new_affine", args.matrices())};
  for_each_entry<Gather, T>(args, [&](const auto& kernel) { kernel.forward(out); });
}

template <class T>
void gather_adjoint(Call& call) {
  const GatherArgs<T> args = read<T>(call);
  const GatherGradients<T> gradients{{call.input<T>("g_new_positions", args.vectors()),
                                      call.input<T>("g_new_velocities", args.vectors()),
                                      {},
                                      call.input<T>("g_new_affine", args.matrices())},
                                     args.gradient_outputs(call),
                                     call.output<T>("d_dt", {}),
                                     call.face_outputs<T>("d_after"),
                                     call.face_outputs<T>("d_carrier")};
  for_each_entry<Gather, T>(args, [&](const auto& kernel) { kernel.backward(gradients); });
}

constexpr Signature kGather{
    "Gather",
    "positions: T, velocities: T, present: T, affine?: A * T, spacing: double, dt: T, keep: T,"
    "before: D * T, after: D * T, carrier: D * T",
    "new_positions: T, new_velocities: T, new_present: T, new_affine?: A * T", "open: list(int)"};
constexpr Signature kAdjoint{
    "GatherAdjoint",
    "positions, velocities, present, affine, spacing, dt, keep, before, after, carrier,"
    "g_new_positions, g_new_velocities, g_new_affine",
    "d_positions, d_velocities, d_affine, d_dt, d_after, d_carrier", "", &kGather};
SOLENOID_OP(kGather, gather);
SOLENOID_OP(kAdjoint, gather_adjoint);

}  // namespace
}  // namespace solenoid::SOLENOID_ISA
