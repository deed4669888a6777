// Builds the matrices from the mask, one thread a row. Here a share's entry is a system.
#pragma once

#include "cuda/layouts.cuh"
#include "cuda/mask.cuh"
#include "cuda/reduce.cuh"

namespace solenoid {

// Calls body(slot, entry) for the diagonal and then for each side.
template <class T, class F>
SOLENOID_DEVICE void for_entries(const Mask<T>& mask, int system, int row, const F& body) {
  const MaskCell<T> cell(mask, system, row);
  int diagonal = 0;
  int columns[6] = {};
  for_axes(mask.shape, [&](int axis) {
    for (int end = 0; end < 2; ++end) {
      const Face<T> face = cell.face(axis, end);
      diagonal -= face.links;
      columns[2 * axis + end] = face.neighbour;
    }
  });
  body(0, Entry{row, diagonal});
  for_axes(mask.shape, [&](int axis) {
    for (int side = 2 * axis; side < 2 * axis + 2; ++side) {
      body(side + 1, columns[side] == kNowhere ? Entry{row, 0} : Entry{columns[side], 1});
    }
  });
}

template <class T>
SOLENOID_DEVICE void assemble(const Mask<T>& mask, const Level<T>& level) {
  const Share share = Share::of(mask.shape);
  share.each([&](int row) {
    if (level.layout == kPacked) {
      unsigned bits = 0;
      for_entries(mask, share.entry, row, [&](int slot, const Entry& entry) {
        if (slot == 0) bits = static_cast<unsigned>(-entry.value) << Packed<T>::kDiagonalShift;
        if (slot % 2 == 1) bits |= static_cast<unsigned>(entry.value) << slot / 2;
      });
      Packed<T>{level, share.entry}.byte(row) = static_cast<signed char>(bits);
      return;
    }
    if (level.layout != kWeights) {
      return for_entries(mask, share.entry, row, [&](int slot, const Entry& entry) {
        if (level.layout == kFixed) Slots<T, kFixed>{level, share.entry}.write(row, slot, entry);
        if (level.layout == kMerged) Slots<T, kMerged>{level, share.entry}.write(row, slot, entry);
        if (level.layout == kImplicit)
          Slots<T, kImplicit>{level, share.entry}.write(row, slot, entry);
      });
    }
    const Weights<T> matrix{level, share.entry};
    const MaskCell<T> cell(mask, share.entry, row);
    T rest = cell.mass();
    for_axes(mask.shape, [&](int axis) {
      matrix.link(row, axis) = cell.link(axis);
      rest += cell.leak(axis);
    });
    matrix.rest(row) = rest;
  });
}

// Sets `differs` unless two arrays hold the same bytes.
template <class T>
SOLENOID_DEVICE void compare(Global<unsigned char> first, Global<unsigned char> second,
                             Offset bytes, int blocks, Global<int> differs) {
#pragma unroll 1
  for (Offset at = Offset{blockIdx.x} * kThreads + threadIdx.x; at < bytes;
       at += Offset{blocks} * kThreads) {
    if (first[at] != second[at]) differs[0] = 1;
  }
}

// For CSR a block takes consecutive rows, a tile at a time. Calls body(row, entries before it in
// this block) for each, and returns the block's entries.
template <class T, class F>
SOLENOID_DEVICE int scan_rows(const Mask<T>& mask, const Share& share, const F& body) {
  const int rows = (share.cells + share.blocks - 1) / share.blocks;
  const int end = min(share.cells, (share.block + 1) * rows);
  int so_far = 0;
#pragma unroll 1
  for (int tile = share.block * rows; tile < end; tile += kThreads) {
    const int row = tile + static_cast<int>(threadIdx.x);
    int count = 0;
    if (row < end) {
      for_entries(mask, share.entry, row,
                  [&](int, const Entry& entry) { count += entry.value != 0 ? 1 : 0; });
    }
    int in_tile = 0;
    const int before = scan_block(count, in_tile);
    if (row < end) body(row, so_far + before);
    so_far += in_tile;
  }
  return so_far;
}

// Writes each block's entries to `counts`, and adds them to its system's total.
template <class T>
SOLENOID_DEVICE void count_csr(const Mask<T>& mask, Global<int> counts, Global<int> totals) {
  const Share share = Share::of(mask.shape);
  const int count = scan_rows(mask, share, [](int, int) {});
  if (threadIdx.x != 0) return;
  counts[blockIdx.x] = count;
  atomicAdd(&totals[share.entry], count);
}

template <class T>
SOLENOID_DEVICE void assemble_csr(const Mask<T>& mask, const Level<T>& level, Global<int> counts) {
  const Share share = Share::of(mask.shape);
  int part = 0;
  for (int block = static_cast<int>(threadIdx.x); block < share.block; block += kThreads) {
    part += counts[share.entry * share.blocks + block];
  }
  int first = 0;
  scan_block(part, first);
  const Global<int> starts = Csr<T>{level, share.entry}.starts();
  const int count = scan_rows(mask, share, [&](int row, int before) {
    starts[row] = first + before;
    Offset at = share.entry * level.entries + first + before;
    for_entries(mask, share.entry, row, [&](int, const Entry& entry) {
      if (entry.value == 0) return;
      level.columns[at] = entry.column;
      level.values[at++] = entry.value;
    });
  });
  if (share.block == share.blocks - 1 && threadIdx.x == 0) starts[share.cells] = first + count;
}

// Calls body(fine cell, its offsets in the merged cell) for the cells that one coarse cell merges.
template <class T, class F>
SOLENOID_DEVICE void for_merged(const Level<T>& fine, const Shape& coarse, int cell,
                                const F& body) {
  const int first[3] = {coarse.coordinate(cell, 0) << fine.halve[0],
                        coarse.coordinate(cell, 1) << fine.halve[1],
                        coarse.coordinate(cell, 2) << fine.halve[2]};
#pragma unroll 1
  for (int corner = 0; corner < 1 << coarse.dims; ++corner) {
    const int offset[3] = {corner & 1, corner >> 1 & 1, corner >> 2};
    bool exists = true;
    int index = 0;
    for_axes(coarse, [&](int axis) {
      exists = exists && offset[axis] <= fine.halve[axis] &&
               first[axis] + offset[axis] < fine.shape.n[axis];
      index += (first[axis] + offset[axis]) * fine.shape.stride(axis);
    });
    if (exists) body(index, offset);
  }
}

template <class T>
struct CoarseCell {
  Weights<T> matrix;
  int cell;
  SOLENOID_DEVICE T link(int axis) const { return matrix.link(cell, axis); }
  SOLENOID_DEVICE T leak(int axis) const { return matrix.leak(cell, axis); }
  SOLENOID_DEVICE T mass() const { return matrix.mass(cell); }
};

// The same coarse matrix as in cpu/pressure/couplings.h. The first one comes from the mask, so the
// finest level may have any layout.
template <class T>
SOLENOID_DEVICE void coarsen(const Mask<T>& mask, const Level<T>& fine, const Level<T>& coarse) {
  const Share share = Share::of(coarse.shape);
  const Weights<T> matrix{coarse, share.entry};
  share.each([&](int cell) {
    T link[3] = {};
    T leak[3] = {};
    T mass = 0;
    for_merged(fine, coarse.shape, cell, [&](int index, const int(&offset)[3]) {
      const auto add = [&](const auto& part) {
        mass += part.mass();
        for_axes(coarse.shape, [&](int axis) {
          leak[axis] += part.leak(axis);
          if (offset[axis] == 0 && coarse.shape.n[axis] > 1) link[axis] += part.link(axis);
        });
      };
      if (fine.shape.cells == mask.shape.cells) {
        add(MaskCell<T>(mask, share.entry, index));
      } else {
        add(CoarseCell<T>{{fine, share.entry}, index});
      }
    });
    T rest = matrix.mass(cell) = mass;
    for_axes(coarse.shape, [&](int axis) {
      matrix.link(cell, axis) = fine.halve[axis] != 0 ? link[axis] / 2 : link[axis];
      const bool doubles = mask.has_outlets[share.entry] != 0 && fine.halve[axis] != 0;
      rest += matrix.leak(cell, axis) =
          leak[axis] * static_cast<T>(doubles ? 0.5 : fine.air_share[axis]);
    });
    matrix.rest(cell) = rest;
  });
}

}  // namespace solenoid
