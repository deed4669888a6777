// Preconditioned conjugate gradients, under the rules in docs/pressure.md.
#pragma once

#include <algorithm>
#include <cmath>

#include "cpu/pressure/vcycle.h"
#include "cpu/pressure/workspace.h"

namespace solenoid::SOLENOID_ISA {

template <class T, int D>
class ConjugateGradients {
 public:
  // The workspace holds a solution and its residual, which took so many iterations.
  ConjugateGradients(Workspace<T, D>& work, int iterations)
      : work_(work),
        p_(fresh_vector(work.layout)),
        spare_(fresh_vector(work.layout)),
        z_(fresh_vector(work.layout)),
        cycle_(work.setup.levels, {work.r.get(), spare_.get(), z_.get()}),
        iterations_(iterations) {}

  // Iterative refinement: runs CG, recomputes the residual, and runs CG again on that.
  Outcome refine(double bb) {
    const double target = work_.args.tolerance * work_.args.tolerance * bb;
    const auto outcome = [&](Verdict verdict, double rr) {
      return Outcome{verdict, iterations_, bb > 0 ? std::sqrt(rr / bb) : 0};
    };
    while (true) {
      work_.setup.sealed.remove_means(work_.r.get());
      const double before = begin_cycle();
      if (before <= target) return outcome(Verdict::kConverged, before);
      iterate(before, std::max(target, kCycleReduction * kEpsilon * kEpsilon * before));
      const auto [after, floor] = work_.residual();
      if (!std::isfinite(after)) return outcome(Verdict::kNotFinite, after);
      const bool exhausted = iterations_ >= work_.args.max_iterations;
      const bool stalled = !exhausted && after > before / 4;
      if (after <= std::max(target, (stalled ? kStalledFloor : kRoundingFloor) * floor)) {
        return outcome(Verdict::kConverged, after);
      }
      if (stalled || exhausted) return outcome(Verdict::kExhausted, after);
    }
  }

 private:
  static constexpr double kEpsilon = Workspace<T, D>::kEpsilon;

  // Writes z, and returns r . z.
  double precondition() const {
    const T* r = work_.r.get();
    T* z = z_.get();
    if (const auto& cholesky = work_.setup.cholesky) return cholesky->apply(work_.matrix, r, z);
    if (const auto& direct = work_.setup.direct) {
      direct->apply(r, z);
      return work_.sum([this, r, z](int row, Vec<T>& dot) {
        work_.matrix.visit(
            row, [&](Index at, const Stencil<T, D>&) { dot += load(r + at) * load(z + at); });
      });
    }
    return cycle_.run();
  }

  void iterate(double start, double target) {
    double cleaned = start;
    double rz_before = 0;
    T alpha = 0;
    while (iterations_ < work_.args.max_iterations) {
      const double rz = precondition();
      if (!(rz > 0)) break;
      if (rz_before == 0) {
        work_.each([&](Index at) { store(p_.get() + at, load(z_.get() + at)); }, p_.get());
      } else {
        turn(alpha, static_cast<T>(rz / rz_before));
      }
      rz_before = rz;
      const double pkp = multiply();
      alpha = pkp > 0 ? static_cast<T>(rz / pkp) : 0;
      ++iterations_;
      const double rr = descend(alpha);
      // The norm of a system with a mass may rise by the largest weight before it falls.
      const bool diverges = !work_.args.has_mass() && !(rr * kEpsilon < start);
      if (alpha == 0 || !(rr > target) || diverges) break;
      // Rounding leaves a mean in r, which no iteration can remove and the cycle magnifies. It
      // starts to matter once r has shrunk a lot, or after many iterations.
      if (!work_.setup.sealed.empty() && (rr < 8 * kEpsilon * cleaned || iterations_ % 16 == 0)) {
        work_.setup.sealed.remove_means(work_.r.get());
        cleaned = begin_cycle();
      }
    }
    if (alpha == 0) return;
    work_.each([x = work_.x.get(), p = p_.get(),
                alpha](Index at) { store(x + at, load(x + at) + alpha * load(p + at)); },
               work_.x.get());
  }

  // x += alpha p, which the last iteration left for this pass; then p = z + beta p.
  void turn(T alpha, T beta) {
    work_.each(
        [x = work_.x.get(), p = p_.get(), z = z_.get(), alpha, beta](Index at) {
          const Vec<T> direction = load(p + at);
          store(x + at, load(x + at) + alpha * direction);
          store(p + at, load(z + at) + beta * direction);
        },
        p_.get());
  }

  // z = K p. Returns p . z.
  double multiply() {
    return work_.sum([this, z = z_.get()](int row, Vec<T>& dot) {
      work_.matrix.multiply(row, p_.get(),
                            [&](Index at, const Stencil<T, D>&, Vec<T> p, Vec<T> kp) {
                              store(z + at, kp);
                              dot += p * kp;
                            });
    });
  }

  // r -= alpha z, and the next cycle's first sweep. Returns the squared norm of r.
  double descend(T alpha) {
    return sweep_residual([r = work_.r.get(), z = z_.get(), alpha](Index at) {
      const Vec<T> residual = load(r + at) - alpha * load(z + at);
      store(r + at, residual);
      return residual;
    });
  }

  double begin_cycle() {
    return sweep_residual([r = work_.r.get()](Index at) { return load(r + at); });
  }

  template <class F>
  double sweep_residual(const F& residual_at) {
    return work_.sum([this, residual_at, spare = spare_.get(), has_mass = work_.args.has_mass()](
                         int row, Vec<T>& dot) {
      work_.matrix.visit(row, [&](Index at, const Stencil<T, D>& stencil) {
        const Vec<T> r = residual_at(at);
        store(spare + at, VCycle<T, D>::first_sweep(stencil, r));
        const Vec<T> measured = stencil.measured(r, has_mass);
        dot += measured * measured;
      });
      work_.layout.wrap(spare, row);
    });
  }

  Workspace<T, D>& work_;
  Buffer<T> p_, spare_, z_;
  VCycle<T, D> cycle_;
  int iterations_;
};

}  // namespace solenoid::SOLENOID_ISA
