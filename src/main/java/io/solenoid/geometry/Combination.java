package io.solenoid.geometry;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Expr;
import io.solenoid.internal.Lists;
import io.solenoid.internal.Space;
import java.util.List;

/** The union or the difference of two shapes. Its centre is the first one's. */
final class Combination extends Body {
  private final Body first;
  private final Body second;
  private final boolean subtracts;

  Combination(Body first, Body second, boolean subtracts) {
    this.first = first;
    this.second = second;
    this.subtracts = subtracts;
  }

  @Override
  public boolean isFixed() {
    return first.isFixed() && second.isFixed();
  }

  @Override
  public void check(Grid grid) {
    first.check(grid);
    second.check(grid);
  }

  @Override
  Expr center(Space space, int axis) {
    return first.center(space, axis);
  }

  @Override
  Expr distance(Space space, List<Expr> offset) {
    Expr own = first.distance(space, offset);
    Expr other =
        second.distance(
            space,
            Lists.of(
                space.dims(),
                a -> offset.get(a).plus(center(space, a).minus(second.center(space, a)))));
    return subtracts ? own.max(other.negated()) : own.min(other);
  }
}
