// One run of an op: its attributes, its inputs with their shapes checked, and its outputs.
#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <vector>

#include "cpu/kernels.h"
#include "ops/tf_api.h"

namespace solenoid {

// std::invalid_argument reaches Java as a TFInvalidArgumentException, and std::bad_alloc as a
// TFResourceExhaustedException.
void require(bool condition, const char* message);

// A failure that reaches Java as the exception for its code.
struct Failure : std::runtime_error {
  TF_Code code;
  Failure(TF_Code code, const char* message) : std::runtime_error(message), code(code) {}
};

class Status {
 public:
  TF_Status* get() const { return status_.get(); }
  void check() const;

 private:
  std::unique_ptr<TF_Status, void (*)(TF_Status*)> status_{TF_NewStatus(), TF_DeleteStatus};
};

// Every op has `cells` and `periodic`; it declares the others that it needs.
struct Attributes {
  Box box;
  std::vector<int> staggers;
  std::vector<int> inflow;
  std::vector<int> driven;
  std::vector<int> fixed;
  std::vector<int> open;
  int layers = 0;
  int maccormack = 0;
  int quick = 0;
  int method = 0;
  int max_iterations = 0;
  int transposed = 0;
  int layout = 0;  // of the matrix on the device; 0 keeps the solve on the CPU
  int preconditioned = 0;
  float tolerance = 0;
  float shift = 0;

  explicit Attributes(TF_OpKernelConstruction* construction);
};

using Dims = std::vector<std::int64_t>;

// Reads the inputs and makes the outputs in the order of the op's definition. Each has the batch
// as its first axis, and the first input sets its size.
class Call {
 public:
  const Attributes& attributes;
  const Box& box;

  Call(TF_OpKernelContext* context, const Attributes& attributes);

  int batch() const { return batch_; }
  int inputs_left() const { return TF_NumInputs(context_) - next_input_; }

  // The shape of the next input.
  Dims peek();

  // The axes after the batch, as a tensor lists them.
  Dims dims(const Extent& extent) const;
  Dims field(int stagger) const { return dims(box.extent(stagger)); }

  // Of a value for each field and side.
  Dims sides() const {
    return {static_cast<std::int64_t>(attributes.staggers.size()), std::int64_t{2} * box.dims};
  }

  // What an input's first axis may be, beside the batch size.
  enum class Also : std::uint8_t { kNothing, kOneForAll, kEmpty };

  template <class T>
  Batched<const T> input(const char* name, const Dims& dims, Also also = Also::kNothing) {
    const Batched<char> raw = next(name, dims, also);
    return {reinterpret_cast<const T*>(raw.data), raw.stride};
  }

  Batched<const std::uint8_t> flags() {
    return input<std::uint8_t>("flags", dims(box.mask_extent()), Also::kOneForAll);
  }

  std::array<double, 3> spacing();

  template <class T>
  Components<const T> faces(const char* name, Also also = Also::kNothing) {
    Components<const T> components;
    for (int a = 0; a < box.dims; ++a) components[a] = input<T>(name, field(a), also);
    return components;
  }

  template <class T>
  Batched<T> output(const Dims& dims) {
    const TF_DataType type = std::is_same_v<T, float>    ? TF_FLOAT
                             : std::is_same_v<T, double> ? TF_DOUBLE
                             : std::is_same_v<T, bool>   ? TF_BOOL
                             : sizeof(T) == 1            ? TF_UINT8
                                                         : TF_INT32;
    const Batched<char> raw = allocate(dims, type, sizeof(T));
    return {reinterpret_cast<T*>(raw.data), raw.stride};
  }

  template <class T>
  Components<T> face_outputs() {
    Components<T> components;
    for (int a = 0; a < box.dims; ++a) components[a] = output<T>(field(a));
    return components;
  }

 private:
  // Both give the stride in elements.
  Batched<char> next(const char* name, const Dims& dims, Also also);
  Batched<char> allocate(const Dims& dims, TF_DataType type, std::size_t element_bytes);

  TF_OpKernelContext* context_;
  Status status_;
  std::vector<std::unique_ptr<TF_Tensor, void (*)(TF_Tensor*)>> handles_;
  int next_input_ = 0;
  int next_output_ = 0;
  int batch_ = 0;
};

template <class T>
const Kernels<T>& kernels() {
  if constexpr (std::is_same_v<T, float>) {
    return kernel_set().float32;
  } else {
    return kernel_set().float64;
  }
}

}  // namespace solenoid
