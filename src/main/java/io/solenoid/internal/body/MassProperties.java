package io.solenoid.internal.body;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.shape.Ball;
import io.solenoid.internal.shape.Body;
import io.solenoid.internal.shape.Cuboid;
import io.solenoid.internal.solid.Solid;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import java.util.Collections;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The moments of a body's shape, in its own axes. Those of a sphere and a box are exact, and any
 * other's are sums over the grid's cells.
 *
 * @param offset of the centroid from the shape's centre
 * @param spread the mean of {@code r_a r_b} about the centroid, at {@code a * dims + b}
 */
record MassProperties(Expr volume, List<Expr> offset, List<Expr> spread) {
  static boolean isCentred(Solid solid) {
    return solid.form() instanceof Ball || solid.form() instanceof Cuboid;
  }

  /** Requires a float64 factory. */
  static MassProperties of(FieldFactory factory, Lattice cells, Solid solid) {
    int dims = factory.dims();
    if (solid.form() instanceof Ball ball) {
      Expr radius = ball.radius().number(factory);
      return centred(
          dims == 2
              ? radius.squared().times(Math.PI)
              : radius.squared().times(radius).times(4 * Math.PI / 3),
          Lists.of(dims, a -> radius.squared().times(1.0 / (dims + 2))));
    }
    if (solid.form() instanceof Cuboid box) {
      List<Expr> edges =
          Lists.of(
              dims, a -> box.max().component(factory, a).minus(box.min().component(factory, a)));
      return centred(
          edges.stream().reduce(Expr::times).orElseThrow(),
          edges.stream().map(edge -> edge.squared().times(1.0 / 12)).toList());
    }
    List<Expr> all =
        solid
            .surface()
            .memo()
            .list(
                factory.tf(),
                List.of("moments", cells),
                solid.form().isFixed(),
                tf -> measured(new Points(tf, cells), solid));
    return new MassProperties(
        all.get(0), all.subList(1, 1 + dims), all.subList(1 + dims, all.size()));
  }

  private static MassProperties centred(Expr volume, List<Expr> diagonal) {
    int dims = diagonal.size();
    Expr zero = volume.number(0);
    return new MassProperties(
        volume,
        Collections.nCopies(dims, zero),
        Lists.of(dims * dims, i -> i / dims == i % dims ? diagonal.get(i / dims) : zero));
  }

  private static List<Expr> measured(Points centres, Solid solid) {
    Lattice cells = centres.lattice();
    int dims = cells.dims();
    Expr inside =
        solid
            .atRest()
            .nearDistance(centres)
            .times(-1 / cells.shortestSpacing())
            .plus(0.5)
            .clamp(0, 1);
    Expr count = inside.reduce("Sum", dims);
    UnaryOperator<Expr> mean = field -> field.times(inside).reduce("Sum", dims).over(count);
    List<Expr> arm = centres.offsetFrom(((Body) solid.form()).center(centres.factory()));
    List<Expr> offset = arm.stream().map(mean).toList();
    return Fusion.detached(
        Lists.join(
            Lists.join(List.of(count.times(cells.cellVolume())), offset),
            Lists.of(
                dims * dims,
                i ->
                    mean.apply(arm.get(i / dims).times(arm.get(i % dims)))
                        .minus(offset.get(i / dims).times(offset.get(i % dims))))));
  }
}
