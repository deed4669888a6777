package io.solenoid.internal.grid;

import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import java.util.List;
import java.util.stream.IntStream;

/** Second-order differences and averages on the staggered (MAC) grid of Harlow and Welch (1965). */
public final class Stencils {
  private Stencils() {}

  /** The divergence of a staggered field, at the cells' centres. */
  public static Expr divergence(Lattice cells, List<Expr> faces) {
    return Expr.sum(Lists.of(cells.dims(), a -> cells.metric().divergence(faces.get(a), a)));
  }

  /** A component of a pressure's gradient on the stored faces, with 0 beyond the sides. */
  public static Expr gradient(Lattice cells, Expr centred, int axis) {
    return cells.metric().gradient(centred.zeroExtended(axis, cells.isPeriodic(axis)), axis);
  }

  /** The curl of a centred vector field; in 2D, its z component alone. */
  public static List<Expr> curl(Lattice cells, List<Expr> centred) {
    return IntStream.range(cells.dims() == 2 ? 2 : 0, 3)
        .mapToObj(
            axis -> {
              int a = (axis + 1) % 3;
              int b = (axis + 2) % 3;
              return derivative(cells, centred.get(b), a)
                  .minus(derivative(cells, centred.get(a), b));
            })
        .toList();
  }

  /** The derivative of a centred field, at the centres. */
  public static Expr derivative(Lattice cells, Expr field, int axis) {
    Expr onFaces =
        cells.isPeriodic(axis) || cells.count(axis) == 1
            ? cells.metric().gradient(field.extended(axis, true), axis)
            : cells.metric().gradient(field, axis).extended(axis, false);
    return onFaces.midpoints(axis);
  }

  /** The mean of the two cells beside each face across an axis. */
  public static Expr onFaces(Lattice cells, Expr centred, int axis) {
    return centred.extended(axis, cells.isPeriodic(axis)).midpoints(axis);
  }

  /** The sum over three samples on every axis, of a field with ghost cells. */
  public static Expr boxSum(Expr padded, int dims) {
    Expr sum = padded;
    for (int a = 0; a < dims; a++) {
      sum = sum.trimmed(a, 0, 2).plus(sum.trimmed(a, 1, 1)).plus(sum.trimmed(a, 2, 0));
    }
    return sum;
  }

  /**
   * The sum over each sample and its neighbours, with nothing beyond the sides. It is self-adjoint.
   */
  public static Expr neighbourSum(Lattice lattice, Expr distinct) {
    Expr padded = distinct;
    for (int a = 0; a < lattice.dims(); a++) {
      padded = padded.zeroExtended(a, lattice.isPeriodic(a));
    }
    return boxSum(padded, lattice.dims());
  }

  /** Which faces across an axis have one of the chosen cells on either side. */
  public static Expr touching(Lattice cells, Expr chosen, int axis) {
    Expr extended = chosen.extended(axis, cells.isPeriodic(axis));
    return extended.lower(axis).or(extended.upper(axis));
  }
}
