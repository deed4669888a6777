package io.solenoid.liquid;

import io.solenoid.grid.Boundary;
import io.solenoid.grid.Side;
import io.solenoid.internal.Expr;
import io.solenoid.internal.Lists;
import io.solenoid.internal.Space;
import io.solenoid.physics.Domain;

/** What a domain's sides do to positions of shape {@code [batch, dims, count]}. */
record Walls(Space space, Domain domain) {
  /** Wrapped round periodic axes, and a margin within the other sides, unless they are open. */
  Expr confine(Expr positions) {
    return Expr.concat(1, Lists.of(space.dims(), a -> confine(positions.at(1, a), a)));
  }

  private Expr confine(Expr x, int axis) {
    double size = domain.grid().size(axis);
    double margin = LiquidBodies.MARGIN * domain.grid().spacing(axis);
    return domain.cells().isPeriodic(axis)
        ? Corners.wrapped(x, size)
        : x.clamp(isOpen(axis, false) ? 0 : margin, isOpen(axis, true) ? size : size - margin);
  }

  /** Which lie beyond an open side. */
  Expr hasLeft(Expr positions) {
    Expr left = Expr.of(space.tf(), space.tf().constant(false));
    for (int a = 0; a < space.dims(); a++) {
      if (isOpen(a, false)) {
        left = left.or(positions.at(1, a).below(space.number(0)));
      }
      if (isOpen(a, true)) {
        left = left.or(positions.at(1, a).above(space.number(domain.grid().size(a))));
      }
    }
    return left;
  }

  boolean isOpen(int axis, boolean high) {
    return domain.boundaries().at(Side.of(axis, high)).type() == Boundary.Type.OPEN;
  }
}
