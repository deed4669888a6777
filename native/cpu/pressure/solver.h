// Conjugate gradients with a multigrid preconditioner, under the rules in docs/pressure.md.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "cpu/pressure/vcycle.h"

namespace solenoid::SOLENOID_ISA {

// One solve of one batch entry. Its vectors are meaningless outside the fluid.
template <class T, int D>
class Solver {
 public:
  const Layout<T>& layout;

  Solver(const SystemArgs<T>& args, const Hierarchy<T, D>& hierarchy, int entry)
      : layout(hierarchy.levels[0].layout),
        args_(args),
        hierarchy_(hierarchy),
        matrix_(hierarchy.levels[0]),
        flags_(args.flags[entry]),
        b_(vector()),
        x_(vector()),
        r_(vector()),
        p_(vector()),
        spare_(vector()),
        z_(vector()),
        cycle_(hierarchy.levels, {r_.get(), spare_.get(), z_.get()}) {}

  // Solves for the right-hand side whose rows fill(row of values, j, k) writes. It starts from
  // `guess` times `guess_factor`, if there is one and it is better than zero.
  template <class F>
  Outcome solve(const F& fill, const T* guess, T guess_factor) {
    if (!hierarchy_.valid) return {Verdict::kBadWeights};
    const double peak = read_rhs(fill);
    if (!std::isfinite(peak)) return {Verdict::kNotFinite, 0, peak};
    if (peak < std::numeric_limits<T>::min()) {
      restart_from_zero();
      return {};
    }
    // A power of two scales the problem exactly, and keeps the squares below in range.
    const T scale = std::ldexp(T{1}, -std::min(std::ilogb(peak), kLargestExponent));
    factor_ = static_cast<T>(hierarchy_.unit / scale);
    hierarchy_.sealed.remove_means(b_.get());
    const double bb = rescale(-scale, guess, guess_factor / factor_);
    if (guess == nullptr || !(residual().norm < bb)) restart_from_zero();
    return refine(bb);
  }

  // The solution is this times factor(). On periodic x each row is wrapped.
  const T* row(int j, int k) const { return x_.get() + layout.start(layout.row(j, k)); }
  T factor() const { return factor_; }

  // Writes one row of the solution times `by`, with 0 outside the fluid.
  void write_row(int j, int k, T by, T* field) const {
    keep_fluid(row(j, k), factor_ * by, j, k, field + row_start(layout.n, j, k));
  }

 private:
  static constexpr double kEpsilon = std::numeric_limits<T>::epsilon();
  static constexpr int kLargestExponent = std::numeric_limits<T>::max_exponent - 2;

  // Both are squares. The floor is what rounding the solution to T leaves of the residual.
  struct Residual {
    double norm = 0;
    double floor = 0;
  };

  Buffer<T> vector() const {
    Buffer<T> values(layout.size());
    layout.clear_gaps(values.get());
    return values;
  }

  // Runs CG, checks its answer against a recomputed residual, and runs it again on what is left.
  Outcome refine(double bb) {
    const double target = args_.tolerance * args_.tolerance * bb;
    const auto outcome = [&](Verdict verdict, double rr) {
      return Outcome{verdict, iterations_, bb > 0 ? std::sqrt(rr / bb) : 0};
    };
    while (true) {
      hierarchy_.sealed.remove_means(r_.get());
      const double before = begin_cycle();
      if (before <= target) return outcome(Verdict::kConverged, before);
      conjugate_gradients(before, std::max(target, 256 * kEpsilon * kEpsilon * before));
      const auto [after, floor] = residual();
      if (!std::isfinite(after)) return outcome(Verdict::kNotFinite, after);
      const bool exhausted = iterations_ >= args_.max_iterations;
      const bool stalled = !exhausted && after > before / 4;
      if (after <= std::max(target, (stalled ? 1e4 : 4) * floor)) {
        return outcome(Verdict::kConverged, after);
      }
      if (stalled || exhausted) return outcome(Verdict::kExhausted, after);
    }
  }

  void conjugate_gradients(double start, double target) {
    double cleaned = start;
    double rz_before = 0;
    T alpha = 0;
    while (iterations_ < args_.max_iterations) {
      const double rz = cycle_.run();
      if (!(rz > 0)) break;
      if (rz_before == 0) {
        each([&](Index at) { store(p_.get() + at, load(z_.get() + at)); }, p_.get());
      } else {
        turn(alpha, static_cast<T>(rz / rz_before));
      }
      rz_before = rz;
      const double pkp = multiply();
      alpha = pkp > 0 ? static_cast<T>(rz / pkp) : 0;
      ++iterations_;
      const double rr = descend(alpha);
      if (alpha == 0 || !(rr > target && rr * kEpsilon < start)) break;
      // Rounding leaves a mean in r, which no iteration can remove and the cycle magnifies. It
      // starts to matter once r has shrunk a lot, or after many iterations.
      if (!hierarchy_.sealed.empty() && (rr < 8 * kEpsilon * cleaned || iterations_ % 16 == 0)) {
        hierarchy_.sealed.remove_means(r_.get());
        cleaned = begin_cycle();
      }
    }
    if (alpha == 0) return;
    each([x = x_.get(), p = p_.get(),
          alpha](Index at) { store(x + at, load(x + at) + alpha * load(p + at)); },
         x_.get());
  }

  // x += alpha p, which the last iteration left for this pass; then p = z + beta p.
  void turn(T alpha, T beta) {
    each(
        [x = x_.get(), p = p_.get(), z = z_.get(), alpha, beta](Index at) {
          const Vec<T> direction = load(p + at);
          store(x + at, load(x + at) + alpha * direction);
          store(p + at, load(z + at) + beta * direction);
        },
        p_.get());
  }

  // z = K p. Returns p . z.
  double multiply() {
    return sum([this, z = z_.get()](int row, Vec<T>& dot) {
      matrix_.multiply(row, p_.get(), [&](Index at, const Stencil<T, D>&, Vec<T> p, Vec<T> kp) {
        store(z + at, kp);
        dot += p * kp;
      });
    });
  }

  // r -= alpha z, and the next cycle's first sweep. Returns r . r.
  double descend(T alpha) {
    return sweep_residual([r = r_.get(), z = z_.get(), alpha](Index at) {
      const Vec<T> residual = load(r + at) - alpha * load(z + at);
      store(r + at, residual);
      return residual;
    });
  }

  double begin_cycle() {
    return sweep_residual([r = r_.get()](Index at) { return load(r + at); });
  }

  template <class F>
  double sweep_residual(const F& residual_at) {
    return sum([this, residual_at, spare = spare_.get()](int row, Vec<T>& dot) {
      matrix_.visit(row, [&](Index at, const Stencil<T, D>& stencil) {
        const Vec<T> r = residual_at(at);
        store(spare + at, VCycle<T, D>::first_sweep(stencil, r));
        dot += r * r;
      });
      layout.wrap(spare, row);
    });
  }

  // Removes the solution's means, then r = b - K x.
  Residual residual() {
    hierarchy_.sealed.remove_means(x_.get());
    if (layout.periodic[0]) {
      for (int row = 0; row < layout.rows; ++row) layout.wrap(x_.get(), row);
    }
    const auto parts = layout.chunks().map([this, b = b_.get(), r = r_.get()](int begin, int end) {
      Vec<T> norm{};
      Vec<T> size{};
      for (int row = begin; row < end; ++row) {
        matrix_.multiply(row, x_.get(), [&](Index at, const Stencil<T, D>& s, Vec<T> x, Vec<T> kx) {
          const Vec<T> left = load(b + at) - kx;
          const Vec<T> term = s.diagonal() * x;
          store(r + at, left);
          norm += left * left;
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
    layout.clear_gaps(x_.get());
    each(
        [x = x_.get(), r = r_.get(), b = b_.get()](Index at) {
          store(x + at, Vec<T>{});
          store(r + at, load(b + at));
        },
        x_.get());
  }

  // Returns the largest magnitude in the fluid, or NaN if something there is not finite.
  template <class F>
  double read_rhs(const F& fill) {
    const auto peaks = layout.chunks().map([&](int begin, int end) {
      std::vector<T> values(layout.n[0]);
      Vec<T> peak{};
      Vec<T> poison{};
      walk_rows(begin, end, layout.n[1], [&](int row, int j, int k) {
        fill(values.data(), j, k);
        read_row(values.data(), 1, j, k, b_.get() + layout.start(row));
        matrix_.visit(row, [&](Index at, const Stencil<T, D>&) {
          const Vec<T> b = load(b_.get() + at);
          peak = max(peak, max(b, -b));
          poison += b * 0;
        });
      });
      T largest = 0;
      for (int lane = 0; lane < kLanes<T>; ++lane) largest = std::max<T>(largest, peak[lane]);
      return largest + total<T>(poison);
    });
    double largest = 0;
    for (const double peak : peaks) largest = std::isnan(peak) ? peak : std::max(largest, peak);
    return largest;
  }

  // Scales b, and reads the guess. Returns b . b.
  double rescale(T scale, const T* guess, T guess_factor) {
    return sum([&, b = b_.get()](int row, Vec<T>& dot) {
      matrix_.visit(row, [&](Index at, const Stencil<T, D>&) {
        const Vec<T> scaled = scale * load(b + at);
        store(b + at, scaled);
        dot += scaled * scaled;
      });
      if (guess == nullptr) return;
      read_row(guess + Index{row} * layout.n[0], guess_factor, row % layout.n[1], row / layout.n[1],
               x_.get() + layout.start(row));
    });
  }

  void read_row(const T* from, T by, int j, int k, T* to) const {
    store(to + layout.length - kLanes<T>, Vec<T>{});
    keep_fluid(from, by, j, k, to);
  }

  void keep_fluid(const T* __restrict from, T by, int j, int k, T* __restrict to) const {
    const std::uint8_t* __restrict flags = flags_ + args_.box.mask_row(j, k);
    for (int i = 0, n = layout.n[0]; i < n; ++i) {
      const T value = by * from[i];
      to[i] = flags[i] == kFluid ? value : 0;
    }
  }

  // Calls body(offset) for each vector, and wraps the rows of `written`.
  template <class F>
  void each(const F& body, T* written) const {
    layout.chunks().each([&](int begin, int end) {
      const F local = body;  // a copy that the stores cannot alias, so it stays in registers
      for (int row = begin; row < end; ++row) {
        matrix_.visit(row, [&](Index at, const Stencil<T, D>&) { local(at); });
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

  const SystemArgs<T>& args_;
  const Hierarchy<T, D>& hierarchy_;
  const Level<T, D>& matrix_;
  const std::uint8_t* flags_;
  Buffer<T> b_, x_, r_, p_, spare_, z_;
  VCycle<T, D> cycle_;
  T factor_ = 1;
  int iterations_ = 0;
};

}  // namespace solenoid::SOLENOID_ISA
