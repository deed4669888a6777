// The samples of one field on the cells' centres, or on their faces across an axis.
#pragma once

#include <algorithm>

#include "cpu/rows.h"

namespace solenoid::SOLENOID_ISA {

struct Samples {
  int stagger;
  bool seam;  // whether the last face repeats the first
  Extent stored;
  Extent distinct;

  Samples(const Box& box, int stagger)
      : stagger(stagger),
        seam(stagger != kCentred && box.periodic[stagger]),
        stored(box.extent(stagger)),
        distinct(seam ? box.cells : stored) {}

  // Calls body(offset of a first face, offset of the face that repeats it).
  template <class F>
  void each_seam(const F& body) const {
    if (!seam) return;
    const Index stride = std::array<Index, 3>{1, stored[0], Index{stored[0]} * stored[1]}[stagger];
    for (Index start = 0; start < volume(stored); start += stride * stored[stagger]) {
      for (Index at = start; at < start + stride; ++at) body(at, at + stride * distinct[stagger]);
    }
  }

  template <class T>
  void mend(T* field) const {
    each_seam([field](Index first, Index last) { field[last] = field[first]; });
  }

  template <class T>
  void mend_adjoint(T* gradient) const {
    each_seam([gradient](Index first, Index last) {
      gradient[first] += gradient[last];
      gradient[last] = 0;
    });
  }

  template <class T>
  void copy(const T* from, T* to) const {
    Chunks(stored).each([&](int begin, int end) {
      std::copy(from + Index{begin} * stored[0], from + Index{end} * stored[0],
                to + Index{begin} * stored[0]);
    });
  }

  template <class T>
  void clear(T* field) const {
    Chunks(stored).each([&](int begin, int end) {
      std::fill(field + Index{begin} * stored[0], field + Index{end} * stored[0], T{});
    });
  }
};

}  // namespace solenoid::SOLENOID_ISA
