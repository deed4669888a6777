// Everything that a solve derives from the mask and the weights.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "cpu/pressure/level.h"
#include "cpu/pressure/regions.h"

namespace solenoid::SOLENOID_ISA {

template <class T, int D>
struct Hierarchy {
  std::vector<Level<T, D>> levels;  // finest first
  SealedRegions<T> sealed;
  double unit = 1;  // a power of two that brings the entries near 1, whatever the cells' size
  bool valid = true;

  Hierarchy(const SystemArgs<T>& args, int entry) {
    std::array<double, D> strength;
    for (int a = 0; a < D; ++a) strength[a] = 1 / (args.spacing[a] * args.spacing[a]);
    if (args.shift == 0) {
      unit = std::ldexp(1.0, -std::ilogb(*std::max_element(strength.begin(), strength.end())));
    }
    auto couplings = std::make_unique<Couplings<T, D>>(args, entry, unit, valid);
    sealed = SealedRegions<T>(*couplings, args.box, args.flags[entry]);
    for (Extent depth{};;) {
      Level<T, D>& level = levels.emplace_back(*couplings);
      if (volume(level.layout.n) == 1 || level.diagonally_dominant()) break;
      level.halve = strong_axes(level.layout.n, strength);
      couplings = std::make_unique<Couplings<T, D>>(*couplings, level.halve, depth);
      for (int a = 0; a < D; ++a) {
        depth[a] += level.halve[a];
        if (level.halve[a] != 0) strength[a] /= 4;
      }
    }
  }

  std::size_t bytes() const {
    std::size_t sum = sealed.bytes();
    for (const Level<T, D>& level : levels) sum += level.bytes();
    return sum;
  }

 private:
  // Jacobi smooths only along the axes with the shortest spacing, so only those may be halved.
  static Extent strong_axes(const Extent& n, const std::array<double, D>& strength) {
    double strongest = 0;
    for (int a = 0; a < D; ++a) strongest = std::max(strongest, n[a] > 1 ? strength[a] : 0);
    Extent halve{};
    for (int a = 0; a < D; ++a) halve[a] = n[a] > 1 && strength[a] >= 0.45 * strongest ? 1 : 0;
    return halve;
  }
};

}  // namespace solenoid::SOLENOID_ISA
