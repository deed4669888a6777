// Adds a factor times a centred field to a velocity component. AddBuoyancy.java is the definition.
#include <algorithm>

#include "cpu/rows.h"
#include "runtime/op.h"

namespace solenoid::SOLENOID_ISA {
namespace {

template <class T>
void add_buoyancy(Call& call) {
  const Box& box = call.box;
  const int axis = call.attributes.whole("axis");
  require(axis >= 0 && axis < box.dims, "the grid has no such axis");
  const auto faces = call.input<T>("component", call.field(axis));
  const auto field = call.input<T>("field", call.field(kCentred), Batch::kMayShare);
  const auto factor = call.input<T>("factor", {}, Batch::kMayShare);
  const auto result = call.output<T>("result", call.field(axis));
  const Extent n = box.extent(axis);
  for_entries(call.batch(), volume(n), [&](int entry) {
    for_rows(n, [&](int, int j, int k) {
      const auto add = [&](int first, int count) {
        const auto cells = [&](int back) {
          Extent at{first, j, k};
          at[axis] = inside(at[axis] - back, box.cells[axis], box.periodic[axis]);
          return field[entry] + row_start(box.cells, at[1], at[2]) + at[0];
        };
        const T* __restrict low = cells(1);
        const T* __restrict high = cells(0);
        const T* __restrict from = faces[entry] + row_start(n, j, k) + first;
        T* __restrict to = result[entry] + row_start(n, j, k) + first;
        const T half = *factor[entry] / 2;
        for (int i = 0; i < count; ++i) to[i] = from[i] + (low[i] + high[i]) * half;
      };
      if (axis > 0) return add(0, n[0]);
      add(0, 1);
      add(1, n[0] - 2);
      add(n[0] - 1, 1);
    });
  });
}

constexpr Signature kAddBuoyancy{"AddBuoyancy", "component: T, field: T, factor: T", "result: T",
                                 "axis: int"};
SOLENOID_OP(kAddBuoyancy, add_buoyancy);

}  // namespace
}  // namespace solenoid::SOLENOID_ISA
