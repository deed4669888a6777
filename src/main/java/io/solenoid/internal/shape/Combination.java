package io.solenoid.internal.shape;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;

/** The union or the difference of two shapes. Its centre is the first one's. */
public record Combination(Body first, Body second, boolean subtracts) implements Body {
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
  public Expr center(FieldFactory factory, int axis) {
    return first.center(factory, axis);
  }

  @Override
  public Expr distance(FieldFactory factory, List<Expr> offset) {
    Expr own = first.distance(factory, offset);
    Expr other =
        second.distance(
            factory,
            Lists.of(
                factory.dims(),
                a -> offset.get(a).plus(center(factory, a).minus(second.center(factory, a)))));
    return subtracts ? own.max(other.negated()) : own.min(other);
  }
}
