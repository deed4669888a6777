package io.solenoid.internal.body;

import io.solenoid.grid.Axis;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.shape.Ball;
import io.solenoid.internal.shape.Body;
import io.solenoid.internal.shape.Cuboid;
import io.solenoid.internal.shape.Deformed;
import io.solenoid.internal.shape.Form;
import io.solenoid.internal.shape.Rod;
import io.solenoid.internal.solid.Solid;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.tf.Table;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.Vectors;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * The moments of the bodies' shapes, in their own axes, as tables. Those of a sphere, a box and a
 * cylinder are exact, and any other's are sums over the grid's cells. A deformation changes the
 * spread alone.
 *
 * @param offset of the centroid from the shape's centre
 * @param spread the mean of {@code r_a r_b} about the centroid, at {@code a * dims + b}
 */
record MassProperties(Expr volume, List<Expr> offset, List<Expr> spread) {
  private enum Kind {
    BALL,
    BOX,
    ROD,
    MEASURED
  }

  static boolean isCentred(Solid solid) {
    return solid.form() instanceof Ball || solid.form() instanceof Cuboid;
  }

  private static Kind kind(Form form, int dims) {
    if (form instanceof Rod rod && (dims == 3 || rod.axis() == Axis.Z)) {
      return Kind.ROD;
    }
    return form instanceof Ball ? Kind.BALL : form instanceof Cuboid ? Kind.BOX : Kind.MEASURED;
  }

  /** Requires a float64 factory. */
  static MassProperties of(FieldFactory factory, FreeBodies bodies) {
    int dims = factory.dims();
    List<Table> tables = Lists.of(1 + dims + dims * dims, i -> new Table(factory));
    Map<Kind, List<Expr>> exact = new EnumMap<>(Kind.class);
    for (int body = 0; body < bodies.count(); body++) {
      Solid solid = bodies.solids.get(body);
      Kind kind = kind(solid.form(), dims);
      List<Expr> own =
          kind == Kind.MEASURED
              ? measured(factory, bodies.cells, solid)
              : exact.computeIfAbsent(kind, unused -> exact(factory, bodies, kind));
      if (solid.form() instanceof Deformed deformed) {
        own = Lists.join(own.subList(0, 1 + dims), deformed.spread(factory.tf()));
      }
      for (int i = 0; i < tables.size(); i++) {
        if (kind == Kind.MEASURED) {
          tables.get(i).add(own.get(i));
        } else {
          tables.get(i).add(own.get(i), bodies.count(), body);
        }
      }
    }
    List<Expr> all = tables.stream().map(Table::build).toList();
    return new MassProperties(
        all.get(0), all.subList(1, 1 + dims), all.subList(1 + dims, all.size()));
  }

  /** The volume, the offset and the spread, in the columns of the bodies of one kind. */
  private static List<Expr> exact(FieldFactory factory, FreeBodies bodies, Kind kind) {
    int dims = factory.dims();
    List<Expr> centred = Collections.nCopies(dims, factory.number(0));
    if (kind == Kind.BOX) {
      List<Expr> edges =
          Vectors.minus(
              bodies.vectors(factory, s -> s.form() instanceof Cuboid b ? b.max() : Quantity.ZERO),
              bodies.vectors(factory, s -> s.form() instanceof Cuboid b ? b.min() : Quantity.ZERO));
      return listed(
          edges.stream().reduce(Expr::times).orElseThrow(),
          centred,
          edges.stream().map(edge -> edge.squared().times(1.0 / 12)).toList());
    }
    Expr radius =
        bodies.numbers(
            factory,
            solid ->
                solid.form() instanceof Ball ball
                    ? ball.radius()
                    : solid.form() instanceof Rod rod ? rod.radius() : Quantity.ZERO);
    Expr area = radius.squared().times(Math.PI);
    if (kind == Kind.BALL || dims == 2) {
      return listed(
          dims == 2 ? area : area.times(radius).times(4.0 / 3),
          centred,
          Collections.nCopies(dims, radius.squared().times(1.0 / (dims + 2))));
    }
    // A cylinder is as long as the domain.
    Grid grid = bodies.cells.grid();
    List<Expr> along =
        Lists.of(3, a -> bodies.table(factory, solid -> bodies.extrusion(solid) == a ? 1 : 0));
    Expr length = Expr.sum(Lists.of(3, a -> along.get(a).times(grid.size(a))));
    List<Expr> centre = bodies.centres(factory);
    return listed(
        area.times(length),
        Lists.of(
            3,
            a ->
                bodies.cells.isPeriodic(a)
                    ? centred.get(a)
                    : length.times(0.5).minus(centre.get(a)).times(along.get(a))),
        Lists.of(
            3,
            a ->
                along
                    .get(a)
                    .is(1)
                    .select(length.squared().times(1.0 / 12), radius.squared().times(0.25))));
  }

  private static List<Expr> listed(Expr volume, List<Expr> offset, List<Expr> diagonal) {
    int dims = diagonal.size();
    Expr zero = volume.number(0);
    return Lists.join(
        Lists.join(List.of(volume), offset),
        Lists.of(dims * dims, i -> i / dims == i % dims ? diagonal.get(i / dims) : zero));
  }

  private static List<Expr> measured(FieldFactory factory, Lattice cells, Solid solid) {
    return solid
        .surface()
        .memo()
        .list(
            factory.tf(),
            List.of("moments", cells),
            solid.atRest().form().isFixed(),
            tf -> measured(new Points(tf, cells), solid));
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
