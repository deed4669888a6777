// The rate at which finite-volume fluxes change a field. GraphFlux.java is the definition.
#pragma once

#include <algorithm>
#include <vector>

#include "cpu/flux/field.h"

namespace solenoid::SOLENOID_ISA {

// The fluxes of one field of one batch entry, a row of faces at a time. The face `at` lies below
// the sample `at` along its axis.
template <class T>
class Fluxes {
 public:
  Fluxes(const FluxArgs<T>& args, int entry, int field)
      : args_(args),
        entry_(entry),
        stagger_(args.staggers[field]),
        extent_(args.box.extent(stagger_)),
        sides_(field * 2 * args.box.dims),
        values_(args.box, stagger_, args.fields[field][entry], &args.fixed[sides_],
                args.outside[entry] + sides_),
        room_(extent_[0] + 1),
        scratch_(kRows * std::size_t(room_)) {}

  void rate(int j, int k, T* __restrict out) {
    const int n = extent_[0];
    std::fill_n(out, n, T{0});
    for (int axis = 0; axis < args_.box.dims; ++axis) {
      Extent at{0, j, k};
      const T* __restrict low = flux(axis, at, axis == 0 ? n + 1 : n, row(kFlux));
      ++at[axis];
      const T* __restrict high = axis == 0 ? low + 1 : flux(axis, at, n, row(kFlux + 1));
      const T per_length = static_cast<T>(1 / args_.spacing[axis]);
      for (int i = 0; i < n; ++i) out[i] += per_length * (low[i] - high[i]);
    }
  }

  // Adds to the gradients what the whole field's incoming gradient gives.
  void undo(const FluxGradients<T>& to, int field) {
    const GhostedField<T> to_values(args_.box, stagger_, to.fields[field][entry_],
                                    &args_.fixed[sides_], to.outside[entry_] + sides_);
    double to_diffusivity = 0;
    for (int axis = 0; axis < args_.box.dims; ++axis) {
      const GhostedField<T> to_carrier(args_.box, axis, to.velocity[axis][entry_]);
      Extent faces = extent_;
      ++faces[axis];
      walk_rows(0, faces[1] * faces[2], faces[1], [&](int, int j, int k) {
        const Extent at{0, j, k};
        gradient_to_flux(to.incoming[field][entry_], axis, at);
        to_diffusivity += undo_flux(axis, at, faces[0], to_values, to_carrier);
      });
    }
    *to.diffusivity[entry_] += static_cast<T>(to_diffusivity);
  }

 private:
  // The scratch rows: four samples, two carriers, and two fluxes; then the same for gradients.
  static constexpr int kCarriers = 4;
  static constexpr int kFlux = 6;
  static constexpr int kGradients = 8;
  static constexpr int kRows = 14;

  // Two samples on each side of a face, and the two whose mean carries across it.
  struct Stencil {
    const T* __restrict far_below;
    const T* __restrict below;
    const T* __restrict above;
    const T* __restrict far_above;
    const T* __restrict carrier;
    const T* __restrict other_carrier;
  };

  T* row(int index) { return scratch_.data() + Index{index} * room_; }

  static Extent moved(Extent at, int axis, int by) {
    if (axis != kCentred) at[axis] += by;
    return at;
  }

  Stencil stencil(int axis, const Extent& at, int count) {
    const GhostedField<const T> carrier(args_.box, axis, args_.velocity[axis][entry_]);
    const auto sample = [&](int by) {
      return values_.read(moved(at, axis, by), count, row(by + 2));
    };
    const T* below = sample(-1);
    const T* above = sample(0);
    return {args_.quick ? sample(-2) : below,
            below,
            above,
            args_.quick ? sample(1) : above,
            carrier.read(at, count, row(kCarriers)),
            carrier.read(moved(at, stagger_, -1), count, row(kCarriers + 1))};
  }

  // QUICK is the mean, less an eighth of the second difference on the upwind side.
  SOLENOID_INLINE static T face_value(const Stencil& s, int i, T upwind_below, T upwind_above) {
    return (s.below[i] + s.above[i]) / 2 -
           upwind_below * (s.far_below[i] - 2 * s.below[i] + s.above[i]) -
           upwind_above * (s.below[i] - 2 * s.above[i] + s.far_above[i]);
  }

  // Where nothing moves both sides count, which gives the gradient the mean of both slopes.
  SOLENOID_INLINE static T upwind_share(T carrier, T bend) {
    return carrier > 0 ? bend : (carrier < 0 ? 0 : bend / 2);
  }

  const T* flux(int axis, const Extent& at, int count, T* __restrict out) {
    const Stencil s = stencil(axis, at, count);
    const T conductance = static_cast<T>(*args_.diffusivity[entry_] / args_.spacing[axis]);
    const T bend = args_.quick ? T{0.125} : 0;
#pragma GCC ivdep
    for (int i = 0; i < count; ++i) {
      const T carrier = (s.carrier[i] + s.other_carrier[i]) / 2;
      const T share = upwind_share(carrier, bend);
      out[i] =
          carrier * face_value(s, i, share, bend - share) - conductance * (s.above[i] - s.below[i]);
    }
    return out;
  }

  // A face adds to the sample above it, and takes from the one below.
  void gradient_to_flux(const T* incoming, int axis, const Extent& at) {
    T* __restrict out = row(kFlux);
    const int n = extent_[0];
    std::fill_n(out, room_, T{0});
    for (const int below : {0, 1}) {
      const Extent sample = moved(at, axis, axis == 0 ? 0 : -below);
      if (sample[axis] < 0 || sample[axis] >= extent_[axis]) continue;
      const T* __restrict from = incoming + row_start(extent_, sample[1], sample[2]);
      const T factor = static_cast<T>((below == 0 ? 1 : -1) / args_.spacing[axis]);
      const int shift = axis == 0 ? below : 0;
      for (int i = 0; i < n; ++i) out[i + shift] += factor * from[i];
    }
  }

  // Returns the gradient to the diffusivity.
  double undo_flux(int axis, const Extent& at, int count, const GhostedField<T>& to_values,
                   const GhostedField<T>& to_carrier) {
    const Stencil s = stencil(axis, at, count);
    const T conductance = static_cast<T>(*args_.diffusivity[entry_] / args_.spacing[axis]);
    const T bend = args_.quick ? T{0.125} : 0;
    const T* __restrict gradient = row(kFlux);
    T* __restrict out = row(kGradients);
    const Index room = room_;
#pragma GCC ivdep
    for (int i = 0; i < count; ++i) {
      const T carrier = (s.carrier[i] + s.other_carrier[i]) / 2;
      const T low = upwind_share(carrier, bend);
      const T high = bend - low;
      const T carried = gradient[i] * carrier;
      out[i] = -carried * low;
      out[room + i] = carried * (T{0.5} + 2 * low - high) + gradient[i] * conductance;
      out[2 * room + i] = carried * (T{0.5} + 2 * high - low) - gradient[i] * conductance;
      out[3 * room + i] = -carried * high;
      out[4 * room + i] = gradient[i] * face_value(s, i, low, high) / 2;
      out[5 * room + i] = gradient[i] * (s.below[i] - s.above[i]);
    }
    for (int by = args_.quick ? -2 : -1; by <= (args_.quick ? 1 : 0); ++by) {
      to_values.add(moved(at, axis, by), count, out + (by + 2) * room);
    }
    to_carrier.add(at, count, out + 4 * room);
    to_carrier.add(moved(at, stagger_, -1), count, out + 4 * room);
    Vec<T> sum{};
    for (int i = 0; i < count; i += kLanes<T>) sum += load(out + 5 * room + i, count - i);
    return total<T>(sum) / args_.spacing[axis];
  }

  const FluxArgs<T>& args_;
  int entry_;
  int stagger_;
  Extent extent_;
  int sides_;  // where this field's sides start
  GhostedField<const T> values_;
  int room_;
  std::vector<T> scratch_;
};

template <class T>
void flux_batch(const FluxArgs<T>& args, const std::vector<Batched<T>>& rates) {
  for_entries(args.batch, volume(args.box.cells), [&](int entry) {
    for (int field = 0; field < static_cast<int>(rates.size()); ++field) {
      const Extent n = args.box.extent(args.staggers[field]);
      Chunks(n).each([&](int begin, int end) {
        Fluxes<T> fluxes(args, entry, field);
        walk_rows(begin, end, n[1], [&](int, int j, int k) {
          fluxes.rate(j, k, rates[field][entry] + row_start(n, j, k));
        });
      });
    }
  });
}

// Rows add to their neighbours, so a batch entry takes one thread.
template <class T>
void undo_flux_batch(const FluxArgs<T>& args, const FluxGradients<T>& to) {
  parallel_for(args.batch, [&](int entry) {
    const auto clear = [&](const Batched<T>& array) {
      std::fill_n(array[entry], array.stride, T{0});
    };
    std::for_each(to.velocity.begin(), to.velocity.begin() + args.box.dims, clear);
    std::for_each(to.fields.begin(), to.fields.end(), clear);
    clear(to.diffusivity);
    clear(to.outside);
    for (int field = 0; field < static_cast<int>(to.fields.size()); ++field)
      Fluxes<T>(args, entry, field).undo(to, field);
  });
}

}  // namespace solenoid::SOLENOID_ISA
