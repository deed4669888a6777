// Adds a factor times the difference of a centred field to a velocity component. AddGradient.java
// is the definition.
#include <vector>

#include "cpu/rows.h"
#include "runtime/op.h"

namespace solenoid::SOLENOID_ISA {
namespace {

template <class T>
void add_gradient(Call& call) {
  const Box& box = call.box;
  const int axis = call.attributes.whole("axis");
  require(axis >= 0 && axis < box.dims, "the grid has no such axis");
  const auto faces = call.input<T>("component", call.field(axis));
  const auto field = call.input<T>("field", call.field(kCentred));
  const auto factor = call.input<T>("factor", {}, Batch::kMayShare);
  const auto result = call.output<T>("result", call.field(axis));
  const Extent n = box.extent(axis);
  const std::vector<T> zeros(n[0]);
  for_entries(call.batch(), volume(n), [&](int entry) {
    for_rows(n, [&](int, int j, int k) {
      const auto add = [&](int first, int count) {
        const auto cells = [&](int back) {
          Extent at{first, j, k};
          const int wanted = at[axis] - back;
          at[axis] = inside(wanted, box.cells[axis], box.periodic[axis]);
          return at[axis] != wanted && !box.periodic[axis]
                     ? zeros.data()
                     : field[entry] + row_start(box.cells, at[1], at[2]) + at[0];
        };
        const T* __restrict low = cells(1);
        const T* __restrict high = cells(0);
        const T* __restrict from = faces[entry] + row_start(n, j, k) + first;
        T* __restrict to = result[entry] + row_start(n, j, k) + first;
        const T by = *factor[entry];
        for (int i = 0; i < count; ++i) to[i] = from[i] + (high[i] - low[i]) * by;
      };
      if (axis > 0) return add(0, n[0]);
      add(0, 1);
      add(1, n[0] - 2);
      add(n[0] - 1, 1);
    });
  });
}

constexpr Signature kAddGradient{"AddGradient", "component: T, field: T, factor: T", "result: T",
                                 "axis: int"};
SOLENOID_OP(kAddGradient, add_gradient);

}  // namespace
}  // namespace solenoid::SOLENOID_ISA
