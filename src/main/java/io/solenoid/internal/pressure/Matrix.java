package io.solenoid.internal.pressure;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** The operands that define the matrix of a {@link PoissonSystem}. */
public record Matrix(Expr flags, Expr spacing, List<Expr> weights, @Nullable Expr mass) {
  /** The inverse of {@link #operands}. There is a weight for each axis, or none. */
  static Matrix from(List<Expr> operands, int dims) {
    int end = operands.size() - (operands.size() - 2) % dims;
    return new Matrix(
        operands.get(0),
        operands.get(1),
        operands.subList(2, end),
        end < operands.size() ? operands.get(end) : null);
  }

  /** With its shapes stated, in a gradient rule. */
  public Matrix known(Lattice cells) {
    long[] mask =
        LongStream.concat(LongStream.of(-1), Arrays.stream(cells.shape()).map(n -> n + 2))
            .toArray();
    return new Matrix(
        flags.knownParameter(mask),
        spacing.knownParameter(1, cells.dims()),
        Lists.of(weights.size(), a -> cells.faces(a).known(weights.get(a))),
        mass == null ? null : cells.known(mass));
  }

  List<Expr> operands() {
    return Lists.join(List.of(flags, spacing), coefficients());
  }

  /** The operands that have a gradient: the weights, and then the mass. */
  List<Expr> coefficients() {
    return mass == null ? weights : Lists.join(weights, List.of(mass));
  }

  /** The factor that brings the matrix's entries to about 1. */
  Expr unit(float shift) {
    return shift == 0 ? spacing.reduce("Min", 2).reshape().squared() : spacing.number(1);
  }

  /** The given weights across an axis. If it is periodic, the last face repeats the first. */
  Expr given(int axis, boolean periodic) {
    return periodic ? weights.get(axis).lower(axis).wrapped(axis) : weights.get(axis);
  }

  /** One over the spacing squared. */
  Expr stiffness(int axis) {
    return spacing.at(0, axis).reshape().squared().apply("Reciprocal");
  }
}
