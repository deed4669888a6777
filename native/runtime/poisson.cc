#include "runtime/poisson.h"

#include <locale>
#include <sstream>
#include <stdexcept>

namespace solenoid {
namespace {

// GraphCheck.java words its failures the same way.
std::string complaint(const Outcome& outcome, int entry, double shift) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(3);
  text << "The " << (shift == 0 ? "pressure" : "diffusion") << " solve failed for batch entry "
       << entry << ": ";
  if (outcome.verdict == Verdict::kBadWeights) {
    text << "a weight is negative or not finite. Check the viscosity, the diffusivity and dt.";
  } else if (outcome.verdict == Verdict::kNotABox) {
    text << "the direct solver needs a box with only fluid inside, and each side all wall or all "
            "air. Choose auto or multigrid.";
  } else if (outcome.verdict == Verdict::kNotFinite) {
    text << "the residual is NaN or infinite. Check the inputs for NaN, or try a smaller dt.";
  } else {
    text << "the residual is " << outcome.residual << " after " << outcome.iterations
         << " iterations. Allow more iterations, or raise the tolerance.";
  }
  return text.str();
}

}  // namespace

template <class T>
SystemArgs<T> read_system(Call& call, double shift, bool transposed) {
  const int method = call.attributes.whole("method");
  require(method >= kAuto && method <= kMehrstellen && method != kGraph &&
              (method != kCuda || call.attributes.whole("layout") != kNone),
          "there is no such native method");
  require(method != kMehrstellen || call.attributes.input("weights").count == 0,
          "native Mehrstellen sweeps take no weights");
  return {call.box,
          call.batch(),
          call.spacing(),
          shift,
          call.flags(),
          call.faces<T>("weights", Batch::kMayShare),
          static_cast<Method>(method),
          call.attributes.real("tolerance"),
          call.attributes.whole("max_iterations"),
          transposed};
}

template <class T>
void report(Call& call, const SystemArgs<T>& system, const std::vector<Outcome>& outcomes) {
  const auto iterations = call.output<std::int32_t>("iterations", {});
  const auto residual = call.output<T>("residual", {});
  for (int entry = 0; entry < call.batch(); ++entry) {
    if (outcomes[entry].verdict != Verdict::kConverged) {
      throw std::invalid_argument(complaint(outcomes[entry], entry, system.shift));
    }
    *iterations[entry] = outcomes[entry].iterations;
    *residual[entry] = static_cast<T>(outcomes[entry].residual);
  }
}

template SystemArgs<float> read_system(Call&, double, bool);
template SystemArgs<double> read_system(Call&, double, bool);
template void report(Call&, const SystemArgs<float>&, const std::vector<Outcome>&);
template void report(Call&, const SystemArgs<double>&, const std::vector<Outcome>&);

}  // namespace solenoid
