// The largest CFL number for a unit of time. CourantRate.java is the definition. A face on a side
// counts as 0, unless that side is open or its axis is driven.
#include <algorithm>
#include <cmath>
#include <vector>

#include "cpu/rows.h"
#include "runtime/op.h"

namespace solenoid::SOLENOID_ISA {
namespace {

template <class T>
void courant_rate(Call& call) {
  const Box& box = call.box;
  const Components<const T> velocity = call.faces<T>("velocity");
  const std::array<double, 3> spacing = call.spacing();
  const Batched<T> most = call.output<T>("rate", {});
  const auto driven = call.attributes.bits<3>("driven");
  const auto open = call.attributes.bits<6>("open");
  const int n = box.cells[0];
  for_entries(call.batch(), volume(box.cells), [&](int entry) {
    const std::vector<T> peaks = Chunks(box.cells).map([&](int begin, int end) {
      std::vector<T> sums(whole_vectors<T>(n));
      Vec<T> peak{};
      walk_rows(begin, end, box.cells[1], [&](int, int j, int k) {
        for (int a = 0; a < box.dims; ++a) {
          // A face along the axis, and whether it counts.
          const auto face = [&](int along) {
            const bool on_side = !box.periodic[a] && (along == 0 || along == box.cells[a]);
            Extent at{0, j, k};
            at[a] = box.periodic[a] && along == box.cells[a] ? 0 : along;
            const bool counts = !on_side || driven[a] || open[2 * a + (along > 0 ? 1 : 0)];
            return std::pair(velocity[a][entry] + row_start(box.extent(a), at[1], at[2]) + at[0],
                             counts ? T(1 / spacing[a]) : 0);
          };
          const auto add = [&](int first, int count, int along) {
            const auto low = face(along);
            const auto high = face(along + 1);
            T* __restrict to = sums.data() + first;
            for (int i = 0; i < count; ++i) {
              to[i] = (a == 0 ? 0 : to[i]) + std::max(low.second * std::abs(low.first[i]),
                                                      high.second * std::abs(high.first[i]));
            }
          };
          if (a > 0) {
            add(0, n, a == 1 ? j : k);
            continue;
          }
          if (n > 2) add(1, n - 2, 1);
          for (const int i : {0, n - 1}) add(i, 1, i);
        }
        for (int i = 0; i < n; i += kLanes<T>) peak = max(peak, load(sums.data() + i));
      });
      T largest = 0;
      for (int lane = 0; lane < kLanes<T>; ++lane) largest = std::max<T>(largest, peak[lane]);
      return largest;
    });
    *most[entry] = *std::max_element(peaks.begin(), peaks.end());
  });
}

constexpr Signature kCourantRate{"CourantRate", "velocity: D * T, spacing: double", "rate: T",
                                 "driven: list(int), open: list(int)"};
SOLENOID_OP(kCourantRate, courant_rate);

}  // namespace
}  // namespace solenoid::SOLENOID_ISA
