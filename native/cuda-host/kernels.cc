// Compiles the kernels' own source for the host, and lists their entry points.
#include <tuple>
#include <utility>

#include "cuda-host/language.h"

namespace stand_in {

std::map<std::string, Kernel>& kernels() {
  static auto* const all = new std::map<std::string, Kernel>;
  return *all;
}

namespace {

template <class Parameter>
Parameter copy_of(const void* bytes) {
  Parameter value;
  std::memcpy(&value, bytes, sizeof(value));
  return value;
}

template <class... Parameters, std::size_t... Index>
std::function<void()> with_arguments(void (*entry)(Parameters...), void** parameters,
                                     std::index_sequence<Index...> /*unused*/) {
  return [entry, values = std::tuple(copy_of<Parameters>(parameters[Index])...)] {
    std::apply(entry, values);
  };
}

template <class... Parameters>
bool enlist(const char* name, void (*entry)(Parameters...)) {
  kernels()[name] = {{sizeof(Parameters)...}, [entry](void** parameters) {
                       return with_arguments(entry, parameters,
                                             std::index_sequence_for<Parameters...>{});
                     }};
  return true;
}

}  // namespace
}  // namespace stand_in

#define SOLENOID_REGISTER(entry) const bool entry##_is_listed = stand_in::enlist(#entry, entry);

#include "cuda/kernels.cu"  // NOLINT(bugprone-suspicious-include)
