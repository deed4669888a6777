// What comes before, between and after the runs of CG: the rules in docs/pressure.md.
#pragma once

#include "cuda/cg.cuh"

namespace solenoid {

// The largest magnitude in the fluid; NaN if there is one. True in the thread that has it.
template <class T>
SOLENOID_DEVICE bool find_peak(const Solve<T>& s, const Share& share, Global<T> vector,
                               double (&peak)[1]) {
  const Global<int> region = s.region + Offset{s.system(share.entry)} * share.cells;
  T largest = 0;
  share.each([&](int cell) {
    const T size = region[cell] == kNoFluid ? 0 : fabs(share.own(vector)[cell]);
    largest = largest > size || isnan(largest) ? largest : size;
  });
  peak[0] = largest;
  return reduce(s, share, peak, Largest{});
}

// Chooses the power of two that scales the right-hand side to about 1. The state is all zeros,
// unless this is done `again`, for what is left of b without its means.
template <class T>
SOLENOID_DEVICE void start(const Solve<T>& s, const Shape& shape, int again) {
  const Share share = Share::of(shape);
  State& state = s.states[share.entry];
  if (again != 0 && state.verdict != kOpen) return;
  double peak[1];
  if (!find_peak(s, share, again != 0 ? s.b : s.given_b, peak)) return;
  const bool tiny = peak[0] < (sizeof(T) == 4 ? 1.1754943508222875e-38 : 2.2250738585072014e-308);
  state.verdict = s.faults[s.system(share.entry)] != 0 ? kBadWeights
                  : !isfinite(peak[0])                 ? kNotFinite
                  : tiny                               ? kConverged
                                                       : kOpen;
  if (state.verdict != kOpen) return;
  state.step = ldexp(1.0, -min(ilogb(peak[0]), sizeof(T) == 4 ? 126 : 1022));
  state.scale = again != 0 ? state.scale * state.step : state.step;
  state.peak = peak[0] * state.step;
}

// Scales the right-hand side into b and the guess into x, which from here on are 0 outside the
// fluid, as all vectors are. Done `again`, it scales those two.
template <class T>
SOLENOID_DEVICE void scale(const Solve<T>& s, const Shape& shape, int warm, int again) {
  const Share share = Share::of(shape);
  const State& state = s.states[share.entry];
  const Global<int> region = s.region + Offset{s.system(share.entry)} * shape.cells;
  const bool open = state.verdict == kOpen;
  const T of_b = static_cast<T>(again != 0 ? state.step : -state.step);
  const T of_x = static_cast<T>(again != 0 ? state.step : state.step / s.unit);
  share.each([&, b = share.own(again != 0 ? s.b : s.given_b),
              x = share.own(again != 0 ? s.x : s.given_x)](int cell) {
    const bool kept = open && region[cell] != kNoFluid;
    put<T>(share.own(s.b), cell, kept ? of_b * b[cell] : 0);
    put<T>(share.own(s.x), cell, kept && warm != 0 ? of_x * x[cell] : 0);
  });
}

template <class T>
SOLENOID_DEVICE void measure(const Solve<T>& s, const Shape& shape, Global<T> vector) {
  const Share share = Share::of(shape);
  State& state = s.states[share.entry];
  double peak[1];
  if (state.verdict == kOpen && find_peak(s, share, vector, peak)) state.peak = peak[0];
}

// The verdict after a run of CG. The floor is what rounding the solution leaves of the residual.
template <class T>
SOLENOID_DEVICE int judge(const Solve<T>& s, const State& state, double floor) {
  if (!isfinite(state.rr)) return kNotFinite;
  const bool exhausted = state.iterations >= s.max_iterations;
  const bool stalled = !exhausted && state.rr > state.before / 4;
  if (state.rr <= fmax(s.tolerance * s.tolerance * state.bb,
                       (stalled ? kStalledFloor : kRoundingFloor) * floor))
    return kConverged;
  return stalled || exhausted ? kExhausted : kOpen;
}

// r = b - K x. The first time it judges the guess, and later the solution.
template <class T>
SOLENOID_DEVICE void residual(const Solve<T>& s, const Level<T>& level, int first) {
  const Share share = Share::of(level.shape);
  State& state = s.states[share.entry];
  if (state.verdict != kOpen) return;
  const Global<T> b = share.own(s.b);
  const Global<T> x = share.own(s.x);
  T rr = 0;
  T bb = 0;
  T size = 0;
  with_matrix(level, s.system(share.entry), [&](const auto& matrix) {
    share.each([&](int row) {
      const Product<T> kx = matrix.multiply(row, x);
      const T left = b[row] - kx.value;
      const T term = kx.diagonal * x[row];
      rr += left * left;
      bb += b[row] * b[row];
      size += term * term;
      put<T>(share.own(s.r), row, left);
    });
  });
  double sums[] = {rr, bb, size};
  if (!reduce(s, share, sums)) return;
  state.rr = sums[0];
  state.bb = sums[1];
  state.peak = sqrt(state.rr);
  if (first == 0) {
    state.verdict = judge(s, state, kEpsilon<T> * kEpsilon<T> * sums[2]);
  } else if (!(state.rr < state.bb)) {
    state.discard = 1;
    state.peak = sqrt(state.bb);
  }
}

// Drops a guess that is worse than zero.
template <class T>
SOLENOID_DEVICE void discard(const Solve<T>& s, const Shape& shape) {
  const Share share = Share::of(shape);
  if (s.states[share.entry].discard == 0) return;
  share.each([&](int cell) {
    share.own(s.x)[cell] = 0;
    share.own(s.r)[cell] = share.own(s.b)[cell];
  });
}

// Starts a run of CG on r, unless that is small enough. The run aims no lower than it can reach.
template <class T>
SOLENOID_DEVICE void begin(const Solve<T>& s, const Shape& shape) {
  const Share share = Share::of(shape);
  State& state = s.states[share.entry];
  if (state.verdict != kOpen) return;
  T dot = 0;
  share.each([&, r = share.own(s.r)](int cell) { dot += r[cell] * r[cell]; });
  double sums[] = {dot};
  if (!reduce(s, share, sums)) return;
  state.before = state.rr = sums[0];
  const double wanted = s.tolerance * s.tolerance * state.bb;
  if (state.rr <= wanted) {
    state.verdict = kConverged;
    return;
  }
  state.target = fmax(wanted, kCycleReduction * kEpsilon<T> * kEpsilon<T> * state.rr);
  state.rz = s.preconditioned != 0 ? 0 : state.rr;
  state.beta = 0;
  state.running = 1;
  atomicAdd(&s.running[0], 1);
}

// Scales x back, and writes each entry's verdict, iterations and relative residual.
template <class T>
SOLENOID_DEVICE void finish(const Solve<T>& s, const Shape& shape) {
  const Share share = Share::of(shape);
  const State& state = s.states[share.entry];
  const T factor = state.scale > 0 ? static_cast<T>(s.unit / state.scale) : 0;
  share.each([&](int cell) { share.own(s.x)[cell] *= factor; });
  if (share.block != 0 || threadIdx.x != 0) return;
  const Global<double> report = s.reports + Offset{3} * share.entry;
  report[0] = state.verdict;
  report[1] = state.iterations;
  report[2] = state.bb > 0 ? sqrt(state.rr / state.bb) : 0;
}

}  // namespace solenoid
