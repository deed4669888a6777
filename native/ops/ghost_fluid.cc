// The boundary conditions at a liquid's free surface and at solids, from its fill.
// GhostFluid.java is the definition.
#include <algorithm>
#include <cmath>
#include <cstring>
#include <vector>

#include "cpu/liquid/samples.h"
#include "cpu/memory.h"
#include "runtime/op.h"

namespace solenoid::SOLENOID_ISA {
namespace {

template <class T>
struct GhostFluidArgs {
  Box box;
  int batch = 0;
  Batched<const T> fill;
  Batched<const std::uint8_t> solids;
  Components<const T> velocity;
  Components<const T> imposed;  // without data if all solids are at rest
};

template <class T>
struct Conditions {
  Batched<T> excess;
  Components<T> weights, held;
  Batched<std::uint8_t> flags;
  Components<bool> wet;
};

template <class T>
struct GhostFluidGradients {
  Batched<const T> excess;
  Components<const T> weights, held;
  Batched<T> fill;
  Components<T> velocity;
};

template <class T, int D>
class GhostFluid {
 public:
  GhostFluid(const GhostFluidArgs<T>& args, int entry)
      : args_(args), box_(args.box), entry_(entry), fill_(args.fill[entry]) {}

  void forward(const Conditions<T>& out) const {
    const Byte* flags = out.flags[entry_];
    classify(out.flags[entry_]);
    for_rows(box_.cells, [&](int, int j, int k) {
      T* excess = out.excess[entry_] + row_start(box_.cells, j, k);
      std::fill_n(excess, box_.cells[0], T{0});
      each_volume_error(flags, j, k, [excess](int i, T error) {
        excess[i] = std::clamp<T>(error, -kMostExcess, kMostExcess);
      });
    });
    for (int a = 0; a < D; ++a) {
      const Extent n = box_.extent(a);
      for_rows(n, [&](int, int j, int k) {
        const Index start = row_start(n, j, k);
        const Row row(*this, flags, a, j, k);
        T* weights = out.weights[a][entry_] + start;
        T* held = out.held[a][entry_] + start;
        mark_wet(row.below, row.above, n[0], reinterpret_cast<Byte*>(out.wet[a][entry_] + start));
        std::fill_n(weights, n[0], T{1});
        std::copy_n(row.velocity, n[0], held);
        row.each_crossed([&](int i, Index liquid, Index air) {
          const T fall = fill_[liquid] - fill_at(air);
          weights[i] = fall / std::max(fill_[liquid] - T{kLevel}, fall * T{kNearest});
        });
        row.each_stopped([held](int i, T imposed) { held[i] = imposed; });
      });
    }
  }

  void backward(const GhostFluidGradients<T>& d) const {
    const Buffer<Byte> flags(volume(box_.mask_extent()));
    classify(flags.get());
    T* to_fill = d.fill[entry_];
    for_rows(box_.cells, [&](int, int j, int k) {
      const Index start = row_start(box_.cells, j, k);
      std::fill_n(to_fill + start, box_.cells[0], T{0});
      each_volume_error(flags.get(), j, k, [&](int i, T error) {
        if (std::abs(error) <= T{kMostExcess}) to_fill[start + i] = d.excess[entry_][start + i];
      });
    });
    for (int a = 0; a < D; ++a) {
      const Extent n = box_.extent(a);
      walk_rows(0, n[1] * n[2], n[1], [&](int, int j, int k) {
        const Index start = row_start(n, j, k);
        const Row row(*this, flags.get(), a, j, k);
        T* to_velocity = d.velocity[a][entry_] + start;
        std::copy_n(d.held[a][entry_] + start, n[0], to_velocity);
        row.each_stopped([to_velocity](int i, T) { to_velocity[i] = 0; });
        row.each_crossed([&](int i, Index liquid, Index air) {
          const T depth = fill_[liquid] - T{kLevel};
          if (depth < (fill_[liquid] - fill_at(air)) * T{kNearest}) return;
          const T g = d.weights[a][entry_][start + i] / depth;
          to_fill[liquid] += g * (fill_at(air) - T{kLevel}) / depth;
          if (air != kOutside) to_fill[air] -= g;
        });
      });
    }
  }

 private:
  using Byte = std::uint8_t;
  static constexpr Index kOutside = -1;

  // Calls body(i) where test(i) holds, which is rare: the test runs on vectors, a block at a time.
  template <class Test, class F>
  SOLENOID_INLINE static void each_where(int count, const Test& test, const F& body) {
    constexpr int kBlock = 256;
    for (int first = 0; first < count; first += kBlock) {
      std::array<Byte, kBlock> found;
      const int n = std::min(kBlock, count - first);
      for (int i = 0; i < n; ++i) found[i] = test(first + i) ? 1 : 0;
      for (int i = 0; i < n; ++i) {
        if (found[i] == 0) {
          const void* next = std::memchr(&found[i], 1, n - i);
          if (next == nullptr) break;
          i = static_cast<int>(static_cast<const Byte*>(next) - found.data());
        }
        body(first + i);
      }
    }
  }

  // A row of faces across an axis.
  struct Row {
    const GhostFluid& owner;
    int axis, j, k, length;
    const Byte* above;
    const Byte* below;
    const T* velocity;
    const T* imposed;

    Row(const GhostFluid& owner, const Byte* flags, int axis, int j, int k)
        : owner(owner),
          axis(axis),
          j(j),
          k(k),
          length(owner.box_.extent(axis)[0]),
          above(flags + owner.box_.mask_row(j, k)),
          below(above - owner.box_.mask_stride(axis)),
          velocity(owner.args_.velocity[axis][owner.entry_] +
                   row_start(owner.box_.extent(axis), j, k)),
          imposed(owner.args_.imposed[axis][owner.entry_]) {
      if (imposed != nullptr) imposed += row_start(owner.box_.extent(axis), j, k);
    }

    // Calls body(i, liquid cell, air cell) for each face between two such.
    template <class F>
    void each_crossed(const F& body) const {
      each_where(
          length, [a = above, b = below](int i) { return Byte(a[i] + b[i]) == kFluid + kAir; },
          [&](int i) {
            Extent at{i, j, k};
            const Index upper = owner.cell(at);
            --at[axis];
            const Index lower = owner.cell(at);
            above[i] == kFluid ? body(i, upper, lower) : body(i, lower, upper);
          });
    }

    // Calls body(i, the solid's velocity) for each face on which a solid stops the liquid.
    template <class F>
    void each_stopped(const F& body) const {
      each_where(
          length, [a = above, b = below](int i) { return (a[i] == kSolid) != (b[i] == kSolid); },
          [&](int i) {
            const T own = imposed == nullptr ? 0 : imposed[i];
            if (above[i] + below[i] == kFluid ||
                (below[i] == kSolid ? velocity[i] < own : velocity[i] > own))
              body(i, own);
          });
    }
  };

  // The offset of a cell that is at most one beyond the sides.
  Index cell(Extent at) const {
    for (int a = 0; a < D; ++a) {
      const int within = inside(at[a], box_.cells[a], box_.periodic[a]);
      if (within != at[a] && !box_.periodic[a]) return kOutside;
      at[a] = within;
    }
    return row_start(box_.cells, at[1], at[2]) + at[0];
  }

  T fill_at(Index cell) const { return cell == kOutside ? 0 : fill_[cell]; }

  // Beyond an outlet lies air, since the weights place the zero of the pressure.
  static Byte kind(Byte solids, T fill) {
    return std::min<Byte>(solids, kAir) + ((solids == kFluid) & !(fill > T{kLevel}) ? 1 : 0);
  }

  void classify(Byte* flags) const {
    const Extent n = box_.mask_extent();
    for_rows(n, [&](int, int j, int k) {
      const Byte* __restrict solids = args_.solids[entry_] + row_start(n, j, k);
      Byte* __restrict row = flags + row_start(n, j, k);
      const Extent first{0, j - 1, D == 3 ? k - 1 : 0};
      const int last = n[0] - 1;
      if (const Index start = cell(first); start == kOutside) {
        for (int i = 0; i <= last; ++i) row[i] = kind(solids[i], 0);
      } else {
        const T* __restrict fill = fill_ + start;
        for (int i = 1; i < last; ++i) row[i] = kind(solids[i], fill[i - 1]);
        for (const int i : {0, last})
          row[i] = kind(solids[i], fill_at(cell({i - 1, first[1], first[2]})));
      }
    });
  }

  static void mark_wet(const Byte* __restrict below, const Byte* __restrict above, int n,
                       Byte* __restrict wet) {
    for (int i = 0; i < n; ++i) wet[i] = (below[i] | above[i]) & kFluid;
  }

  // Calls body(i, error beyond the slack) for the cells of a row whose fill shows an error of
  // the volume.
  template <class F>
  void each_volume_error(const Byte* flags, int j, int k, const F& body) const {
    const Byte* own = flags + box_.mask_row(j, k);
    const T* fill = fill_ + row_start(box_.cells, j, k);
    const Index up = box_.mask_stride(1);
    const Index out = box_.mask_stride(2);
    each_where(
        box_.cells[0], [own](int i) { return own[i] == kFluid; },
        [&](int i) {
          int around = 0;
          for (int r = 0; r < (D == 2 ? 3 : 9); ++r) {
            const Byte* near = own + i + (r % 3 - 1) * up + (D == 2 ? 0 : (r / 3 - 1) * out);
            around |= near[-1] | near[0] | near[1];
          }
          const T error = fill[i] - 1;
          const T beyond = error - std::clamp<T>(error, -kSlack, kSlack);
          if (beyond > 0 || (beyond < 0 && (around & kAir) == 0)) body(i, beyond);
        });
  }

  const GhostFluidArgs<T>& args_;
  const Box& box_;
  int entry_;
  const T* fill_;
};

template <class T>
GhostFluidArgs<T> read(Call& call) {
  return {call.box,
          call.batch(),
          call.input<T>("fill", call.field(kCentred)),
          call.flags(),
          call.faces<T>("velocity"),
          call.faces<T>("imposed", Batch::kMayShare)};
}

template <class T>
void ghost_fluid(Call& call) {
  const GhostFluidArgs<T> args = read<T>(call);
  const Conditions<T> out{
      call.output<T>("excess", call.field(kCentred)), call.face_outputs<T>("weights"),
      call.face_outputs<T>("held"),
      call.output<std::uint8_t>("liquid_flags", call.dims(call.box.mask_extent())),
      call.face_outputs<bool>("wet")};
  for_each_entry<GhostFluid, T>(args, [&](const auto& kernel) { kernel.forward(out); });
}

template <class T>
void ghost_fluid_adjoint(Call& call) {
  const GhostFluidArgs<T> args = read<T>(call);
  const GhostFluidGradients<T> gradients{call.input<T>("g_excess", call.field(kCentred)),
                                         call.faces<T>("g_weights"), call.faces<T>("g_held"),
                                         call.output<T>("d_fill", call.field(kCentred)),
                                         call.face_outputs<T>("d_velocity")};
  for_each_entry<GhostFluid, T>(args, [&](const auto& kernel) { kernel.backward(gradients); });
}

constexpr Signature kGhostFluid{
    "GhostFluid", "fill: T, flags: uint8, velocity: D * T, imposed?: I * T",
    "excess: T, weights: D * T, held: D * T, liquid_flags: uint8, wet: D * bool"};
constexpr Signature kAdjoint{"GhostFluidAdjoint",
                             "fill, flags, velocity, imposed, g_excess, g_weights, g_held",
                             "d_fill, d_velocity", "", &kGhostFluid};
SOLENOID_OP(kGhostFluid, ghost_fluid);
SOLENOID_OP(kAdjoint, ghost_fluid_adjoint);

}  // namespace
}  // namespace solenoid::SOLENOID_ISA
