// Everything that a solve derives from the mask, the weights and the mass.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <vector>

#include "cpu/pressure/cholesky.h"
#include "cpu/pressure/compact.h"
#include "cpu/pressure/direct.h"
#include "cpu/pressure/level.h"
#include "cpu/pressure/regions.h"

namespace solenoid::SOLENOID_ISA {

template <class T, int D>
struct Setup {
  Verdict fault = Verdict::kConverged;  // why this system cannot be solved, if it cannot
  Method method;                        // never kAuto
  double unit = 1;  // a power of two that brings the entries near 1, whatever the cells' size
  SealedRegions<T> sealed;
  std::vector<Level<T, D>> levels;  // finest first; only multigrid has more than one
  std::optional<IncompleteCholesky<T, D>> cholesky;
  std::optional<CompactMatrix<T, D>> compact;
  std::optional<DirectInverse<T, D>> direct;

  Setup(const SystemArgs<T>& args, int entry, const EqualCoefficients& equal)
      : method(args.method) {
    std::array<double, D> strength;
    for (int a = 0; a < D; ++a) strength[a] = 1 / (args.spacing[a] * args.spacing[a]);
    if (args.shift == 0) {
      unit = std::ldexp(1.0, -std::ilogb(*std::max_element(strength.begin(), strength.end())));
    }
    for (double& value : strength) value *= unit;
    bool valid = true;
    auto couplings = std::make_unique<Couplings<T, D>>(args, entry, equal, unit, valid);
    if (!valid) fault = Verdict::kBadWeights;
    if (!args.has_mass()) sealed = SealedRegions<T>(*couplings, args.box, args.flags[entry]);
    levels.emplace_back(*couplings);
    if (method == Method::kAuto || method == Method::kDirect) choose_direct(args, entry, strength);
    if (method == Method::kMultigrid) coarsen(std::move(couplings), strength);
    if (method == Method::kIccg) cholesky.emplace(levels[0]);
    if (method == Method::kMehrstellen) compact.emplace(args.box, args.flags[entry], strength);
  }

  std::size_t bytes() const {
    std::size_t sum = sealed.bytes();
    for (const Level<T, D>& level : levels) sum += level.bytes();
    return sum + (cholesky ? cholesky->bytes() : 0) + (compact ? compact->bytes() : 0) +
           (direct ? direct->bytes() : 0);
  }

 private:
  void choose_direct(const SystemArgs<T>& args, int entry, const std::array<double, D>& strength) {
    const bool plain = args.shift == 0 && args.weights[0].data == nullptr;
    const auto lines = plain ? lines_of_box<D>(args.box, args.flags[entry]) : std::nullopt;
    if (lines && (method == Method::kDirect || DirectInverse<T, D>::beats_multigrid(*lines))) {
      method = Method::kDirect;
      direct.emplace(levels[0].layout, *lines, strength);
    } else if (method == Method::kDirect) {
      fault = Verdict::kNotABox;
    } else {
      method = Method::kMultigrid;
    }
  }

  void coarsen(std::unique_ptr<Couplings<T, D>> couplings, std::array<double, D> strength) {
    Extent depth{};
    while (volume(levels.back().layout.n) > 1 && !levels.back().diagonally_dominant()) {
      const Extent halve = levels.back().halve = strong_axes(levels.back().layout.n, strength);
      couplings = std::make_unique<Couplings<T, D>>(*couplings, halve, depth);
      levels.emplace_back(*couplings);
      for (int a = 0; a < D; ++a) {
        depth[a] += halve[a];
        if (halve[a] != 0) strength[a] /= 4;
      }
    }
  }

  // Jacobi smooths only along the axes with the shortest spacing, so only those may be halved.
  static Extent strong_axes(const Extent& n, const std::array<double, D>& strength) {
    double strongest = 0;
    for (int a = 0; a < D; ++a) strongest = std::max(strongest, n[a] > 1 ? strength[a] : 0);
    Extent halve{};
    for (int a = 0; a < D; ++a)
      halve[a] = n[a] > 1 && strength[a] >= kStrongAxis * strongest ? 1 : 0;
    return halve;
  }
};

}  // namespace solenoid::SOLENOID_ISA
