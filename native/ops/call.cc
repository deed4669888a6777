#include "ops/call.h"

#include <algorithm>
#include <functional>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "cpu/memory.h"

namespace solenoid {
namespace {

class AttributeReader {
 public:
  explicit AttributeReader(TF_OpKernelConstruction* construction) : construction_(construction) {}

  std::vector<int> list(const char* name) const {
    if (!has(name)) return {};
    std::int32_t count = 0;
    std::int32_t unused = 0;
    TF_OpKernelConstruction_GetAttrSize(construction_, name, &count, &unused, status_.get());
    status_.check();
    std::vector<int> values(std::max(count, 0));
    TF_OpKernelConstruction_GetAttrInt32List(construction_, name, values.data(), count,
                                             status_.get());
    status_.check();
    return values;
  }

  template <class T>
  T single(const char* name, void (*get)(TF_OpKernelConstruction*, const char*, T*, TF_Status*)) {
    T value{};
    if (!has(name)) return value;
    get(construction_, name, &value, status_.get());
    status_.check();
    return value;
  }

 private:
  bool has(const char* name) const {
    return TF_OpKernelConstruction_HasAttr(construction_, name, status_.get());
  }

  TF_OpKernelConstruction* construction_;
  Status status_;
};

std::string describe(const Dims& dims) {
  std::string text;
  for (const std::int64_t size : dims) text += (text.empty() ? "" : ", ") + std::to_string(size);
  return "[" + text + "]";
}

Index product(const Dims& dims) {
  return std::accumulate(dims.begin(), dims.end(), Index{1}, std::multiplies<>());
}

}  // namespace

void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

void Status::check() const { require(TF_GetCode(get()) == TF_OK, TF_Message(get())); }

Attributes::Attributes(TF_OpKernelConstruction* construction) {
  AttributeReader reader(construction);
  const std::vector<int> cells = reader.list("cells");
  const std::vector<int> periodic = reader.list("periodic");
  require((cells.size() == 2 || cells.size() == 3) && periodic.size() == cells.size(),
          "cells and periodic need two or three entries each");
  box.dims = static_cast<int>(cells.size());
  double padded_cells = 1;
  for (int a = 0; a < box.dims; ++a) {
    padded_cells *= cells[a] + 2.0;
    require(cells[a] >= 1 && cells[a] <= 1 << 24 && padded_cells <= std::numeric_limits<int>::max(),
            "the grid must have 1 to 2^24 cells on each axis, and fewer than 2^31 in all");
    box.cells[a] = cells[a];
    box.periodic[a] = periodic[a] != 0;
  }
  staggers = reader.list("staggers");
  for (const int stagger : staggers) {
    require(stagger >= kCentred && stagger < box.dims, "a stagger is an axis or -1");
  }
  inflow = reader.list("inflow");
  inflow.resize(6);
  driven = reader.list("driven");
  driven.resize(3);
  fixed = reader.list("fixed");
  open = reader.list("open");
  open.resize(6);
  layers = reader.single("layers", TF_OpKernelConstruction_GetAttrInt32);
  quick = reader.single("quick", TF_OpKernelConstruction_GetAttrInt32);
  maccormack = reader.single("maccormack", TF_OpKernelConstruction_GetAttrInt32);
  max_iterations = reader.single("max_iterations", TF_OpKernelConstruction_GetAttrInt32);
  method = reader.single("method", TF_OpKernelConstruction_GetAttrInt32);
  transposed = reader.single("transposed", TF_OpKernelConstruction_GetAttrInt32);
  layout = reader.single("layout", TF_OpKernelConstruction_GetAttrInt32);
  preconditioned = reader.single("preconditioned", TF_OpKernelConstruction_GetAttrInt32);
  tolerance = reader.single("tolerance", TF_OpKernelConstruction_GetAttrFloat);
  shift = reader.single("shift", TF_OpKernelConstruction_GetAttrFloat);
}

Call::Call(TF_OpKernelContext* context, const Attributes& attributes)
    : attributes(attributes), box(attributes.box), context_(context) {}

Dims Call::dims(const Extent& extent) const { return {extent.rend() - box.dims, extent.rend()}; }

std::array<double, 3> Call::spacing() {
  const auto given = input<double>("spacing", {box.dims}, Also::kOneForAll);
  require(given.stride == 0, "the spacing must be the same for the whole batch");
  std::array<double, 3> lengths{1, 1, 1};
  for (int a = 0; a < box.dims; ++a) {
    lengths[a] = given.data[a];
    require(lengths[a] > 1e-100 && lengths[a] < 1e100, "the spacing must be positive");
  }
  return lengths;
}

Dims Call::peek() {
  require(inputs_left() > 0, "the op has too few inputs for its grid");
  TF_Tensor* tensor = nullptr;
  TF_GetInput(context_, next_input_, &tensor, status_.get());
  status_.check();
  handles_.emplace_back(tensor, TF_DeleteTensor);
  Dims actual(TF_NumDims(tensor));
  for (int axis = 0; axis < static_cast<int>(actual.size()); ++axis) {
    actual[axis] = TF_Dim(tensor, axis);
  }
  return actual;
}

Batched<char> Call::next(const char* name, const Dims& dims, Also also) {
  const Dims actual = peek();
  if (also == Also::kEmpty && actual == Dims{0}) {
    ++next_input_;
    return {};
  }
  const std::int64_t entries = actual.empty() ? 1 : actual[0];
  if (next_input_++ == 0) batch_ = static_cast<int>(entries);
  const bool shared = also == Also::kOneForAll && entries == 1;
  Dims expected{shared ? 1 : batch_};
  expected.insert(expected.end(), dims.begin(), dims.end());
  if (actual != expected) {
    throw std::invalid_argument(std::string(name) + " has shape " + describe(actual) +
                                ", but this grid and batch need " + describe(expected));
  }
  return {static_cast<char*>(TF_TensorData(handles_.back().get())), shared ? 0 : product(dims)};
}

Batched<char> Call::allocate(const Dims& dims, TF_DataType type, std::size_t element_bytes) {
  Dims shape{batch_};
  shape.insert(shape.end(), dims.begin(), dims.end());
  const std::size_t bytes = product(shape) * element_bytes;
  TF_Tensor* tensor = TF_NewTensor(
      type, shape.data(), static_cast<int>(shape.size()), acquire(bytes), bytes,
      [](void* data, std::size_t, void*) { release(data); }, nullptr);
  handles_.emplace_back(tensor, TF_DeleteTensor);
  // The output shares the tensor's memory, so the kernel can fill it afterwards.
  TF_SetOutput(context_, next_output_++, tensor, status_.get());
  status_.check();
  return {static_cast<char*>(TF_TensorData(tensor)), product(dims)};
}

}  // namespace solenoid
