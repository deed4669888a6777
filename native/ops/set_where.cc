// Gives the chosen samples of a field one value. SetWhere.java is the definition.
#include <algorithm>
#include <cstring>

#include "cpu/rows.h"
#include "runtime/op.h"

namespace solenoid::SOLENOID_ISA {
namespace {

template <class T>
void set_where(Call& call) {
  const int stagger = call.attributes.staggers("stagger").at(0);
  const auto field = call.input<T>("field", call.field(stagger));
  const auto chosen = call.input<std::uint8_t>("chosen", call.field(stagger), Batch::kMayShare);
  const auto value = call.input<T>("value", {}, Batch::kMayShare);
  const auto result = call.output<T>("result", call.field(stagger));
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

constexpr Signature kSetWhere{"SetWhere", "field: T, chosen: bool, value: T", "result: T",
                              "stagger: int"};
SOLENOID_OP(kSetWhere, set_where);

}  // namespace
}  // namespace solenoid::SOLENOID_ISA
