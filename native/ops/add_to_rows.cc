// Adds a number to each row of particles. AddToRows.java is the definition.
#include <algorithm>

#include "cpu/threads.h"
#include "runtime/op.h"

namespace solenoid::SOLENOID_ISA {
namespace {

template <class T>
void add_to_rows(Call& call) {
  const Dims shape = call.shape("rows");
  require(shape.size() == 3, "particles must be [batch, rows, count]");
  const auto rows = call.input<T>("rows", {shape[1], shape[2]});
  const auto by = call.input<T>("by", {shape[1], 1}, Batch::kMayShare);
  const auto shifted = call.output<T>("result", {shape[1], shape[2]});
  constexpr Index kPiece = 1 << 14;
  const Index pieces = (shape[2] + kPiece - 1) / kPiece;
  parallel_for(static_cast<int>(shape[0] * shape[1] * pieces), [&](int task) {
    const Index row = task / pieces;
    const Index first = task % pieces * kPiece;
    const T* from = rows.data + row * shape[2] + first;
    std::transform(from, from + std::min<Index>(kPiece, shape[2] - first),
                   shifted.data + row * shape[2] + first,
                   [add = by[static_cast<int>(row / shape[1])][row % shape[1]]](T value) {
                     return value + add;
                   });
  });
}

constexpr Signature kAddToRows{"AddToRows", "rows: T, by: T", "result: T"};
SOLENOID_OP(kAddToRows, add_to_rows);

}  // namespace
}  // namespace solenoid::SOLENOID_ISA
