// Describes ops to TensorFlow.
#pragma once

#include <vector>

#include "ops/call.h"

namespace solenoid {

// Specs are in the syntax of TensorFlow's REGISTER_OP. Every op also gets the attributes `T` (float
// or double), `cells` and `periodic`.
struct OpSpec {
  const char* name;
  std::vector<const char*> attributes;
  std::vector<const char*> inputs;
  std::vector<const char*> outputs;
};

using Compute = void (*)(Call&);

void define_op(const OpSpec& spec, void (*float32)(void*, TF_OpKernelContext*),
               void (*float64)(void*, TF_OpKernelContext*));

// Runs `compute`, and turns what it throws into the op's failure.
void run_op(const void* attributes, TF_OpKernelContext* context, Compute compute);

template <Compute Float32, Compute Float64>
void register_op(const OpSpec& spec) {
  define_op(
      spec, [](void* self, TF_OpKernelContext* context) { run_op(self, context, Float32); },
      [](void* self, TF_OpKernelContext* context) { run_op(self, context, Float64); });
}

void register_advection_ops();
void register_flux_ops();
void register_liquid_ops();
void register_pressure_ops();
void register_small_ops();

}  // namespace solenoid
