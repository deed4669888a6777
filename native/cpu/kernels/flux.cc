#include "cpu/flux/flux.h"

#include "cpu/kernels/entry_points.h"

namespace solenoid::SOLENOID_ISA {

template <class T>
void EntryPoints<T>::flux(const FluxArgs<T>& args, const std::vector<Batched<T>>& rates) {
  flux_batch(args, rates);
}

template <class T>
void EntryPoints<T>::flux_adjoint(const FluxArgs<T>& args, const FluxGradients<T>& gradients) {
  undo_flux_batch(args, gradients);
}

template struct EntryPoints<float>;
template struct EntryPoints<double>;

}  // namespace solenoid::SOLENOID_ISA
