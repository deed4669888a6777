#include "runtime/device.h"

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>

#include "cpu/pressure/cache.h"
#include "runtime/library.h"

namespace solenoid {
namespace {

// Request.java reads these fields in this order. Each takes eight bytes.
struct Request {
  std::int64_t optional;  // whether the CPU takes over after a failure
  std::int64_t matrix;    // equal numbers stand for equal matrices
  std::int64_t value_bytes, layout, preconditioned, max_iterations, batch, systems, dims;
  std::array<std::int64_t, 3> cells, periodic;
  std::array<double, 3> spacing;
  double shift, tolerance;
  Batched<const void> flags;
  std::array<Batched<const void>, 3> weights;
  const void* rhs;
  const void* guess;
  void* pressure;
  double* reports;  // for each entry its verdict, iterations and residual
  std::array<char, 1024> message;
};

std::atomic<DeviceSolver> device_solver{nullptr};
std::atomic<std::int64_t> next_matrix{0};  // one count for both precisions

template <class T>
std::int64_t matrix_number(const SystemArgs<T>& system) {
  static constexpr char kPurpose = 'n';
  CacheKey key = key_of(system);
  key.push_back({&kPurpose, 1});
  if (const auto found = find_cached(key)) return *static_cast<const std::int64_t*>(found.get());
  const auto number = std::make_shared<std::int64_t>(next_matrix++);
  add_cached(key, number, sizeof(*number));
  return *number;
}

}  // namespace

void use_device_solver(DeviceSolver solver) { device_solver = solver; }

template <class T>
std::optional<std::vector<Outcome>> solve_on_device(const Attributes& attributes,
                                                    const SolveArgs<T>& args) {
  const SystemArgs<T>& system = args.system;
  const bool optional = system.method == Method::kAuto;
  const DeviceSolver solver = device_solver;
  if (solver == nullptr && optional) return std::nullopt;
  if (solver == nullptr) {
    throw std::invalid_argument(
        "This graph uses the cuda solver. Build one with it in this process first.");
  }
  std::vector<Outcome> outcomes(system.batch);
  if (system.batch == 0) return outcomes;
  std::vector<double> reports(3 * outcomes.size());
  const Box& box = system.box;
  const auto untyped = [](auto array) { return Batched<const void>{array.data, array.stride}; };
  Request request{
      optional ? 1 : 0,
      matrix_number(system),
      sizeof(T),
      attributes.whole("layout"),
      attributes.whole("preconditioned"),
      system.max_iterations,
      system.batch,
      system.systems(),
      box.dims,
      {box.cells[0], box.cells[1], box.cells[2]},
      {box.periodic[0], box.periodic[1], box.periodic[2]},
      system.spacing,
      system.shift,
      system.tolerance,
      untyped(system.flags),
      {untyped(system.weights[0]), untyped(system.weights[1]), untyped(system.weights[2])},
      args.rhs.data,
      args.guess.data,
      args.pressure.data,
      reports.data(),
      {}};
  const TF_Code code = solver(&request, sizeof(request));
  if (code != TF_OK && optional) return std::nullopt;
  if (code != TF_OK) throw Failure(code, request.message.data());
  for (std::size_t entry = 0; entry < outcomes.size(); ++entry) {
    outcomes[entry] = {static_cast<Verdict>(reports[3 * entry]),
                       static_cast<int>(reports[3 * entry + 1]), reports[3 * entry + 2]};
  }
  return outcomes;
}

template std::optional<std::vector<Outcome>> solve_on_device(const Attributes&,
                                                             const SolveArgs<float>&);
template std::optional<std::vector<Outcome>> solve_on_device(const Attributes&,
                                                             const SolveArgs<double>&);

}  // namespace solenoid
