// The extended mask and the face weights, from which every matrix is assembled.
#pragma once

#include "cuda/state.cuh"

namespace solenoid {

constexpr int kNowhere = -1;

template <class T>
struct Face {
  T weight;       // 0 at a wall
  int neighbour;  // the fluid cell beyond it, or kNowhere
  int links;      // how often the face counts: 0 at a wall, 2 at an outlet, and otherwise 1
};

template <class T>
struct Mask {
  Shape shape;
  int weighted;
  double scale[3];  // of a face's weight, by axis
  double shift;
  Global<unsigned char> flags;
  Offset flags_stride;  // between systems; 0 if they share the array
  Global<T> weights[3];
  Offset weights_stride[3];
  Global<int> has_outlets;  // by system; `label` sets it
};

// One cell of one system.
template <class T>
class MaskCell {
 public:
  SOLENOID_DEVICE MaskCell(const Mask<T>& mask, int system, int cell)
      : mask_(mask),
        system_(system),
        cell_(cell),
        at_{mask.shape.coordinate(cell, 0), mask.shape.coordinate(cell, 1),
            mask.shape.coordinate(cell, 2)},
        flag_(mask.flags + (system * mask.flags_stride + 1 + at_[0] + (at_[1] + 1) * across(1) +
                            (mask.shape.dims == 3 ? (at_[2] + 1) * across(2) : 0))) {}

  SOLENOID_DEVICE bool is_fluid() const { return flag_[0] == kFluid; }

  // As the user gave it. The last face of a periodic axis is the first.
  SOLENOID_DEVICE T given(int axis, int end) const {
    if (mask_.weighted == 0) return 1;
    const Shape& shape = mask_.shape;
    const bool wraps = end == 1 && shape.periodic[axis] != 0 && is_outermost(axis, end);
    const auto along = [&](int a) { return a != axis ? at_[a] : (wraps ? 0 : at_[a] + end); };
    const auto count = [&](int a) { return shape.n[a] + (a == axis ? 1 : 0); };
    const Offset face = (Offset{along(2)} * count(1) + along(1)) * count(0) + along(0);
    return mask_.weights[axis][system_ * mask_.weights_stride[axis] + face];
  }

  SOLENOID_DEVICE Face<T> face(int axis, int end) const {
    const Shape& shape = mask_.shape;
    const int beyond = flag_[end == 0 ? -across(axis) : across(axis)];
    // Fluid in the border counts only where it repeats another cell of a periodic axis.
    const bool joined = shape.periodic[axis] != 0 && shape.n[axis] > 1;
    if (!is_fluid() || beyond == kSolid ||
        (beyond == kFluid && is_outermost(axis, end) && !joined)) {
      return {0, kNowhere, 0};
    }
    const int links = beyond == kOutlet ? 2 : 1;
    return {static_cast<T>(links * mask_.scale[axis]) * given(axis, end),
            beyond == kFluid ? shape.neighbour(cell_, axis, end) : kNowhere, links};
  }

  // The weight to the fluid below on an axis.
  SOLENOID_DEVICE T link(int axis) const {
    const Face<T> below = face(axis, 0);
    return below.neighbour == kNowhere ? 0 : below.weight;
  }

  // The weight of the faces to the air and to outlets on an axis.
  SOLENOID_DEVICE T leak(int axis) const {
    const Face<T> below = face(axis, 0);
    const Face<T> above = face(axis, 1);
    return (below.neighbour == kNowhere ? below.weight : 0) +
           (above.neighbour == kNowhere ? above.weight : 0);
  }

  SOLENOID_DEVICE T mass() const { return is_fluid() ? static_cast<T>(mask_.shift) : 0; }

 private:
  SOLENOID_DEVICE bool is_outermost(int axis, int end) const {
    return at_[axis] == (end == 0 ? 0 : mask_.shape.n[axis] - 1);
  }

  SOLENOID_DEVICE Offset across(int axis) const {
    const Offset row = mask_.shape.n[0] + 2;
    return axis == 0 ? 1 : (axis == 1 ? row : row * (mask_.shape.n[1] + 2));
  }

  const Mask<T>& mask_;
  int system_;
  int cell_;
  int at_[3];
  Global<unsigned char> flag_;
};

}  // namespace solenoid
