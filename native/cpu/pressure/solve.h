// Solves a batch of systems.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "cpu/pressure/cache.h"
#include "cpu/pressure/crop.h"
#include "cpu/pressure/workspace.h"

namespace solenoid::SOLENOID_ISA {

// One for each batch entry, or one for all.
template <class T, int D>
using Setups = std::vector<std::unique_ptr<Setup<T, D>>>;

// Defined in cpu/kernels/solvers.cc.
template <class T, int D>
struct Solvers {
  // From the cache, if they are there. Those that are `passing` will not be asked for much longer.
  static std::shared_ptr<const Setups<T, D>> setups_for(const SystemArgs<T>& args, bool passing);

  // Solves for the workspace's right-hand side, whose largest magnitude is `peak`. It starts from
  // `guess` times `guess_factor`, if there is one and it is better than zero.
  static Solution<T> solve(Workspace<T, D>& work, double peak, const T* guess, T guess_factor);
};

// Solves each batch entry for the rows that fill(entry, row of values, j, k) writes, from its guess
// times guess_factor(entry). Then calls finish(entry, solution), with the scratch memory released.
template <class T, int D, class Fill, class Factor, class Finish>
std::vector<Outcome> solve_each(const SystemArgs<T>& whole, const Fill& fill,
                                Batched<const T> guess, const Factor& guess_factor,
                                const Finish& finish) {
  std::vector<Outcome> outcomes(whole.batch);
  if (whole.batch == 0) return outcomes;
  const Crop<T> crop(whole);
  const SystemArgs<T>& args = crop.system;
  Buffer<T> cropped_guess;
  guess = crop.field(guess, cropped_guess);
  const auto setups = Solvers<T, D>::setups_for(args, crop.cuts());
  const Setup<T, D>& first = *setups->front();
  latest_matrix_bytes = first.compact ? first.compact->bytes() : first.levels[0].bytes();
  for_entries(args.batch, volume(args.box.cells), [&](int entry) {
    const auto own = [&](T* row, int j, int k) { fill(entry, row, j, k); };
    const Setup<T, D>& setup = *(*setups)[setups->size() == 1 ? 0 : entry];
    Solution<T> solution = [&] {
      if (setup.fault != Verdict::kConverged) return Solution<T>{{setup.fault}, {}};
      Workspace<T, D> work(args, setup, entry);
      const double peak = work.read_rhs([&](T* row, int j, int k) { crop.row(own, row, j, k); });
      return Solvers<T, D>::solve(work, peak, guess[entry], guess_factor(entry));
    }();
    outcomes[entry] = solution.outcome;
    if (solution.outcome.verdict != Verdict::kConverged) return;
    crop.restore(solution);
    finish(entry, solution);
  });
  return outcomes;
}

}  // namespace solenoid::SOLENOID_ISA
