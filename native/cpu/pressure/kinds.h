// Sorts the rows of a system into kinds with equal entries. Away from obstacles all rows are of a
// few kinds, and a set-up works on each kind once. So its cost follows the obstacles, not the grid.
#pragma once

#include <algorithm>
#include <cstring>
#include <map>
#include <vector>

#include "cpu/pressure/cache.h"
#include "cpu/rows.h"

namespace solenoid::SOLENOID_ISA {

// Numbers the distinct values of describe(j, k) over some rows, in the order in which they come.
struct Kinds {
  std::vector<int> of_row;
  std::vector<std::array<int, 2>> examples;  // j and k of the first row of each kind

  template <class F>
  Kinds(const Extent& n, const F& describe) : of_row(Index{n[1]} * n[2]) {
    using Description = decltype(describe(0, 0));
    std::map<Description, int> known;
    Description last{};
    walk_rows(0, n[1] * n[2], n[1], [&](int row, int j, int k) {
      const Description own = describe(j, k);
      if (row > 0 && own == last) return void(of_row[row] = of_row[row - 1]);
      of_row[row] = known.try_emplace(own, count()).first->second;
      if (of_row[row] == count()) examples.push_back({j, k});
      last = own;
    });
  }

  int count() const { return static_cast<int>(examples.size()); }
};

// For each row of an array, an earlier row with the same bytes, or itself.
class EqualRows {
 public:
  EqualRows() = default;

  EqualRows(const void* data, const Extent& n, std::size_t element_bytes)
      : data_(static_cast<const char*>(data)),
        bytes_(n[0] * element_bytes),
        height_(n[1]),
        first_(Index{n[1]} * n[2]) {
    // One that lies off the sides, and most likely off the obstacles too.
    const int usual = std::min(1, n[2] - 1) * n[1] + std::min(1, n[1] - 1);
    Chunks(n[1] * n[2], std::max(1, n[0] / 8)).each([&](int begin, int end) {
      for (int row = begin; row < end; ++row) {
        first_[row] = row;
        for (const int other : {usual, row - 1, row - n[1]}) {
          if (other < 0 || other >= row || std::memcmp(at(row), at(other), bytes_) != 0) continue;
          first_[row] = other;
          break;
        }
      }
    });
    for (int& other : first_) other = first_[other];
  }

  int operator()(int j, int k) const { return first_.empty() ? 0 : first_[Index{k} * height_ + j]; }

  // Adds what determines the array.
  void describe(CacheKey& key) const {
    if (first_.empty()) return;
    key.push_back({first_.data(), first_.size() * sizeof(int)});
    for (int row = 0, last = -2; row < static_cast<int>(first_.size()); ++row) {
      if (first_[row] != row) continue;
      if (row != last + 1) key.push_back({at(row), 0});
      key.back().size += bytes_;
      last = row;
    }
  }

 private:
  const char* at(int row) const { return data_ + row * bytes_; }

  const char* data_ = nullptr;
  std::size_t bytes_ = 0;
  int height_ = 0;
  std::vector<int> first_;
};

// Those of one batch entry's weights and mass. They are empty for an array that is not given.
struct EqualCoefficients {
  std::array<EqualRows, 3> weights;
  EqualRows mass;

  EqualCoefficients() = default;

  template <class T>
  EqualCoefficients(const SystemArgs<T>& args, int entry) {
    for (int a = 0; a < args.box.dims && args.weights[a].data != nullptr; ++a) {
      weights[a] = EqualRows(args.weights[a][entry], args.box.extent(a), sizeof(T));
    }
    if (args.has_mass()) mass = EqualRows(args.mass[entry], args.box.cells, sizeof(T));
  }

  void describe(CacheKey& key) const {
    for (const EqualRows& rows : weights) rows.describe(key);
    mass.describe(key);
  }
};

}  // namespace solenoid::SOLENOID_ISA
