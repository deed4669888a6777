package io.solenoid.liquid.internal;

import io.solenoid.grid.Side;
import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.BoundaryConditions;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;

/** What a domain's sides do to positions of shape {@code [batch, dims, count]}. */
public record Walls(FieldFactory factory, BoundaryConditions sides) {
  /** Wrapped round periodic axes, and a margin within the other sides, unless they are open. */
  public Expr confine(Expr positions) {
    return Expr.concat(1, Lists.of(factory.dims(), a -> confine(positions.at(1, a), a)));
  }

  private Expr confine(Expr x, int axis) {
    double size = sides.cells().grid().size(axis);
    double margin = SharedConstants.MARGIN * sides.cells().grid().spacing(axis);
    return sides.cells().isPeriodic(axis)
        ? Corners.wrapped(x, size)
        : x.clamp(isOpen(axis, false) ? 0 : margin, isOpen(axis, true) ? size : size - margin);
  }

  /** Which lie beyond an open side. */
  public Expr hasLeft(Expr positions) {
    Expr left = Expr.of(factory.tf(), factory.tf().constant(false));
    for (int a = 0; a < factory.dims(); a++) {
      if (isOpen(a, false)) {
        left = left.or(positions.at(1, a).below(factory.number(0)));
      }
      if (isOpen(a, true)) {
        left = left.or(positions.at(1, a).above(factory.number(sides.cells().grid().size(a))));
      }
    }
    return left;
  }

  private boolean isOpen(int axis, boolean high) {
    return sides.isOpen(Side.of(axis, high));
  }
}
