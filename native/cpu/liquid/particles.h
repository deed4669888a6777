// The particles among an op's inputs and outputs.
#pragma once

#include <array>

#include "runtime/call.h"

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

  // Reads the inputs `positions`, `velocities`, `present`, `affine` and `spacing`.
  explicit ParticleArgs(Call& call) : box(call.box), batch(call.batch()), spacing(call.spacing()) {
    const Dims shape = call.shape("positions");
    require(shape.size() == 3 && shape[2] <= 1 << 30,
            "positions must be [batch, dims, count], with up to 2^30 particles");
    count = static_cast<int>(shape[2]);
    particles = {call.input<T>("positions", vectors()), call.input<T>("velocities", vectors()),
                 call.input<T>("present", {1, count}), call.input<T>("affine", matrices())};
  }

  Dims vectors() const { return {box.dims, count}; }
  Dims matrices() const { return {Index{box.dims} * box.dims, count}; }

  ParticleArrays<T> gradient_outputs(Call& call) const {
    return {call.output<T>("d_positions", vectors()),
            call.output<T>("d_velocities", vectors()),
            {},
            call.output<T>("d_affine", matrices())};
  }
};

}  // namespace solenoid
