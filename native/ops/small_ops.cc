// Single passes that would take several stock ops: SolenoidCrossings, SolenoidLift, SolenoidSet and
// SolenoidShift. Memory limits them, so one build serves all processors. Their gradients are stock
// ops.
#include <algorithm>
#include <cmath>
#include <cstring>

#include "cpu/rows.h"
#include "ops/registry.h"

namespace solenoid {
namespace {

using namespace SOLENOID_ISA;  // NOLINT(google-build-using-namespace)

// Stability.crossings. A face on a side counts as 0, unless that side is open or its axis is
// driven.
template <class T>
void crossings(Call& call) {
  const Box& box = call.box;
  const Components<const T> velocity = call.faces<T>("velocity");
  const std::array<double, 3> spacing = call.spacing();
  const Batched<T> most = call.output<T>({});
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
            const bool counts = !on_side || call.attributes.driven[a] != 0 ||
                                call.attributes.open[2 * a + (along > 0 ? 1 : 0)] != 0;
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

// A velocity component, plus a factor times the mean of a centred field on its faces.
template <class T>
void lift(Call& call) {
  const Box& box = call.box;
  require(call.attributes.staggers.size() == 1 && call.attributes.staggers[0] != kCentred,
          "it needs one axis");
  const int axis = call.attributes.staggers[0];
  const auto faces = call.input<T>("velocity", call.field(axis));
  const auto field =
      call.input<T>("the buoyant field", call.field(kCentred), Call::Also::kOneForAll);
  const auto factor = call.input<T>("the buoyancy", {}, Call::Also::kOneForAll);
  const auto lifted = call.output<T>(call.field(axis));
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
        T* __restrict to = lifted[entry] + row_start(n, j, k) + first;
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

// A field, with one value on the chosen samples.
template <class T>
void set(Call& call) {
  require(call.attributes.staggers.size() == 1, "it needs one stagger");
  const int stagger = call.attributes.staggers[0];
  const auto field = call.input<T>("the field", call.field(stagger));
  const auto chosen =
      call.input<std::uint8_t>("the source's cells", call.field(stagger), Call::Also::kOneForAll);
  const auto value = call.input<T>("the source's value", {}, Call::Also::kOneForAll);
  const auto result = call.output<T>(call.field(stagger));
  const Extent n = call.box.extent(stagger);
  for_entries(call.batch(), volume(n), [&](int entry) {
    Chunks(n).each([&](int begin, int end) {
      const Index first = Index{begin} * n[0];
      const Index count = Index{end - begin} * n[0];
      T* to = result[entry] + first;
      const std::uint8_t* marks = chosen[entry] + first;
      std::copy_n(field[entry] + first, count, to);
      if (std::memchr(marks, 1, count) == nullptr) return;
      for (Index i = 0; i < count; ++i) {
        if (marks[i] != 0) to[i] = *value[entry];
      }
    });
  });
}

// Adds a number to each row of particles. A stock op would fault in every page of its result.
template <class T>
void shift(Call& call) {
  const Dims shape = call.peek();
  require(shape.size() == 3, "particles must be [batch, rows, count]");
  const auto rows = call.input<T>("the particles", {shape[1], shape[2]});
  const auto by = call.input<T>("the shift", {shape[1], 1}, Call::Also::kOneForAll);
  const auto shifted = call.output<T>({shape[1], shape[2]});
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

}  // namespace

void register_small_ops() {
  register_op<crossings<float>, crossings<double>>(
      {"SolenoidCrossings",
       {"D: int", "driven: list(int)", "open: list(int)"},
       {"velocity: D * T", "spacing: double"},
       {"most: T"}});
  register_op<lift<float>, lift<double>>({"SolenoidLift",
                                          {"staggers: list(int)"},
                                          {"faces: T", "field: T", "factor: T"},
                                          {"lifted: T"}});
  register_op<set<float>, set<double>>({"SolenoidSet",
                                        {"staggers: list(int)"},
                                        {"field: T", "chosen: bool", "value: T"},
                                        {"result: T"}});
  register_op<shift<float>, shift<double>>(
      {"SolenoidShift", {}, {"rows: T", "by: T"}, {"shifted: T"}});
}

}  // namespace solenoid
