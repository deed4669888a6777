// What the TensorFlow glue asks of the kernels. Axes are numbered x, y, z; arrays have x fastest.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace solenoid {

using Index = std::ptrdiff_t;
using Extent = std::array<int, 3>;

// The values of the extended mask, which has one more cell on each side of each axis. On a periodic
// axis those cells repeat the far side.
constexpr std::uint8_t kSolid = 0;
constexpr std::uint8_t kFluid = 1;
constexpr std::uint8_t kAir = 2;

// A field is staggered along one axis, or it is this.
constexpr int kCentred = -1;

inline Index volume(const Extent& n) { return Index{n[0]} * n[1] * n[2]; }

struct Box {
  int dims = 0;
  Extent cells{1, 1, 1};
  std::array<bool, 3> periodic{};

  Extent extent(int stagger) const {
    Extent n = cells;
    if (stagger != kCentred) ++n[stagger];
    return n;
  }
  Extent mask_extent() const { return {cells[0] + 2, cells[1] + 2, dims == 3 ? cells[2] + 2 : 1}; }
  Index mask_stride(int axis) const {
    const Extent n = mask_extent();
    return std::array<Index, 3>{1, n[0], Index{n[0]} * n[1]}[axis];
  }
  // Where cell (0, j, k) lies in the mask.
  Index mask_row(int j, int k) const {
    return 1 + (j + 1) * mask_stride(1) + (dims == 3 ? (k + 1) * mask_stride(2) : 0);
  }
};

// One array for each batch entry. The stride is 0 where all entries share one.
template <class T>
struct Batched {
  T* data = nullptr;
  Index stride = 0;
  T* operator[](int entry) const { return data + entry * stride; }
};

template <class T>
using Components = std::array<Batched<T>, 3>;

template <class T>
struct AdvectArgs {
  Box box;
  int batch = 0;
  bool maccormack = false;
  std::array<bool, 6> inflow{};  // by side: x-, x+, y-, ...
  Components<const T> velocity;
  Batched<const T> step;  // dt over the spacing, by axis
  Batched<const std::uint8_t> flags;
  std::vector<int> staggers;
  std::vector<Batched<const T>> fields;
  Batched<const T> outside;  // what flows in, by field and side
};

// Every batch entry has its own arrays here, also where the input was shared.
template <class T>
struct AdvectGradients {
  std::vector<Batched<const T>> incoming;
  Components<T> velocity;
  std::vector<Batched<T>> fields;
  Batched<T> step;
  Batched<T> outside;
};

// The result is `start` plus dt times the rate. Without `fields`, the velocity carries itself.
template <class T>
struct FluxArgs {
  Box box;
  int batch = 0;
  bool quick = false;
  std::array<double, 3> spacing{1, 1, 1};
  Components<const T> velocity;
  std::vector<int> staggers;
  std::vector<Batched<const T>> start;  // for the adjoint, the results' gradients
  std::vector<Batched<const T>> fields;
  Batched<const T> diffusivity, dt;
  std::vector<int> fixed;    // by field and side: whether it has a value there
  Batched<const T> outside;  // those values
};

// Every batch entry has its own arrays here, also where the input was shared.
template <class T>
struct FluxGradients {
  Components<T> velocity;
  Batched<T> diffusivity, outside, dt;
  std::vector<Batched<T>> fields;
};

// In the order of PressureSolver.Type.
enum class Method : std::uint8_t {
  kAuto,
  kMultigrid,
  kGraph,
  kCuda,
  kIccg,
  kDirect,
  kJacobi,
  kMehrstellen
};

// div(w grad p) - shift p, where w is the face's weight over the spacing squared. With or without
// a shift, the means of the right-hand side and of p are removed in each sealed region.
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

  // The number of distinct matrices: 1 if all entries share theirs.
  int systems() const {
    Index strides = flags.stride;
    for (const auto& weight : weights) strides += weight.stride;
    return strides == 0 ? 1 : batch;
  }
};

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

template <class T>
struct ProjectOutputs {
  Components<T> velocity;
  Batched<T> pressure;  // from the adjoint only if there are weights: its solution
};

// The adjoint reads gradients where the projection writes values, and the reverse.
template <class T>
struct ProjectArgs {
  SystemArgs<T> system;
  bool adjoint = false;
  std::array<bool, 3> driven{};  // blocked faces hold a velocity to keep; otherwise they become 0
  Batched<const T> dt;
  Components<const T> velocity_in;
  Batched<const T> pressure_in;  // the guess, or the pressure's gradient; without data if 0
  Batched<const T> source;       // the divergence to leave, with weights only; without data if 0
  // Allocates at its first call, so that the outputs can take over the solver's scratch memory.
  std::function<const ProjectOutputs<T>&()> outputs;
  // If set, solves in place of the CPU's methods, unless it returns nothing.
  std::function<std::optional<std::vector<Outcome>>(const SolveArgs<T>&)> elsewhere;
};

template <class T>
struct LiquidKernels;  // in liquid/args.h

template <class T>
struct Kernels {
  void (*advect)(const AdvectArgs<T>&, const std::vector<Batched<T>>& results);
  void (*advect_adjoint)(const AdvectArgs<T>&, const AdvectGradients<T>&);
  void (*flux)(const FluxArgs<T>&, const std::vector<Batched<T>>& results);
  void (*flux_adjoint)(const FluxArgs<T>&, const FluxGradients<T>&);
  std::vector<Outcome> (*solve)(const SolveArgs<T>&);
  std::vector<Outcome> (*project)(const ProjectArgs<T>&);
  const LiquidKernels<T>& (*liquid)();
};

// The kernels, compiled for one instruction set.
struct KernelSet {
  const char* name;
  Kernels<float> float32;
  Kernels<double> float64;
  double (*triad)(std::size_t bytes, int repeats);
};

// The set in use: the widest that this processor runs, unless another was selected.
const KernelSet& kernel_set();

// Returns false if there is no such set or this processor cannot run it.
bool select_kernel_set(const char* name);

}  // namespace solenoid
