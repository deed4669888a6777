#include "runtime/registry.h"

#include <exception>
#include <map>
#include <new>
#include <sstream>

#include "cpu/dispatch.h"
#include "cpu/threads.h"
#include "runtime/library.h"

// The linker defines the ends of the section that SOLENOID_OP fills.
extern "C" {
// NOLINTBEGIN(bugprone-reserved-identifier)
[[gnu::visibility("hidden")]] extern const solenoid::OpEntry* const __start_solenoid_ops[];
[[gnu::visibility("hidden")]] extern const solenoid::OpEntry* const __stop_solenoid_ops[];
// NOLINTEND(bugprone-reserved-identifier)
}

namespace solenoid {
namespace {

struct Op {
  OpDefinition definition;
  std::string description;
  std::map<const InstructionSet*, const OpEntry*> entries;  // those that this processor runs
};

std::string describe(const OpDefinition& definition) {
  std::string text;
  for (const auto* list : {&definition.inputs, &definition.outputs, &definition.attributes}) {
    for (const Argument& item : *list) text += item.name + ":" + item.count + " ";
    text += "\n";
  }
  return text;
}

// By their signatures' names. It is never destroyed, since a session may outlive the statics.
const std::map<std::string, Op>& ops() {
  static const auto* const all = [] {
    auto* found = new std::map<std::string, Op>;
    for (const auto* link = __start_solenoid_ops; link != __stop_solenoid_ops; ++link) {
      const OpEntry& entry = **link;
      const InstructionSet* set = runnable_set(entry.instruction_set);
      if (set == nullptr) continue;
      const OpDefinition definition(*entry.signature);
      found->try_emplace(entry.signature->name, Op{definition, describe(definition), {}})
          .first->second.entries[set] = &entry;
    }
    return found;
  }();
  return *all;
}

struct Kernel {
  const Op& op;
  Attributes attributes;
};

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

template <Compute OpEntry::*Precision, bool OnGpu>
void compute(void* state, TF_OpKernelContext* context) {
  guarded(context, TF_OpKernelContext_Failure, [&] {
    const Kernel& kernel = *static_cast<const Kernel*>(state);
    const FlushDenormals flush;
    const Seat seat;
    Call call(context, kernel.attributes, OnGpu);
    (kernel.op.entries.at(selected_set())->*Precision)(call);
    call.finish();
  });
}

void destroy(void* state) { delete static_cast<Kernel*>(state); }

template <bool OnGpu>
void add_kernels(const Op& op) {
  const OpEntry& entry = *op.entries.begin()->second;
  const char* name = op.definition.name.c_str();
  const Status status;
  for (const TF_DataType type : {TF_FLOAT, TF_DOUBLE}) {
    TF_KernelBuilder* kernel = TF_NewKernelBuilder(
        name, OnGpu ? "GPU" : "CPU", entry.create,
        type == TF_FLOAT ? compute<&OpEntry::float32, OnGpu> : compute<&OpEntry::float64, OnGpu>,
        destroy);
    std::istringstream on_host(OnGpu ? entry.signature->on_host : "");
    for (std::string argument; on_host >> argument;)
      TF_KernelBuilder_HostMemory(kernel, argument.c_str());
    TF_KernelBuilder_TypeConstraint(kernel, "T", type, status.get());
    status.check();
    TF_RegisterKernelBuilder(name, kernel, status.get());
    status.check();
  }
}

void define(const Op& op) {
  const OpDefinition& definition = op.definition;
  const char* name = definition.name.c_str();
  const Status status;
  TF_OpDefinitionBuilder* builder = TF_NewOpDefinitionBuilder(name);
  const auto add = [&](const std::vector<Argument>& list, auto* adder) {
    for (const Argument& item : list) adder(builder, item.spec().c_str());
  };
  TF_OpDefinitionBuilderAddAttr(builder, "T: {float, double}");
  add(definition.attributes, TF_OpDefinitionBuilderAddAttr);
  add(definition.inputs, TF_OpDefinitionBuilderAddInput);
  add(definition.outputs, TF_OpDefinitionBuilderAddOutput);
  // The C API cannot build a shape from attributes, so the Java side states the outputs' shapes.
  TF_OpDefinitionBuilderSetShapeInferenceFunction(builder, TF_ShapeInferenceContextSetUnknownShape);
  TF_RegisterOpDefinition(builder, status.get());
  status.check();
  add_kernels<false>(op);
  if (op.entries.begin()->second->signature->on_host != nullptr) add_kernels<true>(op);
}

}  // namespace

void* create_kernel(TF_OpKernelConstruction* construction, const char* name) {
  Kernel* kernel = nullptr;
  guarded(construction, TF_OpKernelConstruction_Failure, [&] {
    const Op& op = ops().at(name);
    kernel = new Kernel{op, Attributes(construction, op.definition)};
  });
  return kernel;
}

bool register_ops() {
  for (const auto& [name, op] : ops()) define(op);
  return !ops().empty();
}

const char* op_signature(const char* name) {
  const auto found = ops().find(name);
  return found == ops().end() ? nullptr : found->second.description.c_str();
}

}  // namespace solenoid
