package io.solenoid.internal.shape;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.runtime.SharedConstants.Part;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Places;
import io.solenoid.internal.value.Quantity;
import java.util.List;
import org.tensorflow.op.Ops;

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

  /** Exact. On a side the box need only come within half a cell, so it may have no thickness. */
  @Override
  public Expr coverage(Ops tf, Places places) {
    Points points = Points.at(tf, places);
    FieldFactory factory = points.factory();
    List<Expr> offset = points.offsetFrom(center(factory));
    return Lists.of(
            factory.dims(),
            a -> {
              double perCell = 1 / points.lattice().grid().spacing(a);
              Expr half =
                  max.component(factory, a).minus(min.component(factory, a)).times(0.5 * perCell);
              Expr middle = offset.get(a).times(perCell);
              Expr overlap =
                  half.minus(middle)
                      .min(factory.number(0.5))
                      .plus(half.plus(middle).min(factory.number(0.5)));
              if (places.lines().get(a).flat()) {
                return factory.number(0).atMost(overlap).cast(factory.type()).discreteChoice();
              }
              // A box that ends on a face covers nothing beyond it, however its numbers were
              // rounded.
              return overlap.onlyWhere(overlap.above(factory.number(1e-9)));
            })
        .stream()
        .reduce(Expr::times)
        .orElseThrow();
  }

  /** A little more than half, so that rounding does not decide about a point on a face. */
  private Expr halfWidth(FieldFactory factory, int axis) {
    return max.component(factory, axis).minus(min.component(factory, axis)).times(0.5 + 1e-12);
  }

  @Override
  public void outline(Outline to) {
    to.shape(Part.CUBOID, 0, this, Lists.of(to.factory.dims(), a -> halfWidth(to.factory, a)));
  }
}
