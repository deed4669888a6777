// Finds the sealed regions of fluid, and removes a vector's mean in each.
#pragma once

#include "cuda/mask.cuh"
#include "cuda/reduce.cuh"

namespace solenoid {

// A union-find forest in which a parent is never above its child. Threads change it at once, but
// each write points a cell at one of its ancestors, so any order leaves the same trees.
struct Forest {
  Global<int> parent;

  SOLENOID_DEVICE int root(int cell) const {
    for (int up = __ldcg(&parent[cell]); up != cell;) {
      const int further = __ldcg(&parent[up]);
      if (further != up) __stcg(&parent[cell], further);
      cell = up;
      up = further;
    }
    return cell;
  }

  SOLENOID_DEVICE void join(int a, int b) const {
    for (a = root(a), b = root(b); a != b;) {
      const int high = max(a, b);
      b = min(a, b);
      a = atomicCAS(&parent[high], high, b);
      if (a == high) return;
    }
  }
};

// Five passes, each a launch of its own. `region` ends as state.cuh describes it, and `counts` with
// each system's sealed regions. Their numbers depend on timing, but no result does.
template <class T>
SOLENOID_DEVICE void label(const Mask<T>& mask, int pass, Global<int> parents, Global<int> numbers,
                           Global<int> regions, Global<int> counts, Global<int> faults) {
  const Share share = Share::of(mask.shape);
  const Forest forest{share.own(parents)};
  const Global<int> number = share.own(numbers);
  const Global<int> region = share.own(regions);
  share.each([&](int index) {
    const MaskCell<T> cell(mask, share.entry, index);
    if (pass == 0) {
      forest.parent[index] = index;
      number[index] = 0;
      region[index] = kNoFluid;
      for_axes(mask.shape, [&](int axis) {
        for (int end = 0; end < 2; ++end) {
          const T weight = cell.given(axis, end);
          if (weight < 0 || !isfinite(weight)) faults[share.entry] = 1;
          if (cell.face(axis, end).links == 2) mask.has_outlets[share.entry] = 1;
        }
      });
    } else if (!cell.is_fluid()) {
      return;
    } else if (pass == 1) {
      for_axes(mask.shape, [&](int axis) {
        if (cell.link(axis) > 0) forest.join(index, mask.shape.neighbour(index, axis, 0));
      });
    } else if (pass == 2) {
      const int root = region[index] = forest.root(index);
      for_axes(mask.shape, [&](int axis) {
        if (cell.leak(axis) > 0) number[root] = kTouchesAir;
      });
    } else if (pass == 3) {
      if (region[index] == index && number[index] != kTouchesAir)
        number[index] = atomicAdd(&counts[share.entry], 1);
    } else {
      region[index] = number[region[index]];
    }
  });
}

// A region's sum, in fixed point: integer atomics give the same total in any order, which those on
// floats do not. Two words keep 60 bits below the vector's peak, and a third counts the cells.
class RegionSums {
 public:
  template <class T>
  SOLENOID_DEVICE RegionSums(const Solve<T>& s, int entry)
      : words_(s.sums + Offset{entry} * s.regions * 3) {
    const State& state = s.states[entry];
    const bool usable = state.verdict == kOpen && state.peak > 1e-280 && isfinite(state.peak);
    scale_ = usable ? ldexp(1.0, 29 - ilogb(state.peak)) : 0;
  }

  // Otherwise the entry is done, or its vector is 0 or will fail anyway.
  SOLENOID_DEVICE bool usable() const { return scale_ != 0; }

  SOLENOID_DEVICE void add(int region, double sum, int cells) const {
    const double high = rint(sum * scale_);
    atomicAdd(&word(region, 0), static_cast<unsigned long long>(__double2ll_rn(high)));
    atomicAdd(&word(region, 1),
              static_cast<unsigned long long>(__double2ll_rn((sum * scale_ - high) * kLow)));
    atomicAdd(&word(region, 2), static_cast<unsigned long long>(cells));
  }

  SOLENOID_DEVICE double mean(int region) const {
    const auto value = [&](int which) {
      return static_cast<double>(static_cast<long long>(word(region, which)));
    };
    return (value(0) + value(1) / kLow) / scale_ / value(2);
  }

 private:
  static constexpr double kLow = 2147483648.0;

  SOLENOID_DEVICE unsigned long long& word(int region, int which) const {
    return words_[region * Offset{3} + which];
  }

  Global<unsigned long long> words_;
  double scale_;
};

// A thread adds up its cells while their region stays the same, and a warp that ends in one region
// adds its threads. So a large region takes few atomics.
template <class T>
SOLENOID_DEVICE void sum_regions(const Solve<T>& s, const Shape& shape, Global<T> vector) {
  const Share share = Share::of(shape);
  const RegionSums sums(s, share.entry);
  if (!sums.usable()) return;
  const Global<int> regions = s.region + Offset{s.system(share.entry)} * shape.cells;
  int current = kNoFluid;
  int cells = 0;
  double sum = 0;
  share.each([&](int cell) {
    const int region = regions[cell];
    if (region < 0) return;
    if (region != current && cells > 0) {
      sums.add(current, sum, cells);
      sum = cells = 0;
    }
    current = region;
    sum += share.own(vector)[cell];
    ++cells;
  });
  // The regions' numbers depend on timing, so a lane's place chooses which of them is added here.
  const auto largest = [](int a, int b) { return max(a, b); };
  const int lane = static_cast<int>(threadIdx.x % kWarp);
  const int leader = reduce_warp(cells > 0 ? lane : -1, largest);
  const int common = reduce_warp(lane == leader ? current : kNoFluid, largest);
  if (current != common && cells > 0) {
    sums.add(current, sum, cells);
    sum = cells = 0;
  }
  sum = reduce_warp(sum, Add{});
  cells = reduce_warp(cells, [](int a, int b) { return a + b; });
  if (threadIdx.x % kWarp == 0 && cells > 0) sums.add(common, sum, cells);
}

template <class T>
SOLENOID_DEVICE void subtract_means(const Solve<T>& s, const Shape& shape, Global<T> vector) {
  const Share share = Share::of(shape);
  const RegionSums sums(s, share.entry);
  if (!sums.usable()) return;
  const Global<int> regions = s.region + Offset{s.system(share.entry)} * shape.cells;
  int current = kNoFluid;
  T mean = 0;
  share.each([&](int cell) {
    const int region = regions[cell];
    if (region < 0) return;
    if (region != current) mean = static_cast<T>(sums.mean(current = region));
    share.own(vector)[cell] -= mean;
  });
}

}  // namespace solenoid
