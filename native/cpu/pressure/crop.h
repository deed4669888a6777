// Cuts a weighted system down to the box round its fluid. Most of a liquid's grid is air.
#pragma once

#include <algorithm>
#include <cstring>
#include <vector>

#include "cpu/pressure/field.h"

namespace solenoid::SOLENOID_ISA {

template <class T>
class Crop {
 public:
  SystemArgs<T> system;  // the whole one, unless cutting pays

  explicit Crop(const SystemArgs<T>& whole) : system(whole), whole_(whole.box) {
    if (whole.weights[0].data == nullptr) return;
    const Extent cells = find_fluid();
    cut_ = volume(cells) < volume(whole_.cells) / 8 * 7;
    if (!cut_) {
      origin_ = {};
      return;
    }
    Box& box = system.box;
    box.cells = cells;
    system.flags = part(whole.flags, whole_.mask_extent(), box.mask_extent(), flags_);
    for (int a = 0; a < box.dims; ++a) {
      system.weights[a] = part(whole.weights[a], whole_.extent(a), box.extent(a), weights_[a]);
    }
    system.mass = field(whole.mass, mass_);
  }

  bool cuts() const { return cut_; }

  // A centred field of each batch entry, or none.
  Batched<const T> field(Batched<const T> whole, Buffer<T>& storage) const {
    return cut_ && whole.data != nullptr ? part(whole, whole_.cells, system.box.cells, storage)
                                         : whole;
  }

  // A row of the part, from fill(row of values, j, k), which writes one of the whole.
  template <class F>
  void row(const F& fill, T* values, int j, int k) const {
    thread_local std::vector<T> whole;
    if (cut_) whole.resize(whole_.cells[0]);
    fill(cut_ ? whole.data() : values, j + origin_[1], k + origin_[2]);
    if (cut_) std::copy_n(whole.data() + origin_[0], system.box.cells[0], values);
  }

  // Puts a solution back in its place.
  void restore(Solution<T>& solution) const {
    if (!cut_) return;
    const Layout<T> from(system.box.cells, whole_.periodic);
    const Layout<T> to(whole_.cells, whole_.periodic);
    Buffer<T> values = fresh_vector(to);
    for_rows(to.n, [&](int row, int j, int k) {
      std::fill_n(values.get() + to.start(row), to.length, T{0});
      j -= origin_[1];
      k -= origin_[2];
      if (j < 0 || j >= from.n[1] || k < 0 || k >= from.n[2]) return;
      std::copy_n(solution.values.get() + from.start(from.row(j, k)), from.n[0],
                  values.get() + to.start(row) + origin_[0]);
      to.wrap(values.get(), row);
    });
    solution.values = std::move(values);
  }

 private:
  // Sets the origin, and returns the cells. A periodic axis stays whole.
  Extent find_fluid() {
    const Extent& n = whole_.cells;
    Extent low{n[0] - 1, n[1] - 1, n[2] - 1};
    Extent high{};
    for (int entry = 0; entry < (system.flags.stride == 0 ? 1 : system.batch); ++entry) {
      walk_rows(0, n[1] * n[2], n[1], [&](int, int j, int k) {
        const std::uint8_t* row = system.flags[entry] + whole_.mask_row(j, k);
        const auto column = [row](const void* at) {
          return static_cast<int>(static_cast<const std::uint8_t*>(at) - row);
        };
        const void* first = std::memchr(row, kFluid, n[0]);
        if (first == nullptr) return;
        low = {std::min(low[0], column(first)), std::min(low[1], j), std::min(low[2], k)};
        high = {std::max(high[0], column(memrchr(row, kFluid, n[0]))), std::max(high[1], j),
                std::max(high[2], k)};
      });
    }
    Extent cells = n;
    for (int a = 0; a < whole_.dims; ++a) {
      if (whole_.periodic[a]) continue;
      origin_[a] = low[a];
      cells[a] = std::max(1, high[a] + 1 - low[a]);
    }
    return cells;
  }

  template <class V>
  Batched<const V> part(Batched<const V> whole, const Extent& from, const Extent& to,
                        Buffer<V>& storage) const {
    const int entries = whole.stride == 0 ? 1 : system.batch;
    storage = Buffer<V>(entries * volume(to));
    for (int entry = 0; entry < entries; ++entry) {
      for_rows(to, [&](int, int j, int k) {
        std::copy_n(whole[entry] + row_start(from, j + origin_[1], k + origin_[2]) + origin_[0],
                    to[0], storage.get() + entry * volume(to) + row_start(to, j, k));
      });
    }
    return {storage.get(), whole.stride == 0 ? 0 : volume(to)};
  }

  Box whole_;
  bool cut_ = false;
  Extent origin_{};
  Buffer<std::uint8_t> flags_;
  std::array<Buffer<T>, 3> weights_;
  Buffer<T> mass_;
};

}  // namespace solenoid::SOLENOID_ISA
