// Extends a velocity outward, layer by layer. Extrapolate.java is the definition. Only the faces on
// each layer's front cost anything beyond a pass over bytes.
#include <algorithm>
#include <cstring>
#include <vector>

#include "cpu/liquid/samples.h"
#include "cpu/memory.h"
#include "runtime/op.h"

namespace solenoid::SOLENOID_ISA {
namespace {

// The adjoint reads and writes gradients in place of the values.
template <class T>
struct ExtrapolateArgs {
  Box box;
  int batch = 0;
  int layers = 0;
  Components<const T> values;
  Components<const bool> known;
};

template <class T>
struct Extrapolated {
  Components<T> values;
  Components<bool> known;
};

template <class T, int D>
class Extrapolate {
 public:
  Extrapolate(const ExtrapolateArgs<T>& args, int entry) : args_(args), entry_(entry) {}

  void forward(const Extrapolated<T>& out) const {
    for (int c = 0; c < D; ++c) {
      const Samples faces(args_.box, c);
      T* values = out.values[c][entry_];
      faces.copy(args_.values[c][entry_], values);
      // Two arrays take turns, so that the last layer lands in the output.
      const Buffer<Byte> spare(args_.layers > 1 ? volume(faces.stored) : 0);
      const std::array<Byte*, 2> turns{reinterpret_cast<Byte*>(out.known[c][entry_]), spare.get()};
      const Byte* known = given(c);
      for (int left = args_.layers - 1; left >= 0; known = turns[left-- % 2]) {
        Chunks(faces.distinct).each([&](int begin, int end) {
          grow(faces, known, turns[left % 2], begin, end,
               [&](Index at, int count, const auto& each_source) {
                 T sum = 0;
                 each_source([&](Index from) { sum += values[from]; });
                 values[at] = sum / static_cast<T>(count);
               });
        });
      }
      faces.mend(values);
      faces.mend(turns[0]);
    }
  }

  void backward(const Components<T>& out) const {
    parallel_for(D, [&](int c) {
      const Samples faces(args_.box, c);
      const Index size = volume(faces.stored);
      const int rows = faces.distinct[1] * faces.distinct[2];
      T* gradient = out[c][entry_];
      faces.copy(args_.values[c][entry_], gradient);
      faces.mend_adjoint(gradient);
      const Buffer<Byte> grown(args_.layers * size);
      const auto known = [&](int layer) {
        return layer == 0 ? given(c) : grown.get() + (layer - 1) * size;
      };
      for (int layer = 0; layer < args_.layers - 1; ++layer) {
        grow(faces, known(layer), grown.get() + layer * size, 0, rows,
             [](Index, int, const auto&) {});
      }
      for (int layer = args_.layers - 1; layer >= 0; --layer) {
        grow(faces, known(layer), grown.get() + layer * size, 0, rows,
             [&](Index at, int count, const auto& each_source) {
               const T part = gradient[at] / static_cast<T>(count);
               gradient[at] = 0;
               each_source([&](Index from) { gradient[from] += part; });
             });
      }
    });
  }

 private:
  using Byte = std::uint8_t;
  static constexpr int kRows = D == 2 ? 3 : 9;

  const Byte* given(int c) const { return reinterpret_cast<const Byte*>(args_.known[c][entry_]); }

  // Marks in `next` the faces that are known after one more layer, for some rows. For each new one
  // it calls body(offset, number of sources, function that visits their offsets).
  template <class F>
  void grow(const Samples& faces, const Byte* known, Byte* next, int begin, int end,
            const F& body) const {
    const Extent& n = faces.distinct;
    const int length = n[0];
    const std::array<bool, 3>& periodic = args_.box.periodic;
    std::vector<Byte> scratch(2 * length + 2);
    Byte* const column = scratch.data() + 1;
    Byte* const front = column + length + 1;
    walk_rows(begin, end, n[1], [&](int, int j, int k) {
      std::array<Index, kRows> rows;
      for (int r = 0; r < kRows; ++r) {
        rows[r] = row_start(faces.stored, inside(j + r % 3 - 1, n[1], periodic[1]),
                            D == 2 ? 0 : inside(k + r / 3 - 1, n[2], periodic[2]));
      }
      const Index start = rows[kRows / 2];
      count_rows(known, rows, length, column);
      column[-1] = column[inside(-1, length, periodic[0])];
      column[length] = column[inside(length, length, periodic[0])];
      mark(column, known + start, length, next + start, front);
      for (Byte* at = front;
           (at = static_cast<Byte*>(std::memchr(at, 1, front + length - at))) != nullptr; ++at) {
        const int i = static_cast<int>(at - front);
        body(start + i, column[i - 1] + column[i] + column[i + 1], [&](const auto& visit) {
          for (int step = -1; step <= 1; ++step) {
            if (column[i + step] == 0) continue;
            const int other = inside(i + step, length, periodic[0]);
            for (const Index row : rows) {
              if (known[row + other] != 0) visit(row + other);
            }
          }
        });
      }
    });
  }

  static void count_rows(const Byte* __restrict known, std::array<Index, kRows> rows, int length,
                         Byte* __restrict column) {
    for (int i = 0; i < length; ++i) {
      Byte count = 0;
      for (const Index row : rows) count += known[row + i];
      column[i] = count;
    }
  }

  static void mark(const Byte* __restrict column, const Byte* __restrict known, int length,
                   Byte* __restrict next, Byte* __restrict front) {
    for (int i = 0; i < length; ++i) {
      next[i] = (column[i - 1] | column[i] | column[i + 1]) != 0 ? 1 : 0;
      front[i] = next[i] ^ known[i];
    }
  }

  const ExtrapolateArgs<T>& args_;
  int entry_;
};

template <class T>
ExtrapolateArgs<T> read(Call& call, const char* values) {
  const int layers = call.attributes.whole("layers");
  require(layers >= 1 && layers <= 64, "there must be 1 to 64 layers");
  return {call.box, call.batch(), layers, call.faces<T>(values), call.faces<bool>("known")};
}

template <class T>
void extrapolate(Call& call) {
  const ExtrapolateArgs<T> args = read<T>(call, "values");
  const Extrapolated<T> out{call.face_outputs<T>("extended"), call.face_outputs<bool>("reached")};
  for_each_entry<Extrapolate, T>(args, [&](const auto& kernel) { kernel.forward(out); });
}

template <class T>
void extrapolate_adjoint(Call& call) {
  const ExtrapolateArgs<T> args = read<T>(call, "g_extended");
  const Components<T> gradients = call.face_outputs<T>("d_values");
  for_each_entry<Extrapolate, T>(args, [&](const auto& kernel) { kernel.backward(gradients); });
}

constexpr Signature kExtrapolate{"Extrapolate", "values: D * T, known: D * bool",
                                 "extended: D * T, reached: D * bool", "layers: int"};
constexpr Signature kAdjoint{"ExtrapolateAdjoint", "g_extended, known", "d_values", "",
                             &kExtrapolate};
SOLENOID_OP(kExtrapolate, extrapolate);
SOLENOID_OP(kAdjoint, extrapolate_adjoint);

}  // namespace
}  // namespace solenoid::SOLENOID_ISA
