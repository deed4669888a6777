// Solves a batch of systems.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "cpu/pressure/cache.h"
#include "cpu/pressure/solver.h"

namespace solenoid::SOLENOID_ISA {

// One for each batch entry, or one for all.
template <class T, int D>
using Hierarchies = std::vector<std::unique_ptr<Hierarchy<T, D>>>;

template <class T, int D>
std::shared_ptr<const Hierarchies<T, D>> hierarchies_for(const SystemArgs<T>& args) {
  const Box& box = args.box;
  const auto whole = [&](auto array, const Extent& extent) {
    const Index count = array.stride == 0 ? volume(extent) : array.stride * args.batch;
    return Bytes{array.data, count * sizeof(*array.data)};
  };
  const std::array<int, 3> build{kVectorBytes, sizeof(T), D};
  CacheKey key{{&build, sizeof(build)},
               {&box.cells, sizeof(box.cells)},
               {&box.periodic, sizeof(box.periodic)},
               {&args.spacing, sizeof(args.spacing)},
               {&args.shift, sizeof(args.shift)},
               whole(args.flags, box.mask_extent())};
  bool shared = args.flags.stride == 0;
  for (int a = 0; a < D && args.weights[a].data != nullptr; ++a) {
    key.push_back(whole(args.weights[a], box.extent(a)));
    shared = shared && args.weights[a].stride == 0;
  }
  if (const auto found = find_cached(key)) {
    return std::static_pointer_cast<const Hierarchies<T, D>>(found);
  }
  const auto built = std::make_shared<Hierarchies<T, D>>(shared ? 1 : args.batch);
  for_entries(static_cast<int>(built->size()), volume(box.cells),
              [&](int entry) { (*built)[entry] = std::make_unique<Hierarchy<T, D>>(args, entry); });
  std::size_t bytes = 0;
  for (const auto& hierarchy : *built) bytes += hierarchy->bytes();
  add_cached(key, built, bytes);
  return built;
}

// Returns the outcome that body(solver, entry) gives for each batch entry.
template <class T, int D, class F>
std::vector<Outcome> for_solvers(const SystemArgs<T>& args, const F& body) {
  std::vector<Outcome> outcomes(args.batch);
  if (args.batch == 0) return outcomes;
  const auto hierarchies = hierarchies_for<T, D>(args);
  for_entries(args.batch, volume(args.box.cells), [&](int entry) {
    Solver<T, D> solver(args, *(*hierarchies)[hierarchies->size() == 1 ? 0 : entry], entry);
    outcomes[entry] = body(solver, entry);
  });
  return outcomes;
}

template <class T, int D>
std::vector<Outcome> solve_batch(const SolveArgs<T>& args) {
  const Extent& n = args.system.box.cells;
  return for_solvers<T, D>(args.system, [&](Solver<T, D>& solver, int entry) {
    const auto fill = [&](T* row, int j, int k) {
      std::copy_n(args.rhs[entry] + row_start(n, j, k), n[0], row);
    };
    const Outcome outcome = solver.solve(fill, args.guess[entry], 1);
    if (outcome.verdict == Verdict::kConverged) {
      for_rows(n, [&](int, int j, int k) { solver.write_row(j, k, 1, args.pressure[entry]); });
    }
    return outcome;
  });
}

}  // namespace solenoid::SOLENOID_ISA
