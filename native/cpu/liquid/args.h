// What the TensorFlow glue asks of a liquid's kernels. GraphLiquid.java defines what they compute.
#pragma once

#include "cpu/kernels.h"

namespace solenoid {

// Each array has a row of `count` values for each component.
template <class T>
struct ParticleArrays {
  Batched<T> positions, velocities, present;
  Batched<T> affine;  // without data unless the transfer is APIC
};

template <class T>
struct ParticleArgs {
  Box box;
  int batch = 0;
  int count = 0;
  std::array<double, 3> spacing{1, 1, 1};
  ParticleArrays<const T> particles;
};

template <class T>
struct Deposit {
  Components<T> velocity;
  Batched<T> fill;
  Components<bool> touched;
};

template <class T>
struct ScatterGradients {
  Components<const T> velocity;
  Batched<const T> fill;
  ParticleArrays<T> particles;
};

template <class T>
struct GatherArgs : ParticleArgs<T> {
  std::array<bool, 6> open{};  // by side: x-, x+, y-, ...
  Batched<const T> dt, keep;
  Components<const T> before, after, carrier;
};

template <class T>
struct GatherGradients {
  ParticleArrays<const T> incoming;
  ParticleArrays<T> particles;
  Batched<T> dt;
  Components<T> after, carrier;
};

// The adjoint reads and writes gradients in place of the values.
template <class T>
struct ExtrapolateArgs {
  Box box;
  int batch = 0;
  int layers = 0;
  Components<const T> values;
  Components<const bool> known;
};

template <class T>
struct Extrapolated {
  Components<T> values;
  Components<bool> known;
};

template <class T>
struct BoundArgs {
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
struct BoundGradients {
  Batched<const T> excess;
  Components<const T> weights, held;
  Batched<T> fill;
  Components<T> velocity;
};

template <class T>
struct LiquidKernels {
  void (*scatter)(const ParticleArgs<T>&, const Deposit<T>&);
  void (*scatter_adjoint)(const ParticleArgs<T>&, const ScatterGradients<T>&);
  void (*gather)(const GatherArgs<T>&, const ParticleArrays<T>&);
  void (*gather_adjoint)(const GatherArgs<T>&, const GatherGradients<T>&);
  void (*extrapolate)(const ExtrapolateArgs<T>&, const Extrapolated<T>&);
  void (*extrapolate_adjoint)(const ExtrapolateArgs<T>&, const Components<T>&);
  void (*bound)(const BoundArgs<T>&, const Conditions<T>&);
  void (*bound_adjoint)(const BoundArgs<T>&, const BoundGradients<T>&);
};

}  // namespace solenoid
