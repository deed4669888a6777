package io.solenoid.internal.shape;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Table;
import io.solenoid.internal.value.Quantity;
import java.util.List;

/** A form with a centre, which can move and turn. */
public sealed interface Body extends Form
    permits Ball, Cuboid, Rod, SampledDistance, Foil, Perimeter, Combination, Deformed {
  /** The radius of a shape that was given none. */
  Quantity NO_RADIUS = Quantity.of(1);

  Expr center(FieldFactory factory, int axis);

  /** The signed distance at these offsets from the centre. */
  Expr distance(FieldFactory factory, List<Expr> offset);

  /** Adds itself to the tree that a kernel rasterises. */
  void outline(Outline to);

  /** Which of these offsets from the centre lie inside. */
  default Expr covers(FieldFactory factory, List<Expr> offset) {
    return distance(factory, offset).atMost(factory.number(0));
  }

  default List<Expr> center(FieldFactory factory) {
    return Lists.of(factory.dims(), axis -> center(factory, axis));
  }

  @Override
  default Expr distance(Points points) {
    return distance(points.factory(), points.offsetFrom(center(points.factory())));
  }

  @Override
  default Expr contains(Points points) {
    return covers(points.factory(), points.offsetFrom(center(points.factory())));
  }

  /** A component of their centres, as a table with a column for each. That of a mask is 0. */
  static Expr centers(FieldFactory factory, List<Form> forms, int axis) {
    Table table = new Table(factory);
    for (Form form : forms) {
      if (form instanceof Ball ball && ball.center().isFixed()) {
        table.add(ball.center().fixed(axis));
      } else if (form instanceof Rod rod && rod.center().isFixed()) {
        table.add(rod.center().fixed(axis));
      } else if (form instanceof Cuboid box && box.isFixed()) {
        table.add((box.min().fixed(axis) + box.max().fixed(axis)) * 0.5);
      } else if (form instanceof Body body) {
        table.add(body.center(factory, axis));
      } else {
        table.add(0);
      }
    }
    return table.build();
  }

  /** The Euclidean norm, with a gradient that is finite at 0. */
  static Expr length(List<Expr> vector) {
    return Expr.sum(vector.stream().map(Expr::squared).toList()).plus(1e-200).sqrt();
  }

  static Expr within(List<Expr> offset, Expr radius) {
    return Expr.sum(offset.stream().map(Expr::squared).toList()).atMost(radius.times(radius.abs()));
  }
}
