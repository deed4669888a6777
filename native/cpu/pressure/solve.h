// Solves a batch of systems.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "cpu/pressure/cache.h"
#include "cpu/pressure/crop.h"
#include "cpu/pressure/solver.h"

namespace solenoid::SOLENOID_ISA {

// One for each batch entry, or one for all.
template <class T, int D>
using Setups = std::vector<std::unique_ptr<Setup<T, D>>>;

template <class T, int D>
std::shared_ptr<const Setups<T, D>> setups_for(const SystemArgs<T>& args, bool passing) {
  const std::array<int, 2> build{kVectorBytes, static_cast<int>(args.method)};
  CacheKey key = key_of(args);
  key.push_back({&build, sizeof(build)});
  if (const auto found = find_cached(key)) {
    return std::static_pointer_cast<const Setups<T, D>>(found);
  }
  const auto built = std::make_shared<Setups<T, D>>(args.systems());
  for_entries(static_cast<int>(built->size()), volume(args.box.cells),
              [&](int entry) { (*built)[entry] = std::make_unique<Setup<T, D>>(args, entry); });
  std::size_t bytes = 0;
  for (const auto& setup : *built) bytes += setup->bytes();
  add_cached(key, built, bytes, passing);
  return built;
}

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
  const auto setups = setups_for<T, D>(args, crop.cuts());
  const Setup<T, D>& first = *setups->front();
  latest_matrix_bytes = first.compact ? first.compact->bytes() : first.levels[0].bytes();
  for_entries(args.batch, volume(args.box.cells), [&](int entry) {
    const auto own = [&](T* row, int j, int k) { fill(entry, row, j, k); };
    Solution<T> solution = Solver<T, D>(args, *(*setups)[setups->size() == 1 ? 0 : entry], entry)
                               .solve([&](T* row, int j, int k) { crop.row(own, row, j, k); },
                                      guess[entry], guess_factor(entry));
    outcomes[entry] = solution.outcome;
    if (solution.outcome.verdict != Verdict::kConverged) return;
    crop.restore(solution);
    finish(entry, solution);
  });
  return outcomes;
}

template <class T, int D>
std::vector<Outcome> solve_batch(const SolveArgs<T>& args) {
  const Box& box = args.system.box;
  const Extent& n = box.cells;
  const Layout<T> layout(n, box.periodic);
  return solve_each<T, D>(
      args.system,
      [&](int entry, T* row, int j, int k) {
        std::copy_n(args.rhs[entry] + row_start(n, j, k), n[0], row);
      },
      args.guess, [](int) { return T{1}; },
      [&](int entry, const Solution<T>& solution) {
        for_rows(n, [&](int row, int j, int k) {
          keep_fluid(args.system.flags[entry] + box.mask_row(j, k), n[0],
                     solution.values.get() + layout.start(row), solution.factor,
                     args.pressure[entry] + row_start(n, j, k));
        });
      });
}

}  // namespace solenoid::SOLENOID_ISA
