package io.solenoid.internal.shape;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Quantity;
import java.util.List;

/** A box with its edges along the axes. */
public record Cuboid(Quantity min, Quantity max) implements Body {
  @Override
  public boolean isFixed() {
    return min.isFixed() && max.isFixed();
  }

  @Override
  public void check(Grid grid) {
    min.requireVector("box's min", grid.dims());
    max.requireVector("box's max", grid.dims());
  }

  @Override
  public Expr center(FieldFactory factory, int axis) {
    return min.component(factory, axis).plus(max.component(factory, axis)).times(0.5);
  }

  @Override
  public Expr covers(FieldFactory factory, List<Expr> offset) {
    return Lists.of(factory.dims(), a -> offset.get(a).abs().atMost(halfWidth(factory, a))).stream()
        .reduce(Expr::and)
        .orElseThrow();
  }

  /**
   * The largest distance along an axis. Beyond a corner that is too small, but its zeros are right.
   */
  @Override
  public Expr distance(FieldFactory factory, List<Expr> offset) {
    return Lists.of(factory.dims(), a -> offset.get(a).abs().minus(halfWidth(factory, a))).stream()
        .reduce(Expr::max)
        .orElseThrow();
  }

  /** A little more than half, so that rounding does not decide about a point on a face. */
  private Expr halfWidth(FieldFactory factory, int axis) {
    return max.component(factory, axis).minus(min.component(factory, axis)).times(0.5 + 1e-12);
  }
}
