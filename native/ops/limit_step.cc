// Passes dt on, unless it is too long for a batch entry. LimitStep.java is the definition.
#include <algorithm>
#include <locale>
#include <sstream>
#include <stdexcept>

#include "runtime/op.h"

namespace solenoid::SOLENOID_ISA {
namespace {

template <class T>
void limit_step(Call& call) {
  const auto largest = call.input<T>("largest", {});
  const auto cause = call.input<T>("cause", {});
  const auto dt = call.input<T>("dt", {}, Batch::kMayShare);
  const Dims shape = call.shape("dt");
  std::copy_n(
      dt.data, shape[0],
      reinterpret_cast<T*>(call.any_output(0, shape, sizeof(T) == 4 ? kFloat32 : kFloat64, false)));
  int worst = 0;
  for (int entry = 0; entry < call.batch(); ++entry) {
    if (*dt[entry] / *largest[entry] > *dt[worst] / *largest[worst]) worst = entry;
  }
  if (call.batch() == 0 || !(*dt[worst] / *largest[worst] > 1)) return;
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(3);
  // A 0 in the message stands for the next of these numbers, and a 1 starts the next ending.
  const std::array<double, 3> numbers{*dt[worst], static_cast<double>(worst),
                                      *largest[worst] * kShownShare};
  std::size_t shown = 0;
  int ending = -1;
  for (const int letter : call.attributes.list("message")) {
    if (letter == 0) {
      text << numbers.at(shown++);
    } else if (letter == 1) {
      ++ending;
    } else if (ending < 0 || ending == static_cast<int>(*cause[worst])) {
      text << static_cast<char>(letter);
    }
  }
  throw std::invalid_argument(text.str());
}

constexpr Signature kLimitStep{"LimitStep", "largest: T, cause: T, dt: T", "result: T",
                               "message: string"};
SOLENOID_OP(kLimitStep, limit_step);

}  // namespace
}  // namespace solenoid::SOLENOID_ISA
