// The particles of one batch entry, handed out a vector at a time.
#pragma once

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "cpu/liquid/pairs.h"
#include "cpu/liquid/particles.h"

namespace solenoid::SOLENOID_ISA {

// Up to a vector of particles, in rising order. Spare lanes repeat the first.
template <class T>
class Lanes {
 public:
  // Without `index`, they follow each other from `first`.
  Lanes(Index row_length, const int* index, int first, int count)
      : row_length_(row_length),
        index_(index),
        first_(first),
        count_(count),
        contiguous_(count == kLanes<T> &&
                    (index == nullptr || index[count - 1] - first == count - 1)) {}

  SOLENOID_INLINE Vec<T> read(const T* array, int row = 0) const {
    const T* from = array + row * row_length_;
    return contiguous_ ? load(from + first_) : pick(from);
  }

  // With 0 in the spare lanes.
  SOLENOID_INLINE Vec<T> read_once(const T* array, int row = 0) const {
    return lane_numbers<T>() < static_cast<T>(count_) ? read(array, row) : Vec<T>{};
  }

  SOLENOID_INLINE void write(T* array, int row, Vec<T> values) const {
    T* to = array + row * row_length_;
    contiguous_ ? store(to + first_, values) : place(to, values);
  }

 private:
  [[gnu::noinline]] Vec<T> pick(const T* from) const {
    Vec<T> values{};
    if (count_ == kLanes<T>) {
      for (int lane = 0; lane < kLanes<T>; ++lane) values[lane] = from[index_[lane]];
      return values;
    }
    for (int lane = 0; lane < kLanes<T>; ++lane)
      values[lane] = from[particle(lane < count_ ? lane : 0)];
    return values;
  }

  [[gnu::noinline]] void place(T* to, Vec<T> values) const {
    for (int lane = 0; lane < count_; ++lane) to[particle(lane)] = values[lane];
  }

  int particle(int lane) const { return index_ == nullptr ? first_ + lane : index_[lane]; }

  Index row_length_;
  const int* index_;
  int first_;
  int count_;
  bool contiguous_;
};

template <class T, int D>
class Swarm {
 public:
  static constexpr int kMostSlabs = 64;

  const Box& box;
  const T* const positions;
  const T* const velocities;
  const T* const present;
  const T* const affine;
  std::array<T, D> spacing;
  std::array<T, D> per_length;  // cells in a unit of length

  Swarm(const ParticleArgs<T>& args, int entry)
      : box(args.box),
        positions(args.particles.positions[entry]),
        velocities(args.particles.velocities[entry]),
        present(args.particles.present[entry]),
        affine(args.particles.affine[entry]),
        count_(args.count),
        chunks_((args.count + kChunk - 1) / kChunk) {
    for (int a = 0; a < D; ++a) {
      spacing[a] = static_cast<T>(args.spacing[a]);
      per_length[a] = static_cast<T>(1 / args.spacing[a]);
    }
  }

  // In cells.
  SOLENOID_INLINE Point<T, D> place(const Lanes<T>& lanes) const {
    Point<T, D> at;
    for (int a = 0; a < D; ++a) at[a] = lanes.read(positions, a) * per_length[a];
    return at;
  }

  // The samples within `reach` cells of a cell that holds a particle.
  Window window(int reach) const {
    std::vector<Pair<Point<T, D>>> bounds(chunks_);
    parallel_for(chunks_, [&](int chunk) {
      Pair<Point<T, D>> own{};
      own.first.fill(splat<T>(1 << 24));
      each_in(chunk, [&](const Lanes<T>& lanes) {
        const Point<T, D> at = place(lanes);
        for (int a = 0; a < D; ++a) {
          own.first[a] = min(own.first[a], within<T>(box, a, at[a]));
          own.second[a] = max(own.second[a], within<T>(box, a, at[a]));
        }
      });
      bounds[chunk] = own;
    });
    Window window;
    for (int a = 0; a < D; ++a) {
      const int n = box.cells[a];
      int low = box.periodic[a] ? 0 : n - 1;
      int high = box.periodic[a] ? n : 0;
      for (const auto& own : bounds) {
        for (int lane = 0; lane < kLanes<T>; ++lane) {
          low = std::min(low, static_cast<int>(own.first[a][lane]));
          high = std::max(high, static_cast<int>(own.second[a][lane]));
        }
      }
      window.low[a] = std::max(0, low + 1 - reach);
      window.high[a] = std::min(n + 2, std::max(low, high) + 2 + reach);
    }
    return window;
  }

  // Calls body(lanes) for all particles, on all threads.
  template <class F>
  void each(const F& body) const {
    parallel_for(chunks_, [&](int chunk) { each_in(chunk, body); });
  }

  // The same as body(lanes, slab), for a body that adds to the samples within `reach` cells. The
  // particles are sorted into slabs along the last axis; the even ones run first, then the odd.
  template <class F>
  void each_in_slabs(int reach, const F& body) const {
    const int slabs =
        volume(box.cells) < 4096 ? 0 : std::min(box.cells[D - 1] / (2 * reach), kMostSlabs) / 2 * 2;
    std::vector<int> starts{0, count_};
    const Buffer<int> order(slabs == 0 ? 0 : count_);
    if (slabs > 0) starts = sort(slabs, order.get());
    const auto run = [&](int slab) {
      for (int at = starts[slab]; at < starts[slab + 1]; at += kLanes<T>) {
        const int* index = slabs == 0 ? nullptr : order.get() + at;
        body(Lanes<T>(count_, index, slabs == 0 ? at : *index,
                      std::min(kLanes<T>, starts[slab + 1] - at)),
             slab);
      }
    };
    for (int parity = 0; parity < 2; ++parity) {
      parallel_for(slabs == 0 ? 1 - parity : slabs / 2, [&](int i) { run(2 * i + parity); });
    }
  }

 private:
  static constexpr int kChunk = 4096;

  template <class F>
  SOLENOID_INLINE void each_in(int chunk, const F& body) const {
    const int end = std::min(count_, (chunk + 1) * kChunk);
    for (int at = chunk * kChunk; at < end; at += kLanes<T>) {
      body(Lanes<T>(count_, nullptr, at, std::min(kLanes<T>, end - at)));
    }
  }

  // A stable counting sort, by runs of particles in one slab. Returns where each slab starts.
  std::vector<int> sort(int slabs, int* order) const {
    const int n = box.cells[D - 1];
    std::vector<std::uint8_t> slab_of_cell(n + 1);
    for (int cell = 0; cell <= n; ++cell)
      slab_of_cell[cell] = static_cast<std::uint8_t>(std::min(cell, n - 1) * slabs / n);
    const Buffer<std::uint8_t> slab_of(count_ + kLanes<T>);
    std::vector<std::array<int, kMostSlabs>> places(chunks_);
    const auto each_run = [&](int chunk, const auto& body) {
      const std::uint8_t* slab = slab_of.get();
      for (int at = chunk * kChunk, end = std::min(count_, at + kChunk); at < end;) {
        const int first = at;
        while (at < end && slab[at] == slab[first]) ++at;
        body(places[chunk][slab[first]], first, at - first);
      }
    };
    parallel_for(chunks_, [&](int chunk) {
      std::uint8_t* next = slab_of.get() + Index{chunk} * kChunk;
      each_in(chunk, [&](const Lanes<T>& lanes) {
        const Vec<T> at = within<T>(box, D - 1, lanes.read(positions, D - 1) * per_length[D - 1]);
        const auto cell = __builtin_convertvector(at, typename VectorTypes<T>::Whole);
        for (int lane = 0; lane < kLanes<T>; ++lane) next[lane] = slab_of_cell[cell[lane]];
        next += kLanes<T>;
      });
      each_run(chunk, [](int& count, int, int length) { count += length; });
    });
    std::vector<int> starts(slabs + 1);
    for (int slab = 0; slab < slabs; ++slab) {
      starts[slab + 1] = starts[slab];
      for (auto& place : places) starts[slab + 1] += std::exchange(place[slab], starts[slab + 1]);
    }
    parallel_for(chunks_, [&](int chunk) {
      each_run(chunk, [order](int& place, int first, int length) {
        std::iota(order + place, order + place + length, first);
        place += length;
      });
    });
    return starts;
  }

  int count_;
  int chunks_;
};

}  // namespace solenoid::SOLENOID_ISA
