// Makes the ops that SOLENOID_OP declares known to TensorFlow, and runs their kernels.
#pragma once

#include "runtime/call.h"
#include "runtime/signature.h"

namespace solenoid {

using Compute = void (*)(Call&);

// The kernels of one op, compiled for one instruction set.
struct OpEntry {
  const Signature* signature;
  const char* instruction_set;
  Compute float32, float64;
  void* (*create)(TF_OpKernelConstruction*);
};

// The state of one node of a graph. Returns null after reporting a failure to TensorFlow.
void* create_kernel(TF_OpKernelConstruction* construction, const char* name);

}  // namespace solenoid
