// A vector in the solver's layout, and its copies from and to a tensor.
#pragma once

#include "cpu/memory.h"
#include "cpu/pressure/layout.h"

namespace solenoid::SOLENOID_ISA {

// Its rows are still to be written.
template <class T>
Buffer<T> fresh_vector(const Layout<T>& layout) {
  Buffer<T> values(layout.size());
  layout.clear_gaps(values.get());
  return values;
}

// Copies a row times `by`, with 0 outside the fluid.
template <class T>
void keep_fluid(const std::uint8_t* __restrict flags, int n, const T* __restrict from, T by,
                T* __restrict to) {
  for_vectors<T>(n, [=](int i, int count) SOLENOID_BODY {
    store(to + i, load_flags<T>(flags + i, count) == kFluid ? by * load(from + i, count) : Vec<T>{},
          count);
  });
}

// The same into a row of a vector, whose last lanes become 0.
template <class T>
void read_row(const Layout<T>& layout, const std::uint8_t* flags, const T* from, T by, T* to) {
  store(to + layout.length - kLanes<T>, Vec<T>{});
  keep_fluid(flags, layout.n[0], from, by, to);
}

// The pressure is `values` times `factor`. They mean nothing outside the fluid, and on periodic x
// each row is wrapped.
template <class T>
struct Solution {
  Outcome outcome;
  Buffer<T> values;
  T factor = 1;
};

}  // namespace solenoid::SOLENOID_ISA
