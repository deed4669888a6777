// The system K x = b of one batch entry, scaled to about 1, with the steps that all methods share.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "cpu/pressure/field.h"
#include "cpu/pressure/setup.h"

namespace solenoid::SOLENOID_ISA {

// Both are squared norms. The floor is the residual that rounding the solution causes.
struct Residual {
  double norm = 0;
  double floor = 0;
};

template <class T, int D>
class Workspace {
 public:
  static constexpr double kEpsilon = std::numeric_limits<T>::epsilon();

  const SystemArgs<T>& args;
  const Setup<T, D>& setup;
  const Level<T, D>& matrix;
  const Layout<T>& layout;
  Buffer<T> b, x, r;

  Workspace(const SystemArgs<T>& args, const Setup<T, D>& setup, int entry)
      : args(args),
        setup(setup),
        matrix(setup.levels[0]),
        layout(matrix.layout),
        b(fresh_vector(layout)),
        x(fresh_vector(layout)),
        r(fresh_vector(layout)),
        flags_(args.flags[entry]) {}

  // Reads the right-hand side, whose rows fill(row of values, j, k) writes.
  // Returns the largest measured value in the fluid, or NaN if something there is not finite.
  template <class F>
  double read_rhs(const F& fill) {
    const auto peaks = layout.chunks().map([&](int begin, int end) {
      Vec<T> peak{};
      Vec<T> poison{};
      walk_rows(begin, end, layout.n[1], [&](int row, int j, int k) {
        T* values = this->b.get() + layout.start(row);
        store(values + layout.length - kLanes<T>, Vec<T>{});
        fill(values, j, k);
        Vec<T> own_peak = peak;
        Vec<T> own_poison = poison;
        for_vectors<T>(layout.n[0], [&, kinds = flags(j, k)](int i, int count) SOLENOID_BODY {
          const Vec<T> b = load_flags<T>(kinds + i, count) == kFluid ? load(values + i) : Vec<T>{};
          store(values + i, b);
          own_peak = max(own_peak, max(b, -b));
          own_poison += b * 0;
        });
        peak = own_peak;
        poison = own_poison;
      });
      return largest_lane(peak) + total<T>(poison);
    });
    double largest = 0;
    for (const double peak : peaks) largest = std::isnan(peak) ? peak : std::max(largest, peak);
    return args.has_mass() && std::isfinite(largest) ? rhs_peak() : largest;
  }

  // The largest measured value of a finite b.
  double rhs_peak() const {
    const auto peaks = layout.chunks().map([&](int begin, int end) {
      Vec<T> peak{};
      for (int row = begin; row < end; ++row) {
        matrix.visit(row, [&](Index at, const Stencil<T, D>& s) {
          const Vec<T> value = s.measured(load(this->b.get() + at), args.has_mass());
          peak = max(peak, max(value, -value));
        });
      }
      return largest_lane(peak);
    });
    return *std::max_element(peaks.begin(), peaks.end());
  }

  // Scales b, and reads the guess. Returns the squared norm of b.
  double rescale(T scale, const T* guess, T guess_factor) {
    return sum([&, b = this->b.get(), has_mass = args.has_mass()](int row, Vec<T>& dot) {
      matrix.visit(row, [&](Index at, const Stencil<T, D>& s) {
        const Vec<T> scaled = scale * load(b + at);
        store(b + at, scaled);
        const Vec<T> measured = s.measured(scaled, has_mass);
        dot += measured * measured;
      });
      if (guess == nullptr) return;
      read_row(layout, flags(row % layout.n[1], row / layout.n[1]),
               guess + Index{row} * layout.n[0], guess_factor, this->x.get() + layout.start(row));
    });
  }

  // Removes the solution's means, unless it is known to have none. Then r = b - K x.
  Residual residual(bool centred = false) {
    if (!centred) setup.sealed.remove_means(this->x.get());
    layout.wrap_all(x.get());
    const auto parts =
        layout.chunks().map([this, b = this->b.get(), r = this->r.get()](int begin, int end) {
          Vec<T> norm{};
          Vec<T> size{};
          const bool has_mass = args.has_mass();
          for (int row = begin; row < end; ++row) {
            matrix.multiply(row, this->x.get(),
                            [&](Index at, const Stencil<T, D>& s, Vec<T> x, Vec<T> kx) {
                              const Vec<T> left = load(b + at) - kx;
                              const Vec<T> measured = s.measured(left, has_mass);
                              const Vec<T> term = s.measured(s.diagonal() * x, has_mass);
                              store(r + at, left);
                              norm += measured * measured;
                              size += term * term;
                            });
          }
          return Residual{total<T>(norm), kEpsilon * kEpsilon * total<T>(size)};
        });
    Residual all;
    for (const Residual& part : parts) all.norm += part.norm, all.floor += part.floor;
    return all;
  }

  void restart_from_zero() {
    layout.clear_gaps(this->x.get());
    each(
        [x = this->x.get(), r = this->r.get(), b = this->b.get()](Index at) {
          store(x + at, Vec<T>{});
          store(r + at, load(b + at));
        },
        this->x.get());
  }

  // Calls body(offset) for each vector, and wraps the rows of `written`.
  template <class F>
  void each(const F& body, T* written) const {
    layout.chunks().each([&](int begin, int end) {
      const F local = body;  // a copy that the stores cannot alias, so it stays in registers
      for (int row = begin; row < end; ++row) {
        matrix.visit(row, [&](Index at, const Stencil<T, D>&) { local(at); });
        layout.wrap(written, row);
      }
    });
  }

  // Calls body(row, running sums) for each row.
  template <class F>
  double sum(const F& body) const {
    return layout.chunks().sum([&](int begin, int end) {
      const F local = body;
      Vec<T> sums{};
      for (int row = begin; row < end; ++row) local(row, sums);
      return total<T>(sums);
    });
  }

 private:
  static T largest_lane(Vec<T> values) {
    T largest = 0;
    for (int lane = 0; lane < kLanes<T>; ++lane) largest = std::max<T>(largest, values[lane]);
    return largest;
  }

  const std::uint8_t* flags(int j, int k) const { return flags_ + args.box.mask_row(j, k); }

  const std::uint8_t* flags_;
};

}  // namespace solenoid::SOLENOID_ISA
