// The Mehrstellen matrix: 9 points in 2D and 19 in 3D. GraphRelaxation.java is the definition.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "cpu/pressure/layout.h"

namespace solenoid::SOLENOID_ISA {

template <class T, int D>
class CompactMatrix {
 public:
  static constexpr int kLinks = 2 * D * D;

  struct Row {
    std::array<Vec<T>, kLinks> link;
    Vec<T> leak;
    Vec<T> inverse;  // of the sum of the links' magnitudes, those to the air included
    std::array<Vec<T>, 2 * std::size_t{D}> open;  // by side: 1 towards fluid
    Vec<T> air;                                   // the number of sides towards air
  };

  // `strength` is the weight of a face, by axis.
  CompactMatrix(const Box& box, const std::uint8_t* flags, const std::array<double, D>& strength)
      : layout_(box.cells, box.periodic), blocks_(layout_.length / kLanes<T>) {
    int interior = -1;
    walk_rows(0, layout_.rows, layout_.n[1], [&](int, int j, int k) {
      for (int i = 0; i < layout_.length; i += kLanes<T>) {
        const bool plain = is_interior(box, flags, {i, j, k});
        if (plain && interior >= 0) {
          names_.push_back(interior);
          continue;
        }
        Row row{};
        for (int lane = 0; lane < std::min(kLanes<T>, layout_.n[0] - i); ++lane) {
          assemble(box, flags, strength, {i + lane, j, k}, lane, row);
        }
        names_.push_back(name(row));
        if (plain) interior = names_.back();
      }
    });
  }

  std::size_t bytes() const { return table_.size() * sizeof(Row) + names_.size() * sizeof(int); }

  // Calls body(offset, row, x, M x) for each vector of a row.
  template <class F>
  SOLENOID_INLINE void multiply(int row, const T* x, const F& body) const {
    visit(row, x, [&](Index at, const Row& s, Vec<T> own, const auto& neighbour) {
      std::array<Vec<T>, 2> sums{s.leak * own, Vec<T>{}};
#pragma GCC unroll 18
      for (int l = 0; l < kLinks; ++l) sums[l % 2] += s.link[l] * (own - neighbour(l));
      body(at, s, own, sums[0] + sums[1]);
    });
  }

  // The stencil of the right-hand side: a cell, plus a twelfth of its second differences.
  void blend(const T* from, T* to) const {
    for_rows(layout_.n, [&](int row, int, int) {
      visit(row, from, [&](Index at, const Row& s, Vec<T> own, const auto& neighbour) {
        Vec<T> sum = s.air * own;
        for (int side = 0; side < 2 * D; ++side) sum += s.open[side] * (own - neighbour(side));
        store(to + at, own - sum / 12);
      });
      layout_.wrap(to, row);
    });
  }

 private:
  // The neighbours across the faces, by side; then those across two faces.
  static constexpr std::array<Extent, kLinks> offsets() {
    std::array<Extent, kLinks> all{};
    int next = 2 * D;
    for (int side = 0; side < 2 * D; ++side) {
      all[side][side / 2] = side % 2 * 2 - 1;
      for (int other = 0; other < side / 2 * 2; ++other, ++next) {
        all[next] = all[side];
        all[next][other / 2] = other % 2 * 2 - 1;
      }
    }
    return all;
  }
  static constexpr std::array<Extent, kLinks> kOffsets = offsets();

  template <class F>
  SOLENOID_INLINE void visit(int row, const T* x, const F& body) const {
    std::array<std::array<const T*, 3>, 3> rows;
    for (int dk = 0; dk < 3; ++dk) {
      for (int dj = 0; dj < 3; ++dj) {
        const int j = inside(row % layout_.n[1] + dj - 1, layout_.n[1], layout_.periodic[1]);
        const int k = inside(row / layout_.n[1] + dk - 1, layout_.n[2], layout_.periodic[2]);
        rows[dk][dj] = x + layout_.start(layout_.row(j, k));
      }
    }
    const int* names = names_.data() + Index{row} * blocks_;
    const Row* table = table_.data();
    const Index start = layout_.start(row);
    for (int block = 0, end = blocks_; block < end; ++block) {
      const int i = block * kLanes<T>;
      body(start + i, table[names[block]], load(rows[1][1] + i), [&](int link) {
        return load(rows[kOffsets[link][2] + 1][kOffsets[link][1] + 1] + i + kOffsets[link][0]);
      });
    }
  }

  static bool is_interior(const Box& box, const std::uint8_t* flags, const Extent& at) {
    if (box.cells[0] - at[0] < kLanes<T>) return false;
    int others = 0;
    for (int k = at[2] - (D - 2); k <= at[2] + (D - 2); ++k) {
      for (int j = at[1] - 1; j <= at[1] + 1; ++j) {
        const std::uint8_t* row = flags + box.mask_row(j, k) + at[0];
        for (int i = -1; i <= kLanes<T>; ++i) others |= row[i] != kFluid;
      }
    }
    return others == 0;
  }

  static void assemble(const Box& box, const std::uint8_t* flags,
                       const std::array<double, D>& strength, const Extent& at, int lane,
                       Row& row) {
    const auto flag = [&](const Extent& offset) {
      for (int a = 0; a < D; ++a) {
        if (offset[a] != 0 && box.periodic[a] && box.cells[a] == 1) return kSolid;
      }
      return flags[box.mask_row(at[1] + offset[1], at[2] + offset[2]) + at[0] + offset[0]];
    };
    if (flag({}) != kFluid) return;
    std::array<double, kLinks> links{};
    for (int side = 0, next = 2 * D; side < 2 * D; ++side) {
      const std::uint8_t one = flag(kOffsets[side]);
      links[side] += (one == kFluid ? 1 : links_to_zero(one)) * strength[side / 2];
      row.open[side][lane] = one == kFluid ? 1 : 0;
      row.air[lane] += one > kFluid ? 1 : 0;
      for (int other = 0; other < side / 2 * 2; ++other, ++next) {
        // A corner counts unless a solid closes one of its faces that touch the fluid.
        const std::uint8_t two = flag(kOffsets[other]);
        const std::uint8_t least = std::min(one, two);
        if (least == kSolid || (least == kFluid && flag(kOffsets[next]) == kSolid)) continue;
        links[next] = (strength[side / 2] + strength[other / 2]) / 12;
        links[side] -= links[next];
        links[other] -= links[next];
      }
    }
    double magnitude = 0;
    for (int l = 0; l < kLinks; ++l) {
      (flag(kOffsets[l]) == kFluid ? row.link[l] : row.leak)[lane] += static_cast<T>(links[l]);
      magnitude += std::abs(links[l]);
    }
    row.inverse[lane] = magnitude > 0 ? static_cast<T>(1 / magnitude) : 0;
  }

  // Shares the entry of the block before, along any axis, if it is the same.
  int name(const Row& row) {
    const auto count = static_cast<Index>(names_.size());
    for (const Index back : {Index{1}, Index{blocks_}, Index{blocks_} * layout_.n[1]}) {
      if (count >= back && same(table_[names_[count - back]], row)) return names_[count - back];
    }
    table_.push_back(row);
    return static_cast<int>(table_.size()) - 1;
  }

  static bool same(const Row& a, const Row& b) {
    Mask<T> differs = (a.leak != b.leak) | (a.inverse != b.inverse) | (a.air != b.air);
    for (int l = 0; l < kLinks; ++l) differs |= a.link[l] != b.link[l];
    for (int side = 0; side < 2 * D; ++side) differs |= a.open[side] != b.open[side];
    return !any(differs);
  }

  Layout<T> layout_;
  int blocks_;
  std::vector<Row> table_;
  std::vector<int> names_;
};

}  // namespace solenoid::SOLENOID_ISA
