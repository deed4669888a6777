// The connected regions of fluid that touch no air. The matrix is singular on each of them.
#pragma once

#include <algorithm>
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
    std::vector<Run> runs;
    std::vector<int> first_run(layout.rows + 1);
    walk_rows(0, layout.rows, layout.n[1], [&](int row, int j, int k) {
      const T* link = couplings.link(0) + layout.start(row);
      const std::uint8_t* flag = flags + box.mask_row(j, k);
      for (int i = 0, end = 0; i < layout.n[0]; i = end) {
        end = i + 1;
        if (flag[i] != kFluid) continue;
        while (end < layout.n[0] && link[end] > 0) ++end;
        runs.push_back({layout.start(row) + i, end - i, static_cast<int>(runs.size())});
      }
      first_run[row + 1] = static_cast<int>(runs.size());
    });
    walk_rows(0, layout.rows, layout.n[1], [&](int row, int j, int k) {
      if (couplings.link(0)[layout.start(row)] > 0 && first_run[row] < first_run[row + 1]) {
        join(runs, first_run[row], first_run[row + 1] - 1);
      }
      for (int a = 1; a < D; ++a) {
        const int below = layout.neighbour(j, k, a, -1);
        join_rows(runs, {first_run[row], first_run[row + 1]},
                  {first_run[below], first_run[below + 1]}, (row - below) * layout.stride,
                  couplings.link(a));
      }
    });
    std::vector<bool> open(runs.size());
    for (int r = 0; r < static_cast<int>(runs.size()); ++r) {
      for (int a = 0; a < D; ++a) {
        if (any_positive(couplings.leak(a) + runs[r].start, runs[r].length)) {
          open[root(runs, r)] = true;
        }
      }
    }
    keep_sealed(runs, open);
  }

  std::size_t bytes() const { return runs_.size() * sizeof(Run); }
  bool empty() const { return runs_.empty(); }

  void remove_means(T* vector) const {
    if (empty()) return;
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
    int found = 0;
    for (Index i = 0; i < count; ++i) found |= values[i] > 0;
    return found != 0;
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
  static void join_rows(std::vector<Run>& runs, std::array<int, 2> own, std::array<int, 2> below,
                        Index apart, const T* link) {
    for (int a = own[0], b = below[0]; a < own[1] && b < below[1];) {
      const Index begin = std::max(runs[a].start, runs[b].start + apart);
      const Index end_a = runs[a].start + runs[a].length;
      const Index end_b = runs[b].start + apart + runs[b].length;
      if (any_positive(link + begin, std::min(end_a, end_b) - begin)) join(runs, a, b);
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
