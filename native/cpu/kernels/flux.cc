#include "cpu/flux/flux.h"

#include "cpu/kernels/entry_points.h"

namespace solenoid::SOLENOID_ISA {

template <class T>
void EntryPoints<T>::flux(const FluxArgs<T>& args, const std::vector<Batched<T>>& results) {
  for_transports(args, false, [&](const auto& transport) { transport.forward(results); });
}

template <class T>
void EntryPoints<T>::flux_adjoint(const FluxArgs<T>& args, const FluxGradients<T>& gradients) {
  for_transports(args, true, [&](const auto& transport) { transport.backward(gradients); });
}

template struct EntryPoints<float>;
template struct EntryPoints<double>;

}  // namespace solenoid::SOLENOID_ISA
