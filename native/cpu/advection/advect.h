// Semi-Lagrangian and limited MacCormack advection. GraphAdvection.java is the definition.
#pragma once

#include "cpu/advection/carrier.h"
#include "cpu/advection/sample.h"

namespace solenoid::SOLENOID_ISA {

// The advection of one field of one batch entry. Only centred fields have solid cells.
template <class T, int D, bool Centred>
class Advection {
 public:
  const AdvectArgs<T>& args;
  const int entry;
  const int field;
  const Lattice<T, D> lattice;

  Advection(const AdvectArgs<T>& args, int entry, int field)
      : args(args), entry(entry), field(field), lattice(args, field) {
    for (int a = 0; a < D; ++a) back_[a] = splat(-args.step[entry][a]);
  }

  void run(T* result) const {
    const Buffer<T> start = pad(args.fields[field][entry]);
    semi_lagrangian(start.get(), result);
    if (args.maccormack) {
      const Buffer<T> moved = pad(result);
      write(start.get(), result, [&](const Site& site, const Shift<T, D>& shift) {
        const Vec<T> corrected = correct(start.get(), moved.get(), site, shift);
        return trace(start.get(), site, shift).limit(corrected);
      });
    }
    lattice.for_seam([&](Index first, Index last) { result[last] = result[first]; });
  }

  Buffer<T> pad(const T* values) const {
    return lattice.pad(values, args.outside[entry] + Index{2} * D * field, args.flags[entry]);
  }

  void semi_lagrangian(const T* start, T* result) const {
    write(start, result, [&](const Site& site, const Shift<T, D>& shift) {
      return trace(start, site, shift).value();
    });
  }

  // Adds half of what a trace there and back again has lost.
  SOLENOID_INLINE Vec<T> correct(const T* start, const T* moved, const Site& site,
                                 const Shift<T, D>& shift) const {
    const Vec<T> returned = trace(moved, site, reversed(shift)).value();
    return own(moved, site) + T{0.5} * (own(start, site) - returned);
  }

  SOLENOID_INLINE Cell<T, D> trace(const T* padded, const Site& site, const Shift<T, D>& shift,
                                   Tie tie = Tie::kAbove) const {
    Cell<T, D> cell = locate<T, D>(lattice, padded, site, shift, tie);
    if constexpr (Centred) cell.unbury(own(padded, site));
    return cell;
  }

  SOLENOID_INLINE Shift<T, D> backtrace(const Carrier<T, D>& carrier, int i) const {
    Shift<T, D> shift;
    for (int a = 0; a < D; ++a) shift[a] = back_[a] * carrier.at(a, i);
    return shift;
  }

  SOLENOID_INLINE static Shift<T, D> reversed(Shift<T, D> shift) {
    for (Vec<T>& along : shift) along = -along;
    return shift;
  }

  SOLENOID_INLINE static Vec<T> own(const T* padded, const Site& site) {
    return unless_solid(padded, site, load(padded + site.padded));
  }

  SOLENOID_INLINE static Vec<T> unless_solid(const T* padded, const Site& site, Vec<T> value) {
    if constexpr (Centred) value = load(padded + site.padded) == kBuried<T> ? Vec<T>{} : value;
    return value;
  }

 private:
  template <class F>
  void write(const T* start, T* result, const F& value) const {
    const int n = lattice.n[0];
    Chunks(lattice.n).each([&](int begin, int end) __attribute__((flatten)) {
      Carrier<T, D> carrier(lattice, args, entry);
      walk_rows(begin, end, lattice.n[1], [&](int, int j, int k) {
        carrier.seek(j, k);
        T* row = result + row_start(lattice.stored, j, k);
        const Index padded = lattice.padded_row(j, k);
        for (int i = 0; i < n; i += kLanes<T>) {
          const Site site{{i, j, k}, padded + i};
          store(row + i, unless_solid(start, site, value(site, backtrace(carrier, i))), n - i);
        }
      });
    });
  }

  Shift<T, D> back_;
};

// Calls body(advection) for each field of one batch entry.
template <class T, int D, class F>
void for_fields(const AdvectArgs<T>& args, int entry, const F& body) {
  for (int field = 0; field < static_cast<int>(args.fields.size()); ++field) {
    if (args.staggers[field] == kCentred) {
      body(Advection<T, D, true>(args, entry, field));
    } else {
      body(Advection<T, D, false>(args, entry, field));
    }
  }
}

template <class T, int D>
void advect_batch(const AdvectArgs<T>& args, const std::vector<Batched<T>>& results) {
  for_entries(args.batch, volume(args.box.cells), [&](int entry) {
    for_fields<T, D>(args, entry, [&](const auto& advection) {
      advection.run(results[advection.field][entry]);
    });
  });
}

}  // namespace solenoid::SOLENOID_ISA
