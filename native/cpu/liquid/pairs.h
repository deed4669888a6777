// Two fields on one lattice, interleaved, with a ghost layer. Two neighbours along x are then four
// values in a row, which a particle reads or adds to at once, with no case for the borders.
#pragma once

#include <cstring>

#include "cpu/liquid/samples.h"
#include "cpu/liquid/stencil.h"
#include "cpu/memory.h"

namespace solenoid::SOLENOID_ISA {

// The part of the padded array that particles reach. Nothing else is ever read or written.
struct Window {
  Extent low{};
  Extent high{1, 1, 1};  // exclusive
};

template <class T>
struct Pair {
  T first, second;
};

template <class T, int D>
class Pairs {
 public:
  Samples samples;

  Pairs(const Box& box, int stagger, const Window& window)
      : samples(box, stagger), box_(box), window_(window), data_(volume(box.mask_extent())) {
    for (int r = 0; r < kRows; ++r)
      rows_[r] = (r & 1) * box.mask_stride(1) + (r >> 1) * box.mask_stride(2);
  }

  void clear() const {
    each_row(window_, [this](Pair<T>* row, int, int) {
      std::fill_n(row, window_.high[0] - window_.low[0], Pair<T>{});
    });
  }

  // Calls body(pair, offset in the field's own array) for each distinct sample in the window.
  template <class F>
  void each(const F& body) const {
    Window real = window_;
    for (int a = 0; a < D; ++a) {
      real.low[a] = std::max(real.low[a], 1);
      real.high[a] = std::min(real.high[a], samples.distinct[a] + 1);
    }
    each_row(real, [&](Pair<T>* row, int j, int k) {
      const F local = body;
      const Index start = row_start(samples.stored, j - 1, D == 3 ? k - 1 : 0) + real.low[0] - 1;
      for (int i = 0, n = real.high[0] - real.low[0]; i < n; ++i) local(row[i], start + i);
    });
  }

  // A ghost repeats the nearest sample, or the far one on a periodic axis.
  void fill_ghosts() const {
    each_ghost([](Pair<T>& ghost, const Pair<T>& real) { ghost = real; });
  }

  // The adjoint.
  void fold_ghosts() const {
    each_ghost([](Pair<T>& ghost, Pair<T>& real) {
      real = {real.first + ghost.first, real.second + ghost.second};
      ghost = {};
    });
  }

  SOLENOID_INLINE Pair<Corners<T, D>> read(const Footprint<T, D>& at) const {
    Pair<Corners<T, D>> corners;
#pragma GCC unroll 4
    for (int r = 0; r < kRows; ++r) {
      const Four values = read_row(data_.get() + rows_[r], at);
      corners.first[2 * r] = values[0];
      corners.second[2 * r] = values[1];
      corners.first[2 * r + 1] = values[2];
      corners.second[2 * r + 1] = values[3];
    }
    return corners;
  }

  // What a vector of particles adds, laid out to be added a particle at a time.
  class Parcel {
   public:
    SOLENOID_INLINE void pack(const Footprint<T, D>& at, const Corners<T, D>& first,
                              const Corners<T, D>& second) {
      std::memcpy(first_.data(), &at.first, sizeof(first_));
#pragma GCC unroll 4
      for (int r = 0; r < kRows; ++r) {
        Four values{first[2 * r], second[2 * r], first[2 * r + 1], second[2 * r + 1]};
        if constexpr (kShuffles) {
          values = transposed(values);
          for (int i = 0; i < 4; ++i) store(&quads_[r][i * kLanes<T>], values[i]);
        } else {
          for (int i = 0; i < 4 * kLanes<T>; ++i) quads_[r][i] = values[i % 4][i / 4];
        }
      }
    }

    SOLENOID_INLINE void add_to(const Pairs& sums, int lane) const {
      const int place = kShuffles ? lane % 4 * kLanes<T> + lane / 4 * 4 : 4 * lane;
      Pair<T>* const corner = sums.data_.get() + first_[lane];
      const std::array<Index, kRows> rows = sums.rows_;
#pragma GCC unroll 4
      for (int r = 0; r < kRows; ++r) {
        *reinterpret_cast<Quad*>(corner + (r == 0 ? 0 : rows[r])) +=
            *reinterpret_cast<const Quad*>(&quads_[r][place]);
      }
    }

   private:
    alignas(kVectorBytes) T quads_[1 << (D - 1)][4 * kLanes<T>];
    std::array<std::int32_t, kLanes<T>> first_;
  };

  // Lane by lane, so that a sample's sum has the order of the particles.
  SOLENOID_INLINE void add(const Footprint<T, D>& at, const Corners<T, D>& first,
                           const Corners<T, D>& second) const {
    Parcel parcel;
    parcel.pack(at, first, second);
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes<T>; ++lane) parcel.add_to(*this, lane);
  }

 private:
  static constexpr int kRows = 1 << (D - 1);
  static constexpr bool kShuffles = sizeof(T) == 4;  // four values then fill a 128-bit lane
  using Four = std::array<Vec<T>, 4>;
  // NOLINTBEGIN(modernize-use-using)
  typedef T Quad __attribute__((vector_size(4 * sizeof(T)), aligned(sizeof(T)), may_alias));
  typedef __int128 Wide __attribute__((vector_size(kVectorBytes)));
  // NOLINTEND(modernize-use-using)

  // Within each group of four lanes.
  SOLENOID_INLINE static Four transposed(const Four& v) {
    const auto mix = [](Vec<T> a, Vec<T> b, int half) {
      return shuffle<T>(
          a, b, [half](int i) { return i / 4 * 4 + 2 * half + i % 4 / 2 + i % 2 * kLanes<T>; });
    };
    const auto join = [](Vec<T> a, Vec<T> b, int half) {
      return shuffle<T>(
          a, b, [half](int i) { return i / 4 * 4 + 2 * half + i % 2 + i % 4 / 2 * kLanes<T>; });
    };
    const Four t{mix(v[0], v[1], 0), mix(v[2], v[3], 0), mix(v[0], v[1], 1), mix(v[2], v[3], 1)};
    return {join(t[0], t[1], 0), join(t[0], t[1], 1), join(t[2], t[3], 0), join(t[2], t[3], 1)};
  }

  SOLENOID_INLINE static Four read_row(const Pair<T>* row, const Footprint<T, D>& at) {
    Four values;
    if constexpr (kShuffles) {
      const auto quad = [&](int lane) {
        __int128 bits = 0;
        std::memcpy(&bits, row + at.first[lane], sizeof(bits));
        return bits;
      };
#pragma GCC unroll 4
      for (int i = 0; i < 4; ++i) {
#if SOLENOID_VECTOR_BYTES == 16
        values[i] = Vec<T>(Wide{quad(i)});
#elif SOLENOID_VECTOR_BYTES == 32
        values[i] = Vec<T>(Wide{quad(i), quad(i + 4)});
#else
        values[i] = Vec<T>(Wide{quad(i), quad(i + 4), quad(i + 8), quad(i + 12)});
#endif
      }
      return transposed(values);
    }
    values = {};
    for (int lane = 0; lane < kLanes<T>; ++lane) {
      const Quad quad = *reinterpret_cast<const Quad*>(row + at.first[lane]);
      for (int i = 0; i < 4; ++i) values[i][lane] = quad[i];
    }
    return values;
  }

  // Calls body(the row's first pair, j, k).
  template <class F>
  void each_row(const Window& part, const F& body) const {
    Extent n;
    for (int a = 0; a < 3; ++a) n[a] = part.high[a] - part.low[a];
    if (*std::min_element(n.begin(), n.end()) <= 0) return;
    for_rows(n, [&](int, int j, int k) {
      j += part.low[1];
      k += part.low[2];
      body(data_.get() + row_start(box_.mask_extent(), j, k) + part.low[0], j, k);
    });
  }

  template <class F>
  void each_ghost(const F& body) const {
    for (int a = 0; a < D; ++a) {
      for (const int ghost : {0, samples.distinct[a] + 1}) {
        if (ghost < window_.low[a] || ghost >= window_.high[a]) continue;
        const Index apart = (inside(ghost - 1, samples.distinct[a], box_.periodic[a]) + 1 - ghost) *
                            box_.mask_stride(a);
        Window layer = window_;
        layer.low[a] = ghost;
        layer.high[a] = ghost + 1;
        each_row(layer, [&](Pair<T>* row, int, int) {
          for (int i = 0; i < layer.high[0] - layer.low[0]; ++i) body(row[i], row[i + apart]);
        });
      }
    }
  }

  const Box& box_;
  Window window_;
  Buffer<Pair<T>> data_;
  std::array<Index, kRows> rows_;
};

// One for each velocity component.
template <class T, int D>
std::vector<Pairs<T, D>> face_pairs(const Box& box, const Window& window) {
  std::vector<Pairs<T, D>> faces;
  faces.reserve(D + 1);
  for (int c = 0; c < D; ++c) faces.emplace_back(box, c, window);
  return faces;
}

}  // namespace solenoid::SOLENOID_ISA
