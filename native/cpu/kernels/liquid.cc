#include "cpu/kernels/entry_points.h"
#include "cpu/liquid/bound.h"
#include "cpu/liquid/extrapolate.h"
#include "cpu/liquid/gather.h"
#include "cpu/liquid/scatter.h"

namespace solenoid::SOLENOID_ISA {
namespace {

// Sets up an operator for each batch entry, and calls its `forward` or its `backward`.
template <template <class, int> class Operator, class T, bool Forward, class Args, class Results>
void run(const Args& args, const Results& results) {
  const auto call = [&](auto&& op) {
    if constexpr (Forward) {
      op.forward(results);
    } else {
      op.backward(results);
    }
  };
  for_entries(args.batch, volume(args.box.cells), [&](int entry) {
    if (args.box.dims == 2) return call(Operator<T, 2>(args, entry));
    call(Operator<T, 3>(args, entry));
  });
}

}  // namespace

template <class T>
const LiquidKernels<T>& EntryPoints<T>::liquid() {
  static constexpr LiquidKernels<T> kTable{run<Scatter, T, true>,     run<Scatter, T, false>,
                                           run<Gather, T, true>,      run<Gather, T, false>,
                                           run<Extrapolate, T, true>, run<Extrapolate, T, false>,
                                           run<Bound, T, true>,       run<Bound, T, false>};
  return kTable;
}

template struct EntryPoints<float>;
template struct EntryPoints<double>;

}  // namespace solenoid::SOLENOID_ISA
