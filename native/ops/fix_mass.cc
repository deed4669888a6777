// Restores a scalar's total after advection, within its bounds. FixMass.java is the definition, and
// has the equations. The adjoint repeats the passes, so the forward pass stores nothing for it.
#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "cpu/memory.h"
#include "cpu/rows.h"
#include "runtime/op.h"

namespace solenoid::SOLENOID_ISA {
namespace {

template <class T>
struct FixArgs {
  Box box;
  int batch;
  std::array<bool, 6> passable;
  Batched<const T> before, after;
  Components<const T> velocity;
  Batched<const T> step;
  SideInputs<T> sides;
  Batched<const std::uint8_t> flags;
};

template <class T>
struct FixGradients {
  Batched<const T> incoming;
  Batched<T> before, after;
  Components<T> velocity;
  Batched<T> step, outside;
};

// A vector of cells of two fields q and g, and the same at a neighbour.
template <class T>
struct Pair {
  Vec<T> q, g;
};

template <class T, int D>
class Fixer {
 public:
  Fixer(const FixArgs<T>& args, int entry)
      : args_(args), box_(args.box), entry_(entry), before_(args.before[entry]) {}

  void forward(const Batched<T>& out) const {
    T* result = out[entry_];
    Buffer<T> spare;
    const T* field = args_.after[entry_];
    Budget budget = measure();
    for (int pass = 0; pass < kFixerPasses; ++pass) {
      correct(field, budget.share(), result);
      if (!budget.saturated() || pass + 1 == kFixerPasses) return;
      if (pass == 0) spare = Buffer<T>(size());
      field = spare.get();
      std::copy_n(result, size(), spare.get());
      budget = next(budget, field);
    }
  }

  void backward(const FixGradients<T>& d) const {
    std::vector<Budget> budgets{measure()};
    std::vector<const T*> fields{args_.after[entry_]};
    std::vector<Buffer<T>> storage;
    while (budgets.back().saturated() && budgets.size() < kFixerPasses) {
      T* field = storage.emplace_back(size()).get();
      correct(fields.back(), budgets.back().share(), field);
      fields.push_back(field);
      budgets.push_back(next(budgets.back(), field));
    }
    // The two results take turns, so that the first pass lands in d.after.
    const T* g = d.incoming[entry_];
    double to_error = 0;
    for (int pass = static_cast<int>(budgets.size()) - 1; pass >= 0; --pass) {
      T* to = (pass % 2 == 0 ? d.after : d.before)[entry_];
      to_error = correction_adjoint(fields[pass], budgets[pass], g, to_error, to);
      g = to;
    }
    measure_adjoint(budgets[0], to_error, d);
  }

 private:
  using Sums = std::array<Vec<T>, 2>;
  static constexpr T kLink = T{1} / (4 * D);

  struct Budget {
    double error;     // of the total, in units of a cell
    double capacity;  // the most that one pass can change it
    double mean = 0;  // of the field before, over its fluid cells
    double cells = 1;

    bool saturated() const { return capacity > 0 && std::abs(error) > capacity; }
    double share() const { return capacity > 0 ? std::clamp(error / capacity, -1.0, 1.0) : 0; }
  };

  Index size() const { return volume(box_.cells); }
  SOLENOID_INLINE static Vec<T> magnitude(Vec<T> x) { return max(x, -x); }
  static double sign(double x) { return x > 0 ? 1 : (x < 0 ? -1 : 0); }

  // Calls body(offset, count, fluid, own values, links, sums) for each vector of cells, where
  // links(f) calls f(neighbour's values, whether both are fluid) for each side. Returns the sums.
  template <class F>
  std::array<double, 2> sweep(const T* q, const T* g, const F& body) const {
    const Extent& n = box_.cells;
    std::array<double, 2> sums{};
    for (const auto& part : Chunks(n).map([&](int begin, int end) {
           std::array<double, 2> own{};
           walk_rows(begin, end, n[1],
                     [&](int, int j, int k) { sweep_row(q, g, j, k, body, own); });
           return own;
         })) {
      for (int s = 0; s < 2; ++s) sums[s] += part[s];
    }
    return sums;
  }

  template <class F>
  SOLENOID_INLINE void sweep_row(const T* q, const T* g, int j, int k, const F& body,
                                 std::array<double, 2>& totals) const {
    const Extent& n = box_.cells;
    const Index row = row_start(n, j, k);
    const std::uint8_t* flags = args_.flags[entry_] + box_.mask_row(j, k);
    std::array<Index, 2 * D> rows;
    for (int side = 2; side < 2 * D; ++side) {
      Extent at{0, j, k};
      at[side / 2] =
          inside(at[side / 2] + 2 * (side % 2) - 1, n[side / 2], box_.periodic[side / 2]);
      rows[side] = row_start(n, at[1], at[2]);
    }
    Sums sums{};
    for (int i = 0; i < n[0]; i += kLanes<T>) {
      const int count = std::min(kLanes<T>, n[0] - i);
      const Mask<T> fluid = load_flags<T>(flags + i, count) == kFluid;
      const auto beside = [&](const T* field, int side) SOLENOID_BODY {
        if (side >= 2) return load(field + rows[side] + i, count);
        return shifted(field + row, i + 2 * side - 1, count);
      };
      const auto links = [&](const auto& visit) SOLENOID_BODY {
#pragma GCC unroll 6
        for (int side = 0; side < 2 * D; ++side) {
          const Index step = (2 * (side % 2) - 1) * box_.mask_stride(side / 2);
          visit(Pair<T>{beside(q, side), beside(g, side)},
                fluid & (load_flags<T>(flags + i + step, count) == kFluid));
        }
      };
      body(row + i, count, fluid, Pair<T>{load(q + row + i, count), load(g + row + i, count)},
           links, sums);
    }
    for (int s = 0; s < 2; ++s) totals[s] += total<T>(sums[s]);
  }

  // Values of a row from `first` on, which may reach one beyond either end. There they wrap.
  SOLENOID_INLINE Vec<T> shifted(const T* row, int first, int count) const {
    const int n = box_.cells[0];
    if (first >= 0 && first + count <= n) return load(row + first, count);
    if (first >= 0) {
      const Vec<T> own = load(row + first - 1, count);
      const Vec<T> values = shuffle<T>(own, own, [](int i) { return i + 1; });
      return lane_numbers<T>() == static_cast<T>(count - 1) ? splat(row[0]) : values;
    }
    return shuffle<T>(splat(row[n - 1]), load(row, count), [](int i) { return kLanes<T> + i - 1; });
  }

  // The sum of q - g over the fluid, and q's capacity.
  std::array<double, 2> change_and_capacity(const T* q, const T* g) const {
    return sweep(q, g,
                 [](Index, int, Mask<T> fluid, Pair<T> own, const auto& links, Sums& sums)
                     SOLENOID_BODY {
                       sums[0] += fluid ? own.q - own.g : Vec<T>{};
                       links([&](Pair<T> other, Mask<T> linked) SOLENOID_BODY {
                         sums[1] += linked ? kLink * magnitude(own.q - other.q) : Vec<T>{};
                       });
                     });
  }

  Budget next(const Budget& last, const T* field) const {
    return {last.error - last.share() * last.capacity, change_and_capacity(field, field)[1]};
  }

  Budget measure() const {
    const auto [change, capacity] = change_and_capacity(args_.after[entry_], before_);
    Budget budget{change, capacity};
    if (std::count(args_.passable.begin(), args_.passable.end(), true) == 0) return budget;
    const auto [sum, cells] =
        sweep(before_, before_,
              [](Index, int, Mask<T> fluid, Pair<T> own, const auto&, Sums& sums) SOLENOID_BODY {
                sums[0] += fluid ? own.q : Vec<T>{};
                sums[1] += fluid ? splat<T>(1) : Vec<T>{};
              });
    budget.cells = std::max(cells, 1.0);
    budget.mean = sum / budget.cells;
    for_outflow(
        [&](const Outflow& part) { budget.error += part.courant * (part.value - budget.mean); });
    return budget;
  }

  // A value that leaves through a face over a share of the step.
  struct Outflow {
    int side;
    Index face;
    Index cell;   // -1 for the side's own value
    Index place;  // of that value
    double value;
    double courant;  // the cells that it fills
    bool last;       // whether the flux ends in this cell, so that more flux takes more of it
  };

  // Visits what crosses each face of the passable sides: the cells within the Courant number.
  template <class F>
  void for_outflow(const F& visit) const {
    const SideValues<const T> sides = args_.sides.of(entry_, 0);
    for (int side = 0; side < 2 * D; ++side) {
      if (!args_.passable[side]) continue;
      const int a = side / 2;
      const bool high = side % 2 == 1;
      Extent plane = box_.cells;
      plane[a] = 1;
      for (Index p = 0; p < volume(plane); ++p) {
        Extent at{static_cast<int>(p % plane[0]), static_cast<int>(p / plane[0] % plane[1]),
                  static_cast<int>(p / plane[0] / plane[1])};
        at[a] = high ? box_.cells[a] : 0;
        const Index face = row_start(box_.extent(a), at[1], at[2]) + at[0];
        const Index place = sides.place(side, at);
        double left = args_.velocity[a][entry_][face] * args_.step[entry_][a] * (high ? 1 : -1);
        for (int depth = 0; depth < box_.cells[a]; ++depth, --left) {
          at[a] = high ? box_.cells[a] - 1 - depth : depth;
          const bool fluid = args_.flags[entry_][box_.mask_row(at[1], at[2]) + at[0]] == kFluid;
          const bool given = sides.holds(place);
          const bool last = given || !(left > 1) || depth + 1 == box_.cells[a];
          const Index cell = given ? -1 : row_start(box_.cells, at[1], at[2]) + at[0];
          if (fluid)
            visit(Outflow{side, face, cell, place, given ? sides.values[place] : before_[cell],
                          last ? left : 1, last});
          if (last) break;
        }
      }
    }
  }

  void correct(const T* field, double share, T* result) const {
    const T direction = static_cast<T>(sign(share));
    const T weight = static_cast<T>(2 * std::abs(share)) * kLink;
    sweep(field, field,
          [=](Index at, int count, Mask<T>, Pair<T> own, const auto& links, Sums&) SOLENOID_BODY {
            Vec<T> change{};
            links([&](Pair<T> other, Mask<T> linked) SOLENOID_BODY {
              const Vec<T> rise = own.q - other.q;
              change += (linked & (direction * rise > 0)) ? rise : Vec<T>{};
            });
            store(result + at, own.q - weight * change, count);
          });
  }

  // Takes the gradients to a pass's result and to the error that it left. Writes the gradient to
  // its field, and returns that to its error.
  double correction_adjoint(const T* field, const Budget& budget, const T* g, double to_left,
                            T* to_field) const {
    const double share = budget.share();
    double to_error = to_left;
    double to_capacity = -share * to_left;
    if (!budget.saturated() && budget.capacity > 0) {
      const auto [spread, smooth] =
          sweep(field, g,
                [](Index, int, Mask<T>, Pair<T> own, const auto& links, Sums& sums) SOLENOID_BODY {
                  links([&](Pair<T> other, Mask<T> linked) SOLENOID_BODY {
                    const Vec<T> rise = linked ? own.q - other.q : Vec<T>{};
                    sums[0] += own.g * magnitude(rise);
                    sums[1] += own.g * rise;
                  });
                });
      to_error = -kLink * (spread + sign(share) * smooth) / budget.capacity;
      to_capacity = -share * to_error;
    }
    const T signed_share = static_cast<T>(share) * kLink;
    const T size = std::abs(signed_share);
    const T widening = static_cast<T>(2 * to_capacity) * kLink;
    sweep(field, g,
          [=](Index at, int count, Mask<T>, Pair<T> own, const auto& links, Sums&) SOLENOID_BODY {
            Vec<T> sum = own.g;
            links([&](Pair<T> other, Mask<T> linked) SOLENOID_BODY {
              const Vec<T> weight = widening - signed_share * (own.g + other.g);
              const Vec<T> sloped =
                  own.q > other.q ? weight : (own.q < other.q ? -weight : Vec<T>{});
              sum += linked ? sloped - size * (own.g - other.g) : Vec<T>{};
            });
            store(to_field + at, sum, count);
          });
    return to_error;
  }

  void measure_adjoint(const Budget& budget, double to_error, const FixGradients<T>& d) const {
    for (int a = 0; a < D; ++a) std::fill_n(d.velocity[a][entry_], volume(box_.extent(a)), T{0});
    std::fill_n(d.step[entry_], D, T{0});
    std::fill_n(d.outside[entry_], d.outside.stride, T{0});
    double net = 0;
    for_outflow([&](const Outflow& part) { net += part.courant; });
    T* to_before = d.before[entry_];
    T* to_after = d.after[entry_];
    const T gain = static_cast<T>(to_error);
    const T loss = static_cast<T>(-to_error * (1 + net / budget.cells));
    sweep(to_after, to_after,
          [=](Index at, int count, Mask<T> fluid, Pair<T> own, const auto&, Sums&) SOLENOID_BODY {
            store(to_after + at, fluid ? own.q + gain : own.q, count);
            store(to_before + at, fluid ? splat(loss) : Vec<T>{}, count);
          });
    for_outflow([&](const Outflow& part) {
      (part.cell < 0 ? d.outside[entry_][part.place] : to_before[part.cell]) +=
          static_cast<T>(to_error * part.courant);
      if (!part.last) return;
      const int a = part.side / 2;
      const T to_courant =
          static_cast<T>(to_error * (part.value - budget.mean) * (part.side % 2 == 1 ? 1 : -1));
      d.velocity[a][entry_][part.face] += to_courant * args_.step[entry_][a];
      d.step[entry_][a] += to_courant * args_.velocity[a][entry_][part.face];
    });
  }

  const FixArgs<T>& args_;
  const Box& box_;
  int entry_;
  const T* before_;
};

template <class T>
FixArgs<T> read(Call& call) {
  const Dims cells = call.field(kCentred);

  return {call.box,
          call.batch(),
          call.attributes.bits<6>("passable"),
          call.input<T>("before", cells),
          call.input<T>("after", cells),
          call.faces<T>("velocity"),
          call.input<T>("step", {call.box.dims}, Batch::kMayShare),
          call.sides<T>(1),
          call.flags()};
}

template <class T>
void fix_mass(Call& call) {
  const FixArgs<T> args = read<T>(call);
  const Batched<T> result = call.output<T>("result", call.field(kCentred));
  for_each_entry<Fixer, T>(args, [&](const auto& fixer) { fixer.forward(result); });
}

template <class T>
void fix_mass_adjoint(Call& call) {
  const FixArgs<T> args = read<T>(call);
  const Dims cells = call.field(kCentred);
  const FixGradients<T> gradients{call.input<T>("g_result", cells),
                                  call.output<T>("d_before", cells),
                                  call.output<T>("d_after", cells),
                                  call.face_outputs<T>("d_velocity"),
                                  call.output<T>("d_step", {call.box.dims}),
                                  call.output<T>("d_outside", Call::dims(args.sides))};
  for_each_entry<Fixer, T>(args, [&](const auto& fixer) { fixer.backward(gradients); });
}

constexpr Signature kFixMass{"FixMass",
                             "before: T, after: T, velocity: D * T, step: T, outside: T, fixed: T, "
                             "flags: uint8",
                             "result: T", "passable: list(int)"};
constexpr Signature kAdjoint{"FixMassAdjoint",
                             "before, after, velocity, step, outside, fixed, flags, g_result",
                             "d_before, d_after, d_velocity, d_step, d_outside", "", &kFixMass};
SOLENOID_OP(kFixMass, fix_mass);
SOLENOID_OP(kAdjoint, fix_mass_adjoint);

}  // namespace
}  // namespace solenoid::SOLENOID_ISA
