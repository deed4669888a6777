// The connected regions of fluid that touch no air. The matrix is singular on each of them.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "cpu/pressure/couplings.h"

namespace solenoid::SOLENOID_ISA {

template <class T>
class SealedRegions {
 public:
  SealedRegions() = default;

  // Finds the runs of linked cells in each row, and joins those that a link connects.
  template <int D>
  SealedRegions(const Couplings<T, D>& couplings, const Box& box, const std::uint8_t* flags) {
    const Layout<T>& layout = couplings.layout;
    std::vector<std::vector<Run>> patterns(couplings.kinds.count());
    Chunks(couplings.kinds.count(), layout.length).each([&](int begin, int end) {
      for (int kind = begin; kind < end; ++kind) {
        const auto [j, k] = couplings.kinds.examples[kind];
        patterns[kind] = runs_of(couplings, kind, flags + box.mask_row(j, k));
      }
    });
    std::vector<Run> runs;
    std::vector<int> leaking;
    std::vector<int> first_run(layout.rows + 1);
    for (int row = 0; row < layout.rows; ++row) {
      for (const Run& run : patterns[couplings.kinds.of_row[row]]) {
        if (run.region != 0) leaking.push_back(static_cast<int>(runs.size()));
        runs.push_back({layout.start(row) + run.start, run.length, static_cast<int>(runs.size())});
      }
      first_run[row + 1] = static_cast<int>(runs.size());
    }
    if (leaking.size() == runs.size()) return;
    walk_rows(0, layout.rows, layout.n[1], [&](int row, int j, int k) {
      const int kind = couplings.kind(j, k);
      if (*couplings.link(kind, 0) > 0 && first_run[row] < first_run[row + 1]) {
        join(runs, first_run[row], first_run[row + 1] - 1);
      }
      for (int a = 1; a < D; ++a) {
        const int below = layout.neighbour(j, k, a, -1);
        join_rows(
            runs, {first_run[row], first_run[row + 1]}, {first_run[below], first_run[below + 1]},
            (row - below) * layout.stride,
            [link = couplings.link(kind, a), start = layout.start(row)](Index begin, Index end) {
              return begin < end && any_positive(link + (begin - start), end - begin);
            });
      }
    });
    std::vector<bool> open(runs.size());
    for (const int r : leaking) open[root(runs, r)] = true;
    keep_sealed(runs, open);
  }

  std::size_t bytes() const { return runs_.size() * sizeof(Run); }
  bool empty() const { return runs_.empty(); }

  // Returns the largest magnitude of a mean.
  double remove_means(T* vector) const {
    if (empty()) return 0;
    const int count = static_cast<int>(runs_.size());
    const Chunks chunks(count, static_cast<int>(cells_ / count));
    const Buffer<double> sums(count);
    chunks.each([&](int begin, int end) {
      for (int r = begin; r < end; ++r)
        sums.get()[r] = sum(vector + runs_[r].start, runs_[r].length);
    });
    std::vector<double> totals(sizes_.size());
    for (int r = 0; r < count;) {
      const int region = runs_[r].region;
      double partial = 0;
      for (; r < count && runs_[r].region == region; ++r) partial += sums.get()[r];
      totals[region] += partial;
    }
    chunks.each([&](int begin, int end) {
      for (int r = begin; r < end; ++r) {
        const Run run = runs_[r];
        const T mean = static_cast<T>(totals[run.region] / sizes_[run.region]);
        for (int i = 0; i < run.length; ++i) vector[run.start + i] -= mean;
      }
    });
    double largest = 0;
    for (std::size_t region = 0; region < totals.size(); ++region) {
      largest = std::max(largest, std::abs(totals[region] / sizes_[region]));
    }
    return largest;
  }

 private:
  struct Run {
    Index start;
    int length;
    int region;  // during set-up, the parent in a union-find forest
  };

  static double sum(const T* values, int count) {
    constexpr int kWays = 8;
    std::array<double, kWays> ways{};
    int i = 0;
    for (; i + kWays <= count; i += kWays) {
      for (int way = 0; way < kWays; ++way) ways[way] += values[i + way];
    }
    for (; i < count; ++i) ways[0] += values[i];
    return ((ways[0] + ways[4]) + (ways[1] + ways[5])) +
           ((ways[2] + ways[6]) + (ways[3] + ways[7]));
  }

  static bool any_positive(const T* values, Index count) {
    if (values[0] > 0) return true;
    int found = 0;
    for (Index i = 0; i < count; ++i) found |= values[i] > 0;
    return found != 0;
  }

  // From the start of a row of this kind. In place of a region each has 1 if it touches the air.
  template <int D>
  static std::vector<Run> runs_of(const Couplings<T, D>& couplings, int kind,
                                  const std::uint8_t* flags) {
    std::vector<Run> runs;
    const T* link = couplings.link(kind, 0);
    for (int i = 0, end = 0, n = couplings.layout.n[0]; i < n; i = end) {
      end = i + 1;
      if (flags[i] != kFluid) continue;
      while (end < n && link[end] > 0) ++end;
      bool leaks = false;
      for (int a = 0; a < D; ++a)
        leaks = leaks || any_positive(couplings.leak(kind, a) + i, end - i);
      runs.push_back({i, end - i, leaks ? 1 : 0});
    }
    return runs;
  }

  static int root(std::vector<Run>& runs, int r) {
    while (runs[r].region != r) r = runs[r].region = runs[runs[r].region].region;
    return r;
  }

  static void join(std::vector<Run>& runs, int a, int b) {
    const int root_a = root(runs, a);
    const int root_b = root(runs, b);
    runs[std::max(root_a, root_b)].region = std::min(root_a, root_b);
  }

  // Walks two ranges of runs, in rows that lie `apart` in memory, side by side.
  template <class F>
  static void join_rows(std::vector<Run>& runs, std::array<int, 2> own, std::array<int, 2> below,
                        Index apart, const F& linked) {
    for (int a = own[0], b = below[0]; a < own[1] && b < below[1];) {
      const Index begin = std::max(runs[a].start, runs[b].start + apart);
      const Index end_a = runs[a].start + runs[a].length;
      const Index end_b = runs[b].start + apart + runs[b].length;
      if (linked(begin, std::min(end_a, end_b))) join(runs, a, b);
      ++(end_a < end_b ? a : b);
    }
  }

  void keep_sealed(std::vector<Run>& runs, const std::vector<bool>& open) {
    std::vector<int> number(runs.size());
    for (int r = 0; r < static_cast<int>(runs.size()); ++r) {
      const int first = root(runs, r);
      if (open[first]) continue;
      if (first == r) {
        number[r] = static_cast<int>(sizes_.size());
        sizes_.push_back(0);
      }
      runs_.push_back({runs[r].start, runs[r].length, number[first]});
      sizes_[number[first]] += runs[r].length;
      cells_ += runs[r].length;
    }
  }

  std::vector<Run> runs_;
  std::vector<double> sizes_;
  Index cells_ = 0;
};

}  // namespace solenoid::SOLENOID_ISA
