package io.solenoid.liquid;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * A nearly Gaussian filter of the distinct samples of a lattice, which a side mirrors. It is a
 * cascade of three-point filters whose stride doubles after every second one, so its cost grows
 * with the logarithm of its width. It turns no wave upside down.
 *
 * @param variance by axis, in the square of that axis's spacing
 */
record GaussianFilter(Lattice lattice, IntToDoubleFunction variance) {
  /**
   * One that is equally wide along all axes.
   *
   * @param variance in the longest spacing squared
   * @param present what the field has of it already, in the square of each axis's own spacing
   */
  static GaussianFilter round(Lattice lattice, double variance, double present) {
    return new GaussianFilter(
        lattice,
        a ->
            variance * Math.pow(lattice.longestSpacing() / lattice.grid().spacing(a), 2) - present);
  }

  Expr apply(Expr field) {
    Expr filtered = field;
    for (int axis = 0; axis < lattice.dims(); axis++) {
      double rest = variance.applyAsDouble(axis);
      for (int pass = 0; rest > 1e-6; pass++) {
        int stride = 1 << (pass / 2);
        double weight = Math.min(0.25, rest / (2.0 * stride * stride));
        filtered = threePoints(padded(lattice, filtered, axis, stride), axis, stride, weight);
        rest -= 2 * weight * stride * stride;
      }
    }
    return filtered;
  }

  /**
   * A mean in which the two neighbours at a stride have this weight each. It uses up the padding.
   */
  static Expr threePoints(Expr padded, int axis, int stride, double weight) {
    return padded
        .trimmed(axis, 0, 2 * stride)
        .plus(padded.trimmed(axis, 2 * stride, 0))
        .times(weight)
        .plus(padded.trimmed(axis, stride, stride).times(1 - 2 * weight));
  }

  /** The field with so many mirrored or periodic samples more at each end of an axis. */
  static Expr padded(Lattice lattice, Expr field, int axis, int width) {
    int count = lattice.count(axis);
    boolean periodic = lattice.isPeriodic(axis);
    List<Expr> parts =
        new ArrayList<>(
            Lists.of(
                2 * width,
                i -> {
                  int place = i < width ? i - width : count + i - width;
                  int at = Math.floorMod(place, periodic ? count : 2 * count);
                  return field.at(axis, Math.min(at, 2 * count - 1 - at));
                }));
    parts.add(width, field);
    return Expr.concat(axis, parts);
  }
}
