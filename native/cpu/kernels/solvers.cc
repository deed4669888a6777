// The solvers, compiled once for the ops that share them.
#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "cpu/pressure/cg.h"
#include "cpu/pressure/relaxation.h"
#include "cpu/pressure/solve.h"

namespace solenoid::SOLENOID_ISA {
namespace {

// One solve of one batch entry, by the method that its set-up names.
template <class T, int D>
class Solver {
 public:
  explicit Solver(Workspace<T, D>& work) : work_(work) {}

  Solution<T> run(double peak, const T* guess, T guess_factor) {
    const Outcome outcome = solve(peak, guess, guess_factor);
    return {outcome, std::move(work_.x), factor_};
  }

 private:
  static constexpr int kMostSweeps = 12;
  static constexpr int kLargestExponent = std::numeric_limits<T>::max_exponent - 2;
  static constexpr double kLeast = std::numeric_limits<T>::min();
  static constexpr double kLargeMean = 1.0 / 1024;  // of the peak
  static constexpr int kMostPasses = 3;             // that remove the means of b

  // A power of two scales the problem exactly, and keeps its squares in range.
  static T scale_for(double peak) {
    return std::ldexp(T{1}, -std::min(std::ilogb(peak), kLargestExponent));
  }

  Outcome solve(double peak, const T* guess, T guess_factor) {
    if (!std::isfinite(peak)) return {Verdict::kNotFinite, 0, peak};
    // A large mean leaves its rounding error behind, which has no solution and may be most of what
    // is left. So what is left is scaled up, and its own means are removed.
    double unit = work_.setup.unit;
    for (int pass = 1; peak >= kLeast; ++pass) {
      if (!(work_.setup.sealed.remove_means(work_.b.get()) > kLargeMean * peak) ||
          pass == kMostPasses)
        break;
      peak = work_.rhs_peak();
      if (peak < kLeast) break;
      if (!std::isfinite(peak)) return {Verdict::kNotFinite, 0, peak};
      const T up = scale_for(peak);
      work_.rescale(up, nullptr, 0);
      peak *= up;
      unit /= up;
    }
    if (peak < kLeast) {
      work_.restart_from_zero();
      return {};
    }
    const Method method = work_.setup.method;
    const bool warm = guess != nullptr && (method == Method::kMultigrid || method == Method::kIccg);
    const T scale = scale_for(peak);
    factor_ = static_cast<T>(unit / scale);
    const double bb = work_.rescale(-scale, warm ? guess : nullptr, guess_factor / factor_);
    if (method == Method::kJacobi || method == Method::kMehrstellen) {
      relax(work_);
      return {Verdict::kConverged, work_.args.max_iterations, relative(work_.residual().norm, bb)};
    }
    if (const auto& direct = work_.setup.direct; direct) return invert(*direct, bb);
    if (work_.args.shift != 0 && method == Method::kMultigrid) {
      const double sweeps =
          std::ceil(std::log(work_.args.tolerance) / std::log(work_.matrix.contraction()));
      if (sweeps >= 0 && sweeps <= kMostSweeps && work_.matrix.diagonally_dominant())
        return sweep(static_cast<int>(sweeps), bb);
    }
    if (!warm || !(work_.residual().norm < bb)) work_.restart_from_zero();
    return ConjugateGradients<T, D>(work_, 0).refine(bb);
  }

  // One pass is enough, unless the tolerance lies near what rounding allows.
  Outcome invert(const DirectInverse<T, D>& direct, double bb) {
    direct.apply(work_.b.get(), work_.x.get());
    return finish(direct.leaves_no_mean(), bb);
  }

  // A short step of diffusion takes only a few Jacobi sweeps. The last one ends in x.
  Outcome sweep(int count, double bb) {
    const Level<T, D>& matrix = work_.matrix;
    const T* b = work_.b.get();
    for (int left = std::max(count, 1), done = 0; left > 0; --left, ++done) {
      const T* from = (left % 2 == 1 ? work_.r : work_.x).get();
      T* to = (left % 2 == 1 ? work_.x : work_.r).get();
      work_.layout.chunks().each([&matrix, b, from, to, done](int begin, int end) {
        for (int row = begin; row < end; ++row) {
          if (done == 0) {
            matrix.visit(row, [&](Index at, const Stencil<T, D>& s) {
              store(to + at, s.inverse * load(b + at));
            });
          } else {
            matrix.multiply(row, from, [&](Index at, const Stencil<T, D>& s, Vec<T> x, Vec<T> kx) {
              store(to + at, x + s.inverse * (load(b + at) - kx));
            });
          }
          matrix.layout.wrap(to, row);
        }
      });
    }
    return finish(false, bb);
  }

  // Accepts x as one iteration, or refines it.
  Outcome finish(bool centred, double bb) {
    const auto [norm, floor] = work_.residual(centred);
    if (norm <= std::max(std::pow(work_.args.tolerance, 2) * bb, kRoundingFloor * floor)) {
      return {Verdict::kConverged, 1, relative(norm, bb)};
    }
    return ConjugateGradients<T, D>(work_, 1).refine(bb);
  }

  static double relative(double rr, double bb) { return bb > 0 ? std::sqrt(rr / bb) : 0; }

  Workspace<T, D>& work_;
  T factor_ = 1;
};

}  // namespace

template <class T, int D>
std::shared_ptr<const Setups<T, D>> Solvers<T, D>::setups_for(const SystemArgs<T>& args,
                                                              bool passing) {
  const std::array<int, 3> build{kVectorBytes, static_cast<int>(args.method), args.has_mass()};
  CacheKey key = key_of(args, false);
  key.push_back({&build, sizeof(build)});
  std::vector<EqualCoefficients> equal(args.systems());
  if (args.weights[0].data != nullptr || args.has_mass()) {
    for_entries(args.systems(), volume(args.box.cells),
                [&](int entry) { equal[entry] = EqualCoefficients(args, entry); });
    for (const EqualCoefficients& entry : equal) entry.describe(key);
  }
  if (const auto found = find_cached(key)) {
    return std::static_pointer_cast<const Setups<T, D>>(found);
  }
  const auto built = std::make_shared<Setups<T, D>>(args.systems());
  for_entries(static_cast<int>(built->size()), volume(args.box.cells), [&](int entry) {
    (*built)[entry] = std::make_unique<Setup<T, D>>(args, entry, equal[entry]);
  });
  std::size_t bytes = 0;
  for (const auto& setup : *built) bytes += setup->bytes();
  add_cached(key, built, bytes, passing);
  return built;
}

template <class T, int D>
Solution<T> Solvers<T, D>::solve(Workspace<T, D>& work, double peak, const T* guess,
                                 T guess_factor) {
  return Solver<T, D>(work).run(peak, guess, guess_factor);
}

template struct Solvers<float, 2>;
template struct Solvers<float, 3>;
template struct Solvers<double, 2>;
template struct Solvers<double, 3>;

}  // namespace solenoid::SOLENOID_ISA
