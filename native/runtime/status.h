// Failures, on their way from a kernel to Java.
#pragma once

#include <memory>
#include <stdexcept>

#include "runtime/tf_api.h"

namespace solenoid {

// std::invalid_argument reaches Java as a TFInvalidArgumentException, and std::bad_alloc as a
// TFResourceExhaustedException.
inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

// A failure that reaches Java as the exception for its code.
struct Failure : std::runtime_error {
  TF_Code code;
  Failure(TF_Code code, const char* message) : std::runtime_error(message), code(code) {}
};

class Status {
 public:
  TF_Status* get() const { return status_.get(); }
  void check() const { require(TF_GetCode(get()) == TF_OK, TF_Message(get())); }

 private:
  std::unique_ptr<TF_Status, void (*)(TF_Status*)> status_{TF_NewStatus(), TF_DeleteStatus};
};

}  // namespace solenoid
