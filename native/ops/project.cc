// Divergence, solve and gradient in one op. Project.java is the definition.
//
// With M the mask of open faces times their weights, if any, and doubled at outlets, C either the
// plain mask or (on a driven axis) the identity, s the source and S the solve:
//   forward:  q = S (div(C u) - s)        u' = C u - M grad q     p = q / dt
//   adjoint:  q = S (div(M g) + gp / dt)  g' = C (g - grad q)
#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <mutex>
#include <optional>
#include <vector>

#include "cpu/pressure/solve.h"
#include "runtime/device.h"
#include "runtime/op.h"
#include "runtime/poisson.h"

namespace solenoid::SOLENOID_ISA {
namespace {

template <class T>
struct ProjectOutputs {
  Components<T> velocity;
  Batched<T> pressure;  // from the adjoint only if there are weights: its solution
};

// The adjoint reads gradients where the projection writes values, and the reverse.
template <class T>
struct ProjectArgs {
  SystemArgs<T> system;
  bool adjoint = false;
  T roundings = 0;               // of the flux, below which a divergence counts as 0
  std::array<bool, 3> driven{};  // blocked faces hold a velocity to keep; otherwise they become 0
  Batched<const T> dt;
  Components<const T> velocity_in;
  Batched<const T> pressure_in;  // the guess, or the pressure's gradient; without data if 0
  Batched<const T> source;       // the divergence to leave, with weights only; without data if 0
  // Allocates at its first call, so that the outputs can take over the solver's scratch memory.
  std::function<const ProjectOutputs<T>&()> outputs;
  // If set, solves in place of the CPU's methods.
  std::function<std::vector<Outcome>(const SolveArgs<T>&)> elsewhere;
};

template <class T, int D>
class Projection {
 public:
  Projection(const ProjectArgs<T>& args, int entry)
      : args_(args),
        box_(args.system.box),
        layout_(box_.cells, box_.periodic),
        entry_(entry),
        dt_(*args.dt[entry]) {}

  // With weights, the forward pass may zero a divergence at round-off level, and subtracts the
  // source.
  void divergence(T* row, int j, int k) const {
    if (!weighted())
      return args_.adjoint ? divergence<false, true>(row, j, k)
                           : divergence<false, false>(row, j, k);
    args_.adjoint ? divergence<true, true>(row, j, k) : divergence<true, false>(row, j, k);
  }

  void finish(const Solution<T>& q) const {
    const ProjectOutputs<T>& out = args_.outputs();
    for_rows(box_.cells, [&](int row, int j, int k) {
      if (!args_.adjoint || weighted()) {
        keep_fluid(flags({0, j, k}), box_.cells[0], q.values.get() + layout_.start(row),
                   args_.adjoint ? q.factor : q.factor / dt_,
                   out.pressure[entry_] + row_start(box_.cells, j, k));
      }
#pragma GCC unroll 3
      for (int a = 0; a < D; ++a) {
        Extent at{0, j, k};
        do {
          subtract_gradient(q, a, at, out.velocity[a][entry_]);
        } while (a > 0 && ++at[a] == box_.cells[a]);
      }
    });
  }

 private:
  bool weighted() const { return args_.system.weights[0].data != nullptr; }

  // Null if there are none.
  const T* weights(int a, const Extent& at) const {
    return weighted()
               ? args_.system.weights[a][entry_] + row_start(box_.extent(a), at[1], at[2]) + at[0]
               : nullptr;
  }

  template <bool Weighted, bool Adjoint>
  void divergence(T* row, int j, int k) const {
    struct Side {
      const T* faces;
      const T* weights;
      const std::uint8_t* beyond;
    };
    std::array<std::array<Side, 2>, D> sides;
    std::array<T, D> factor;
    std::array<int, D> always;
#pragma GCC unroll 3
    for (int a = 0; a < D; ++a) {
      Extent at{0, j, k};
      const std::uint8_t* own = flags(at);
      sides[a][0] = {faces(a, at, 2 * a), weights(a, at), own - box_.mask_stride(a)};
      ++at[a];
      sides[a][1] = {a == 0 ? sides[a][0].faces + 1 : faces(a, at, 2 * a + 1), weights(a, at),
                     own + box_.mask_stride(a)};
      factor[a] = static_cast<T>(1 / args_.system.spacing[a]);
      always[a] = args_.driven[a] && !Adjoint ? 1 : 0;
    }
    const Batched<const T> extras = Adjoint ? args_.pressure_in : args_.source;
    const T* extra =
        extras.data == nullptr ? nullptr : extras[entry_] + row_start(box_.cells, j, k);
    const T noise = args_.roundings * std::numeric_limits<T>::epsilon();
    const T extra_factor = Adjoint ? 1 / dt_ : -1;
    for_vectors<T>(box_.cells[0], [=](int i, int count) SOLENOID_BODY {
      Vec<T> sum{};
      Vec<T> flow{};
#pragma GCC unroll 3
      for (int a = 0; a < D; ++a) {
        const auto through = [&](const Side& side) SOLENOID_BODY {
          Vec<T> value = load(side.faces + i, count);
          if constexpr (Weighted && Adjoint) value *= load(side.weights + i, count);
          const Mask<T> beyond = load_flags<T>(side.beyond + i, count);
          if constexpr (Adjoint) value = beyond == kOutlet ? 2 * value : value;
          return (beyond | always[a]) != kSolid ? value : Vec<T>{};
        };
        const Vec<T> in = through(sides[a][0]);
        const Vec<T> out = through(sides[a][1]);
        sum += factor[a] * (out - in);
        flow += factor[a] * (max(in, -in) + max(out, -out));
      }
      if constexpr (Weighted && !Adjoint) sum = max(sum, -sum) < noise * flow ? Vec<T>{} : sum;
      store(row + i, extra == nullptr ? sum : sum + extra_factor * load(extra + i, count), count);
    });
  }

  // A row of faces. On a periodic axis the last face is the first: forward it is ignored, and in
  // the adjoint the two gradients add. Such a row is joined in a buffer, one for each `slot`.
  SOLENOID_INLINE const T* faces(int a, const Extent& at, int slot) const {
    const T* row = args_.velocity_in[a][entry_] + row_start(box_.extent(a), at[1], at[2]);
    const int last = box_.cells[a];
    if (!box_.periodic[a] || (at[a] != 0 && at[a] != last)) return row;
    return a == 0 && !args_.adjoint && row[0] == row[last] ? row : join_seam(a, at, slot);
  }

  const T* join_seam(int a, Extent at, int slot) const {
    const Extent extent = box_.extent(a);
    const int last = box_.cells[a];
    const auto row = [&](int along) {
      if (a > 0) at[a] = along;
      return args_.velocity_in[a][entry_] + row_start(extent, at[1], at[2]);
    };
    thread_local std::array<std::vector<T>, 6> buffers;
    std::vector<T>& joined = buffers[slot];
    joined.assign(row(0), row(0) + extent[0]);
    if (a == 0) {
      joined[0] = joined[last] = joined[0] + (args_.adjoint ? joined[last] : 0);
    } else if (args_.adjoint) {
      const T* repeat = row(last);
      for (int i = 0; i < extent[0]; ++i) joined[i] += repeat[i];
    }
    return joined.data();
  }

  const std::uint8_t* flags(const Extent& at) const {
    return args_.system.flags[entry_] + box_.mask_row(at[1], at[2]);
  }

  SOLENOID_INLINE void subtract_gradient(const Solution<T>& q, int a, const Extent& at,
                                         T* component) const {
    const Extent extent = box_.extent(a);
    const int n = extent[0];
    T* __restrict out = component + row_start(extent, at[1], at[2]);
    const bool repeats = box_.periodic[a] && args_.adjoint;
    if (repeats && at[a] == box_.cells[a]) return void(std::fill_n(out, n, T{0}));
    const auto solution = [&](int step) {
      Extent cell = at;
      if (a > 0) cell[a] = inside(at[a] + step, box_.cells[a], box_.periodic[a]);
      return q.values.get() + layout_.start(layout_.row(cell[1], cell[2])) + (a == 0 ? step : 0);
    };
    const T* __restrict in = faces(a, at, 0);
    const T* __restrict low = solution(-1);
    const T* __restrict high = solution(0);
    const std::uint8_t* __restrict after = flags(at);
    const std::uint8_t* __restrict before = after - box_.mask_stride(a);
    const T factor = static_cast<T>(q.factor / args_.system.spacing[a]);
    const T blocked_factor = args_.adjoint ? factor : 0;
    const T outlet_factor = args_.adjoint ? factor : 2 * factor;
    const T* __restrict weight = args_.adjoint ? nullptr : weights(a, at);
    const int driven = args_.driven[a] ? 1 : 0;
    for_vectors<T>(n, [=](int i, int count) SOLENOID_BODY {
      const Mask<T> below = load_flags<T>(before + i, count);
      const Mask<T> above = load_flags<T>(after + i, count);
      Vec<T> rise = (above == kFluid ? load(high + i, count) : Vec<T>{}) -
                    (below == kFluid ? load(low + i, count) : Vec<T>{});
      if (weight != nullptr) rise *= load(weight + i, count);
      const Mask<T> open = min(below, above);
      const Vec<T> open_factor =
          max(below, above) == kOutlet ? splat(outlet_factor) : splat(factor);
      const Vec<T> value =
          load(in + i, count) - (open != kSolid ? open_factor : splat(blocked_factor)) * rise;
      store(out + i, (open | driven) != kSolid ? value : Vec<T>{}, count);
    });
    if (a == 0 && box_.periodic[0]) out[n - 1] = repeats ? 0 : out[0];
  }

  const ProjectArgs<T>& args_;
  const Box& box_;
  Layout<T> layout_;
  int entry_;
  T dt_;
};

// Hands the whole batch to another solver, as plain arrays.
template <class T, int D>
std::vector<Outcome> project_elsewhere(const ProjectArgs<T>& args, Batched<const T> guess) {
  const Box& box = args.system.box;
  const Extent& n = box.cells;
  const Index cells = volume(n);
  const PinnedBuffer storage(2 * cells * args.system.batch * sizeof(T));
  const Batched<T> rhs{reinterpret_cast<T*>(storage.get()), cells};
  const Batched<T> q{rhs[args.system.batch], cells};
  for_entries(args.system.batch, cells, [&](int entry) {
    const Projection<T, D> projection(args, entry);
    for_rows(n, [&](int, int j, int k) {
      const Index at = row_start(n, j, k);
      projection.divergence(rhs[entry] + at, j, k);
      if (guess.data == nullptr) return;
      keep_fluid(args.system.flags[entry] + box.mask_row(j, k), n[0], guess[entry] + at,
                 *args.dt[entry], q[entry] + at);
    });
  });
  auto outcomes = args.elsewhere(
      {args.system, {rhs.data, cells}, {guess.data == nullptr ? nullptr : q.data, cells}, q});
  const Layout<T> layout(n, box.periodic);
  for_entries(args.system.batch, cells, [&](int entry) {
    const Solution<T> solution{{}, fresh_vector(layout)};
    for_rows(n, [&](int row, int j, int k) {
      read_row<T>(layout, args.system.flags[entry] + box.mask_row(j, k),
                  q[entry] + row_start(n, j, k), 1, solution.values.get() + layout.start(row));
      layout.wrap(solution.values.get(), row);
    });
    Projection<T, D>(args, entry).finish(solution);
  });
  return outcomes;
}

template <class T, int D>
std::vector<Outcome> project_batch(const ProjectArgs<T>& args) {
  const Batched<const T> guess = args.adjoint ? Batched<const T>{} : args.pressure_in;
  if (args.elsewhere) return project_elsewhere<T, D>(args, guess);
  return solve_each<T, D>(
      args.system,
      [&](int entry, T* row, int j, int k) { Projection<T, D>(args, entry).divergence(row, j, k); },
      guess, [&](int entry) { return *args.dt[entry]; },
      [&](int entry, const Solution<T>& q) { Projection<T, D>(args, entry).finish(q); });
}

template <class T>
void run(Call& call, bool adjoint) {
  const Dims cells = call.field(kCentred);
  ProjectArgs<T> args;
  args.system = read_system<T>(call, 0, adjoint);
  args.adjoint = adjoint;
  args.roundings = static_cast<T>(call.attributes.whole("roundings"));
  args.driven = call.attributes.bits<3>("driven");
  args.dt = call.input<T>("dt", {}, Batch::kMayShare);
  args.velocity_in = call.faces<T>(adjoint ? "g_projected" : "velocity");
  args.pressure_in = call.input<T>(adjoint ? "g_pressure" : "guess", cells);
  if (!adjoint) args.source = call.input<T>("source", cells);
  if (call.attributes.whole("layout") != kNone) {
    args.elsewhere = [&](const SolveArgs<T>& solve) { return solve_on_device(call, solve); };
  }

  const bool weighted = args.system.weights[0].data != nullptr;
  std::mutex mutex;
  std::optional<ProjectOutputs<T>> outputs;
  args.outputs = [&]() -> const ProjectOutputs<T>& {
    const std::lock_guard<std::mutex> lock(mutex);
    if (!outputs) {
      outputs = {call.face_outputs<T>(adjoint ? "d_velocity" : "projected"),
                 call.output<T>(adjoint ? "solution" : "pressure",
                                adjoint && !weighted ? Dims{0} : cells)};
    }
    return *outputs;
  };
  const auto outcomes = (call.box.dims == 2 ? project_batch<T, 2> : project_batch<T, 3>)(args);
  args.outputs();
  report(call, args.system, outcomes);
}

template <class T>
void project(Call& call) {
  run<T>(call, false);
}

template <class T>
void project_adjoint(Call& call) {
  run<T>(call, true);
}

constexpr Signature kProject{"Project",
                             "velocity: D * T, guess?: G * T, dt: T, flags: uint8, spacing: "
                             "double, weights?: W * T, source?: S * T",
                             "projected: D * T, pressure: T, iterations: int32, residual: T",
                             "driven: list(int), roundings: int," SOLENOID_SOLVER_ATTRIBUTES};
constexpr Signature kAdjoint{
    "ProjectAdjoint", "g_projected, g_pressure?: P * T, dt, flags, spacing, weights",
    "d_velocity, solution: T, iterations: int32, residual: T", "", &kProject};
SOLENOID_OP(kProject, project);
SOLENOID_OP(kAdjoint, project_adjoint);

}  // namespace
}  // namespace solenoid::SOLENOID_ISA
