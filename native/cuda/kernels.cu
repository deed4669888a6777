// The entry points, each as NAME_f32 and NAME_f64. ptx.py compiles this file for the GPU, and
// cuda-host/kernels.cc compiles it into the stand-in driver.
#include "cuda/regions.cuh"
#include "cuda/rules.cuh"
#include "cuda/vcycle.cuh"

#if defined(__CUDACC__)
#define SOLENOID_REGISTER(entry)
#endif

// NOLINTBEGIN(bugprone-macro-parentheses)
#define SOLENOID_ENTRY(name, suffix, Real, parameters, arguments)                        \
  namespace solenoid::suffix {                                                           \
  using T = Real;                                                                        \
  extern "C" __global__ void __launch_bounds__(kThreads, 2) name##_##suffix parameters { \
    name<T> arguments;                                                                   \
  }                                                                                      \
  SOLENOID_REGISTER(name##_##suffix)                                                     \
  }
// NOLINTEND(bugprone-macro-parentheses)

#define SOLENOID_KERNEL(name, parameters, arguments)      \
  SOLENOID_ENTRY(name, f32, float, parameters, arguments) \
  SOLENOID_ENTRY(name, f64, double, parameters, arguments)

// clang-format off
SOLENOID_KERNEL(assemble, (Mask<T> mask, Level<T> level), (mask, level))
SOLENOID_KERNEL(compare,
    (Global<unsigned char> first, Global<unsigned char> second, Offset bytes, int blocks, Global<int> differs),
    (first, second, bytes, blocks, differs))
SOLENOID_KERNEL(count_csr, (Mask<T> mask, Global<int> counts, Global<int> totals), (mask, counts, totals))
SOLENOID_KERNEL(assemble_csr, (Mask<T> mask, Level<T> level, Global<int> counts), (mask, level, counts))
SOLENOID_KERNEL(coarsen, (Mask<T> mask, Level<T> fine, Level<T> coarse), (mask, fine, coarse))
SOLENOID_KERNEL(label,
    (Mask<T> mask, int pass, Global<int> parents, Global<int> numbers, Global<int> regions,
     Global<int> counts, Global<int> faults),
    (mask, pass, parents, numbers, regions, counts, faults))

SOLENOID_KERNEL(start, (Solve<T> s, Shape shape, int again), (s, shape, again))
SOLENOID_KERNEL(scale, (Solve<T> s, Shape shape, int warm, int again), (s, shape, warm, again))
SOLENOID_KERNEL(measure, (Solve<T> s, Shape shape, Global<T> vector), (s, shape, vector))
SOLENOID_KERNEL(sum_regions, (Solve<T> s, Shape shape, Global<T> vector), (s, shape, vector))
SOLENOID_KERNEL(subtract_means, (Solve<T> s, Shape shape, Global<T> vector), (s, shape, vector))
SOLENOID_KERNEL(residual, (Solve<T> s, Level<T> level, int first), (s, level, first))
SOLENOID_KERNEL(discard, (Solve<T> s, Shape shape), (s, shape))
SOLENOID_KERNEL(begin, (Solve<T> s, Shape shape), (s, shape))
SOLENOID_KERNEL(finish, (Solve<T> s, Shape shape), (s, shape))

SOLENOID_KERNEL(turn, (Solve<T> s, Shape shape), (s, shape))
SOLENOID_KERNEL(multiply, (Solve<T> s, Level<T> level), (s, level))
SOLENOID_KERNEL(descend, (Solve<T> s, Shape shape), (s, shape))

SOLENOID_KERNEL(cycle_start, (Solve<T> s, Level<T> level), (s, level))
SOLENOID_KERNEL(cycle_sweep, (Solve<T> s, Level<T> level, int which, int ends_cycle), (s, level, which, ends_cycle))
SOLENOID_KERNEL(cycle_restrict, (Solve<T> s, Level<T> fine, Level<T> coarse), (s, fine, coarse))
SOLENOID_KERNEL(cycle_correct, (Solve<T> s, Level<T> fine, Level<T> coarse), (s, fine, coarse))
SOLENOID_KERNEL(cycle_bottom, (Solve<T> s, Global<Level<T>> levels, int count), (s, levels, count))
// clang-format on
