#include "ops/registry.h"

#include <exception>
#include <new>

#include "cpu/threads.h"

namespace solenoid {
namespace {

// No exception may cross into TensorFlow.
template <class Context, class F>
void guarded(Context* context, void (*fail)(Context*, TF_Status*), const F& body) {
  const auto report = [&](TF_Code code, const char* message) {
    const Status status;
    TF_SetStatus(status.get(), code, message);
    fail(context, status.get());
  };
  try {
    body();
  } catch (const std::bad_alloc&) {
    report(TF_RESOURCE_EXHAUSTED, "Out of memory. Use a smaller grid or batch, or float32.");
  } catch (const Failure& failure) {
    report(failure.code, failure.what());
  } catch (const std::exception& error) {
    report(TF_INVALID_ARGUMENT, error.what());
  }
}

void* create(TF_OpKernelConstruction* construction) {
  Attributes* attributes = nullptr;
  guarded(construction, TF_OpKernelConstruction_Failure,
          [&] { attributes = new Attributes(construction); });
  return attributes;
}

void destroy(void* attributes) { delete static_cast<Attributes*>(attributes); }

}  // namespace

void run_op(const void* attributes, TF_OpKernelContext* context, Compute compute) {
  guarded(context, TF_OpKernelContext_Failure, [&] {
    const FlushDenormals flush;
    Call call(context, *static_cast<const Attributes*>(attributes));
    compute(call);
  });
}

void define_op(const OpSpec& spec, void (*float32)(void*, TF_OpKernelContext*),
               void (*float64)(void*, TF_OpKernelContext*)) {
  const Status status;
  TF_OpDefinitionBuilder* op = TF_NewOpDefinitionBuilder(spec.name);
  for (const char* common : {"T: {float, double}", "cells: list(int)", "periodic: list(int)"}) {
    TF_OpDefinitionBuilderAddAttr(op, common);
  }
  for (const char* attribute : spec.attributes) TF_OpDefinitionBuilderAddAttr(op, attribute);
  for (const char* input : spec.inputs) TF_OpDefinitionBuilderAddInput(op, input);
  for (const char* output : spec.outputs) TF_OpDefinitionBuilderAddOutput(op, output);
  // The C API cannot build a shape from attributes, so the Java side states the outputs' shapes.
  TF_OpDefinitionBuilderSetShapeInferenceFunction(op, TF_ShapeInferenceContextSetUnknownShape);
  TF_RegisterOpDefinition(op, status.get());
  status.check();
  for (const TF_DataType type : {TF_FLOAT, TF_DOUBLE}) {
    TF_KernelBuilder* kernel = TF_NewKernelBuilder(spec.name, "CPU", create,
                                                   type == TF_FLOAT ? float32 : float64, destroy);
    TF_KernelBuilder_TypeConstraint(kernel, "T", type, status.get());
    status.check();
    TF_RegisterKernelBuilder(spec.name, kernel, status.get());
    status.check();
  }
}

}  // namespace solenoid
