// The matrix on one level, compressed: each vector of cells names a stencil in a shared table.
// Away from obstacles they all name the same few, so a sweep reads almost no weights from memory.
#pragma once

#include <cstring>
#include <vector>

#include "cpu/pressure/couplings.h"

namespace solenoid::SOLENOID_ISA {

template <class T, int D>
struct Stencil {
  std::array<Vec<T>, 2 * std::size_t{D}> link;  // by side: x-, x+, y-, ...
  Vec<T> leak;
  Vec<T> inverse;  // of the diagonal; 0 where that is 0

  SOLENOID_INLINE Vec<T> diagonal() const {
    Vec<T> sum = leak;
    for (const Vec<T>& weight : link) sum += weight;
    return sum;
  }

  // A residual as it enters a norm. With a mass each row is divided by its sum, which bounds the
  // error of the solution. Otherwise the heavy cells would hide all the others.
  SOLENOID_INLINE Vec<T> measured(Vec<T> residual, bool has_mass) const {
    return has_mass ? residual / (leak > 0 ? leak : splat<T>(1)) : residual;
  }
};

template <class T, int D>
class Level {
 public:
  const Layout<T> layout;
  Extent halve{};  // the axes that the next level merges

  explicit Level(const Couplings<T, D>& couplings)
      : layout(couplings.layout),
        blocks_(layout.length / kLanes<T>),
        kinds_(layout.n, [&](int j, int k) { return sources(couplings, j, k); }),
        names_(Index{blocks_} * kinds_.count()),
        neighbours_(layout.rows) {
    walk_rows(0, layout.rows, layout.n[1], [&](int row, int j, int k) {
      for (int side = 2; side < 2 * D; ++side) {
        const int other = layout.neighbour(j, k, side / 2, side % 2 == 0 ? -1 : 1);
        neighbours_[row][side - 2] = (other - row) * layout.stride;
      }
    });
    for (int kind = 0; kind < kinds_.count(); ++kind) {
      const auto [j, k] = kinds_.examples[kind];
      const std::array<int, D> from = sources(couplings, j, k);
      const int below = kinds_.of_row[layout.row(j, std::max(k - 1, 0))];
      for (int block = 0; block < blocks_; ++block) {
        name(Index{kind} * blocks_ + block, Index{kind - below} * blocks_,
             assemble(couplings, from, block * kLanes<T>));
      }
    }
    for (Stencil<T, D>& stencil : table_) {
      const Vec<T> diagonal = stencil.diagonal();
      const Mask<T> used = diagonal >= std::numeric_limits<T>::min();
      stencil.inverse = used ? 1 / (used ? diagonal : splat<T>(1)) : Vec<T>{};
      const Vec<T> linked = used ? 1 - stencil.leak * stencil.inverse : Vec<T>{};
      for (int lane = 0; lane < kLanes<T>; ++lane)
        contraction_ = std::max<T>(contraction_, linked[lane]);
    }
  }

  // Whether smoothing alone solves this level, as it does for a short step of diffusion.
  bool diagonally_dominant() const { return contraction_ <= T{0.6}; }

  // A sweep of Jacobi's method multiplies the error by at most this.
  T contraction() const { return contraction_; }

  std::size_t bytes() const {
    return table_.size() * sizeof(table_[0]) +
           (names_.size() + kinds_.of_row.size()) * sizeof(int) +
           neighbours_.size() * sizeof(neighbours_[0]);
  }

  const Stencil<T, D>& stencil(int row, int block) const {
    return table_[names_[Index{kinds_.of_row[row]} * blocks_ + block]];
  }

  // Calls body(offset, stencil) for each vector of a row.
  template <class F>
  SOLENOID_INLINE void visit(int row, const F& body) const {
    const Stencil<T, D>* table = table_.data();
    const std::uint32_t* names = names_.data() + Index{kinds_.of_row[row]} * blocks_;
    const Index start = layout.start(row);
    for (int block = 0, end = blocks_; block < end; ++block) {
      body(start + Index{block} * kLanes<T>, table[names[block]]);
    }
  }

  // Calls body(offset, stencil, x, K x) for each vector of a row. Taking differences first keeps
  // the product exact for a smooth x, where the diagonal and the neighbours nearly cancel.
  template <class F>
  SOLENOID_INLINE void multiply(int row, const T* x, const F& body) const {
    const auto apart = neighbours_[row];
    visit(row, [&](Index at, const Stencil<T, D>& stencil) {
      const Vec<T> own = load(x + at);
      Vec<T> below = stencil.leak * own + stencil.link[0] * (own - load(x + at - 1));
      Vec<T> above = stencil.link[1] * (own - load(x + at + 1));
      for (int side = 2; side < 2 * D; side += 2) {
        below += stencil.link[side] * (own - load(x + at + apart[side - 2]));
        above += stencil.link[side + 1] * (own - load(x + at + apart[side - 1]));
      }
      body(at, stencil, own, below + above);
    });
  }

 private:
  // The kinds of a row's couplings, and of the next row's along y and z. The first cell of an axis
  // has a link downward only if the axis is periodic, so the last cell can always take that.
  std::array<int, D> sources(const Couplings<T, D>& couplings, int j, int k) const {
    std::array<int, D> kinds{couplings.kind(j, k),
                             couplings.kind(j + 1 == layout.n[1] ? 0 : j + 1, k)};
    if constexpr (D == 3) kinds[2] = couplings.kind(j, k + 1 == layout.n[2] ? 0 : k + 1);
    return kinds;
  }

  // A cell's link upward is its neighbour's link downward.
  Stencil<T, D> assemble(const Couplings<T, D>& couplings, const std::array<int, D>& kinds,
                         int i) const {
    const Extent& n = layout.n;
    Stencil<T, D> stencil{};
    for (int a = 0; a < D; ++a) {
      stencil.leak += load(couplings.leak(kinds[0], a) + i);
      stencil.link[2 * a] = load(couplings.link(kinds[0], a) + i);
      stencil.link[2 * a + 1] = load(couplings.link(kinds[a], a) + (a == 0 ? 1 : 0) + i);
    }
    const Vec<T> remaining = static_cast<T>(std::min(n[0] - 1 - i, kLanes<T>)) - lane_numbers<T>();
    const Vec<T> at_end = remaining == 0 ? splat(*couplings.link(kinds[0], 0)) : Vec<T>{};
    stencil.link[1] = remaining > 0 ? stencil.link[1] : at_end;
    // A cell with no coupling is a whole sealed region, whose mean stays 0 also under a shift.
    const Vec<T> mass = load(couplings.mass(kinds[0]) + i);
    stencil.leak += couplings.has_mass ? mass : (stencil.diagonal() > 0 ? mass : Vec<T>{});
    return stencil;
  }

  // Shares the stencil of the block before, along any axis, if it is the same.
  void name(Index block, Index to_plane_below, const Stencil<T, D>& stencil) {
    for (const Index back : {Index{1}, Index{blocks_}, to_plane_below}) {
      if (back > 0 && block >= back && same(table_[names_[block - back]], stencil)) {
        names_[block] = names_[block - back];
        return;
      }
    }
    names_[block] = static_cast<std::uint32_t>(table_.size());
    table_.push_back(stencil);
  }

  static bool same(const Stencil<T, D>& a, const Stencil<T, D>& b) {
    Mask<T> differs = a.leak != b.leak;
    for (int side = 0; side < 2 * D; ++side) differs |= a.link[side] != b.link[side];
    return !any(differs);
  }

  int blocks_;
  Kinds kinds_;
  T contraction_ = 0;
  std::vector<Stencil<T, D>, Recycled<Stencil<T, D>>> table_;
  std::vector<std::uint32_t> names_;
  std::vector<std::array<Index, 2 * std::size_t{D - 1}>> neighbours_;
};

}  // namespace solenoid::SOLENOID_ISA
