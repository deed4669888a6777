// A batch of Poisson problems, and how each solve ended.
#pragma once

#include <array>
#include <cstdint>

#include "cpu/arrays.h"

namespace solenoid {

// div(w grad p) - shift mass p, where w is the face's weight over the spacing squared. Unless a
// mass is given, the means of the right-hand side and of p are removed in each sealed region.
template <class T>
struct SystemArgs {
  Box box;
  int batch = 0;
  std::array<double, 3> spacing{1, 1, 1};
  double shift = 0;
  Batched<const std::uint8_t> flags;
  Components<const T> weights;  // without data when all are 1
  Method method = Method::kAuto;
  double tolerance = 0;
  int max_iterations = 0;   // or the number of sweeps
  bool transposed = false;  // of the methods, only Mehrstellen sweeps differ from their transpose
  Batched<const T> mass{};  // without data when it is 1

  bool has_mass() const { return mass.data != nullptr; }

  // The number of distinct matrices: 1 if all entries share theirs.
  int systems() const {
    Index strides = flags.stride + mass.stride;
    for (const auto& weight : weights) strides += weight.stride;
    return strides == 0 ? 1 : batch;
  }
};

// How often the face to a cell with this flag counts as a link to a pressure of 0.
constexpr int links_to_zero(std::uint8_t flag) {
  return (flag > kFluid ? 1 : 0) + (flag == kOutlet ? 1 : 0);
}

// native/cuda/state.cuh has the same numbers.
enum class Verdict : std::uint8_t { kConverged, kExhausted, kNotFinite, kBadWeights, kNotABox };

struct Outcome {
  Verdict verdict = Verdict::kConverged;
  int iterations = 0;
  double residual = 0;  // recomputed from the solution, relative to the right-hand side
};

template <class T>
struct SolveArgs {
  SystemArgs<T> system;
  Batched<const T> rhs;
  Batched<const T> guess;  // without data for a cold start
  Batched<T> pressure;
};

}  // namespace solenoid
