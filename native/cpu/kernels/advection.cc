// Every file in this folder is compiled once for each instruction set, into its own namespace.
#include "cpu/advection/adjoint.h"
#include "cpu/kernels/entry_points.h"

namespace solenoid::SOLENOID_ISA {

template <class T>
void EntryPoints<T>::advect(const AdvectArgs<T>& args, const std::vector<Batched<T>>& results) {
  (args.box.dims == 2 ? advect_batch<T, 2> : advect_batch<T, 3>)(args, results);
}

template <class T>
void EntryPoints<T>::advect_adjoint(const AdvectArgs<T>& args,
                                    const AdvectGradients<T>& gradients) {
  (args.box.dims == 2 ? undo_batch<T, 2> : undo_batch<T, 3>)(args, gradients);
}

template struct EntryPoints<float>;
template struct EntryPoints<double>;

}  // namespace solenoid::SOLENOID_ISA
