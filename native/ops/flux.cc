// One explicit stage of finite-volume advection and diffusion. Flux.java is the definition.
#include <algorithm>
#include <array>
#include <vector>

#include "cpu/flux/padded.h"
#include "runtime/op.h"

namespace solenoid::SOLENOID_ISA {
namespace {

// The result is `start` plus dt times the rate. Without `fields`, the velocity carries itself.
template <class T>
struct FluxArgs {
  Box box;
  int batch = 0;
  bool quick = false;
  std::array<double, 3> spacing{1, 1, 1};
  Components<const T> velocity;
  std::vector<int> staggers;
  std::vector<Batched<const T>> start;  // for the adjoint, the results' gradients
  std::vector<Batched<const T>> fields;
  Batched<const T> diffusivity, dt;
  std::vector<int> fixed;    // by field and side: whether it has a value there
  Batched<const T> outside;  // those values
};

// Every batch entry has its own arrays here, also where the input was shared.
template <class T>
struct FluxGradients {
  Components<T> velocity;
  Batched<T> diffusivity, outside, dt;
  std::vector<Batched<T>> fields;
};

// The faces of one field's control volumes across one axis. A face lies below the sample at its
// offset.
template <class T, bool Quick>
struct Faces {
  const T* values;
  const T* carriers;
  Index along;   // to the next sample on the axis
  Index behind;  // to the other of the two carriers whose mean crosses the face
  T per_length;
  T conductance;

  SOLENOID_INLINE Vec<T> sample(Index at, int by) const { return load(values + at + by * along); }
  SOLENOID_INLINE Vec<T> carrier(Index at) const {
    return (load(carriers + at) + load(carriers + at - behind)) * T{0.5};
  }
  SOLENOID_INLINE Vec<T> rise(Index at) const { return sample(at, 0) - sample(at, -1); }

  // QUICK takes an eighth of the second difference on the upwind side. Where nothing moves both
  // sides count, which gives the gradient the mean of both slopes.
  SOLENOID_INLINE static Vec<T> from_below(Vec<T> carrier) {
    return carrier > 0 ? splat<T>(0.125) : (carrier < 0 ? Vec<T>{} : splat<T>(0.0625));
  }

  SOLENOID_INLINE Vec<T> value(Index at) const {
    const Vec<T> mean = (sample(at, -1) + sample(at, 0)) * T{0.5};
    if constexpr (!Quick) return mean;
    const Vec<T> low = from_below(carrier(at));
    return mean - low * (rise(at) - rise(at - along)) -
           (T{0.125} - low) * (rise(at + along) - rise(at));
  }

  SOLENOID_INLINE Vec<T> flux(Index at) const {
    return carrier(at) * value(at) - conductance * rise(at);
  }

  // The derivative of the flux to the sample that lies `By` from its face.
  template <int By>
  SOLENOID_INLINE Vec<T> slope(Index at) const {
    const Vec<T> speed = carrier(at);
    const T diffusion = By == 0 ? -conductance : conductance;
    if constexpr (!Quick) return speed * T{0.5} + diffusion;
    const Vec<T> own = By < 0 ? from_below(speed) : T{0.125} - from_below(speed);
    return By == -2 || By == 1 ? -speed * own : speed * (T{0.375} + 3 * own) + diffusion;
  }
};

// One batch entry.
template <class T, int D, bool Quick>
class Transport {
 public:
  // The adjoint finds the gradient of each ghost too, from faces as far out again.
  Transport(const FluxArgs<T>& args, int entry, bool adjoint)
      : args_(args), entry_(entry), padding_(args.box, adjoint ? 2 * kReach : kReach) {
    for (int a = 0; a < D; ++a) carriers_[a] = padding_.pad({args.box, a, args.velocity[a][entry]});
  }

  void forward(const std::vector<Batched<T>>& results) const {
    for (int field = 0; field < static_cast<int>(results.size()); ++field) {
      Buffer<T> storage;
      const auto faces = faces_of(field, storage);
      const int stagger = args_.staggers[field];
      const Extent n = args_.box.extent(stagger);
      for_rows(n, [&](int, int j, int k) {
        const T* start = args_.start[field][entry_] + row_start(n, j, k);
        T* out = results[field][entry_] + row_start(n, j, k);
        // On a periodic axis the ghosts make the last face's rate the first one's.
        for_vectors<T>(n[0], [=, row = padding_.row(j, k), dt = *args_.dt[entry_]](
                                 int i, int count) SOLENOID_BODY {
          Vec<T> rate{};
#pragma GCC unroll 3
          for (const auto& axis : faces)
            rate += axis.per_length * (axis.flux(row + i) - axis.flux(row + i + axis.along));
          store(out + i, load(start + i, count) + dt * rate, count);
        });
      });
    }
  }

  void backward(const FluxGradients<T>& to) const {
    const auto clear = [&](const Batched<T>& array) {
      Chunks(static_cast<int>((array.stride + 1023) / 1024), 1024).each([&](int begin, int end) {
        std::fill(array[entry_] + Index{begin} * 1024,
                  array[entry_] + std::min(Index{end} * 1024, array.stride), T{0});
      });
    };
    std::for_each(to.velocity.begin(), to.velocity.begin() + D, clear);
    std::for_each(to.fields.begin(), to.fields.end(), clear);
    for (const auto& small : {to.diffusivity, to.outside, to.dt}) clear(small);
    for (int field = 0; field < static_cast<int>(args_.start.size()); ++field) {
      Buffer<T> storage;
      const auto faces = faces_of(field, storage);
      const Buffer<T> incoming =
          padding_.pad_gradient(args_.start[field][entry_], args_.staggers[field]);
      const auto add = [&](const Totals& totals) {
        *to.dt[entry_] += static_cast<T>(totals.dt);
        *to.diffusivity[entry_] += static_cast<T>(totals.diffusivity);
        for (int side = 0; side < 2 * D; ++side)
          to.outside[entry_][2 * D * field + side] += totals.sides[side];
      };
      // Rows within the cells add only to themselves. The others add to those, so they come after.
      const Extent& cells = args_.box.cells;
      const auto undo = [&](const Extent& n, int shift, int begin, int end) {
        Totals totals;
        std::vector<T> scratch((D + 1) * padding_.n[0]);
        walk_rows(begin, end, n[1], [&](int, int j, int k) {
          const Extent at{0, j - shift, D == 3 ? k - shift : 0};
          const bool inner = at[1] >= 0 && at[1] < cells[1] && at[2] >= 0 && at[2] < cells[2];
          if (inner == (shift == 0))
            row_adjoint(faces, incoming.get(), field, at, scratch.data(), to, totals);
        });
        return totals;
      };
      for (const Totals& totals :
           Chunks(cells).map([&](int begin, int end) { return undo(cells, 0, begin, end); }))
        add(totals);
      const Extent all{0, cells[1] + 1 + 2 * kReach, D == 3 ? cells[2] + 1 + 2 * kReach : 1};
      add(undo(all, kReach, 0, all[1] * all[2]));
    }
  }

 private:
  static constexpr int kReach = Quick ? 2 : 1;
  using Axes = std::array<Faces<T, Quick>, D>;

  struct Totals {
    double dt = 0;
    double diffusivity = 0;
    std::array<T, 6> sides{};
  };

  const int* fixed(int field) const { return &args_.fixed[2 * D * field]; }

  // A component without a side's value has the ghosts of its carrier, and needs no copy of its own.
  Axes faces_of(int field, Buffer<T>& storage) const {
    const int stagger = args_.staggers[field];
    const bool itself = args_.fields.empty();
    const bool shared = itself && std::count(fixed(field), fixed(field) + 2 * D, 0) == 2 * D;
    if (!shared) {
      const T* values = (itself ? args_.velocity[field] : args_.fields[field])[entry_];
      storage = padding_.pad(
          {args_.box, stagger, values, fixed(field), args_.outside[entry_] + 2 * D * field});
    }
    Axes faces;
    for (int a = 0; a < D; ++a) {
      faces[a] = {(shared ? carriers_[field] : storage).get(),
                  carriers_[a].get(),
                  padding_.stride[a],
                  stagger == kCentred ? 0 : padding_.stride[stagger],
                  static_cast<T>(1 / args_.spacing[a]),
                  static_cast<T>(*args_.diffusivity[entry_] / args_.spacing[a])};
    }
    return faces;
  }

  // Gathers the gradient of each value and each carrier of a row, ghosts included.
  void row_adjoint(const Axes faces, const T* g, int field, Extent at, T* scratch,
                   const FluxGradients<T>& to, Totals& totals) const {
    const Index first = padding_.row(at[1], at[2]) - kReach;
    const int count = args_.box.cells[0] + 1 + 2 * kReach;
    const Index room = padding_.n[0];
    const T dt = *args_.dt[entry_];
    Vec<T> to_dt{};
    Vec<T> to_diffusivity{};
    for (int i = 0; i < count; i += kLanes<T>) {
      const Index here = first + i;
      Vec<T> to_value{};
#pragma GCC unroll 3
      for (int a = 0; a < D; ++a) {
        const Faces<T, Quick>& axis = faces[a];
        // A face adds to the sample above it, and takes from the one below.
        const auto to_flux = [&](Index face) SOLENOID_BODY {
          return axis.per_length * (load(g + face) - load(g + face - axis.along));
        };
        const Index next = here + axis.along;
        const Vec<T> own = to_flux(here);
        to_value +=
            own * axis.template slope<0>(here) + to_flux(next) * axis.template slope<-1>(next);
        if constexpr (Quick) {
          to_value += to_flux(here - axis.along) * axis.template slope<1>(here - axis.along) +
                      to_flux(next + axis.along) * axis.template slope<-2>(next + axis.along);
        }
        const Vec<T> carried =
            own * axis.value(here) + to_flux(here + axis.behind) * axis.value(here + axis.behind);
        store(scratch + a * room + i, carried * (dt / 2));
        to_dt += own * axis.flux(here);
        to_diffusivity -= own * axis.rise(here) * axis.per_length;
      }
      store(scratch + D * room + i, to_value * dt);
    }
    totals.dt += total<T>(to_dt);
    totals.diffusivity += total<T>(to_diffusivity) * dt;
    at[0] = -kReach;
    for (int a = 0; a < D; ++a)
      GhostedField<T>(args_.box, a, to.velocity[a][entry_]).add(at, count, scratch + a * room);
    T* values = (args_.fields.empty() ? to.velocity[field] : to.fields[field])[entry_];
    GhostedField<T>(args_.box, args_.staggers[field], values, fixed(field), totals.sides.data())
        .add(at, count, scratch + D * room);
  }

  const FluxArgs<T>& args_;
  int entry_;
  Padding<T, D> padding_;
  std::array<Buffer<T>, D> carriers_;
};

// Calls body(transport) for each batch entry.
template <class T, class F>
void for_transports(const FluxArgs<T>& args, bool adjoint, const F& body) {
  for_entries(args.batch, volume(args.box.cells), [&](int entry) {
    if (args.box.dims == 2) {
      args.quick ? body(Transport<T, 2, true>(args, entry, adjoint))
                 : body(Transport<T, 2, false>(args, entry, adjoint));
    } else {
      args.quick ? body(Transport<T, 3, true>(args, entry, adjoint))
                 : body(Transport<T, 3, false>(args, entry, adjoint));
    }
  });
}

template <class T>
FluxArgs<T> read(Call& call, const char* start) {
  const std::vector<int>& staggers = call.attributes.staggers("staggers");
  FluxArgs<T> args{call.box,
                   call.batch(),
                   call.attributes.whole("quick") != 0,
                   call.spacing(),
                   call.faces<T>("velocity"),
                   staggers,
                   call.fields<T>(start, staggers),
                   call.fields<T>("fields", staggers),
                   call.input<T>("diffusivity", {}, Batch::kMayShare),
                   call.input<T>("dt", {}, Batch::kMayShare),
                   call.attributes.list("fixed"),
                   call.input<T>("outside", call.sides(staggers), Batch::kMayShare)};
  const std::vector<int> components = call.box.dims == 2 ? std::vector{0, 1} : std::vector{0, 1, 2};
  require(args.fixed.size() == staggers.size() * 2 * call.box.dims &&
              (!args.fields.empty() || staggers == components),
          "fluxes need a stagger and sides for each field");
  return args;
}

template <class T>
void flux(Call& call) {
  const FluxArgs<T> args = read<T>(call, "start");
  const auto results = call.field_outputs<T>("results", args.staggers);
  for_transports(args, false, [&](const auto& transport) { transport.forward(results); });
}

template <class T>
void flux_adjoint(Call& call) {
  const FluxArgs<T> args = read<T>(call, "g_results");
  const FluxGradients<T> gradients{
      call.face_outputs<T>("d_velocity"), call.output<T>("d_diffusivity", {}),
      call.output<T>("d_outside", call.sides(args.staggers)), call.output<T>("d_dt", {}),
      call.field_outputs<T>("d_fields", args.staggers)};
  for_transports(args, true, [&](const auto& transport) { transport.backward(gradients); });
}

constexpr Signature kFlux{"Flux",
                          "velocity: D * T, start: N * T, fields?: M * T, diffusivity: T, outside: "
                          "T, dt: T, spacing: double",
                          "results: N * T", "staggers: list(int), fixed: list(int), quick: int"};
constexpr Signature kAdjoint{"FluxAdjoint",
                             "velocity, fields, diffusivity, outside, dt, spacing, g_results",
                             "d_velocity, d_fields, d_diffusivity, d_outside, d_dt", "", &kFlux};
SOLENOID_OP(kFlux, flux);
SOLENOID_OP(kAdjoint, flux_adjoint);

}  // namespace
}  // namespace solenoid::SOLENOID_ISA
