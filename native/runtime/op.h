// Declares a fused op. A file in ops/ needs nothing else to be built, registered and dispatched.
#pragma once

#include "cpu/simd.h"
#include "cpu/threads.h"
#include "runtime/call.h"
#include "runtime/registry.h"

namespace solenoid::SOLENOID_ISA {

// Calls body(Kernel<T, dims>(args, entry)) for each batch entry. Args has a `box` and a `batch`.
template <template <class, int> class Kernel, class T, class Args, class F>
void for_each_entry(const Args& args, const F& body) {
  for_entries(args.batch, volume(args.box.cells), [&](int entry) {
    if (args.box.dims == 2) return body(Kernel<T, 2>(args, entry));
    body(Kernel<T, 3>(args, entry));
  });
}

}  // namespace solenoid::SOLENOID_ISA

// Gives the op of a Signature its kernel, a function template `template <class T> void f(Call&)`,
// for the instruction set of this build.
//
// The linker gathers these entries in one section. They are constants, so loading the library runs
// no code of an instruction set that the processor may lack.
#define SOLENOID_OP(signature, kernel)                                                          \
  constexpr OpEntry signature##Entry{                                                           \
      &(signature), kInstructionSet, kernel<float>, kernel<double>, /* NOLINT(*-parentheses) */ \
      [](TF_OpKernelConstruction* at) { return create_kernel(at, (signature).name); }};         \
  [[gnu::used, gnu::section("solenoid_ops")]] const OpEntry* const signature##Link =            \
      &signature##Entry
