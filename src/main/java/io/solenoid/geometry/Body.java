package io.solenoid.geometry;

import io.solenoid.internal.Expr;
import io.solenoid.internal.Lists;
import io.solenoid.internal.Space;
import java.util.List;

/** A region with a centre, which can move and turn. */
abstract sealed class Body extends Region permits Box, Cylinder, Sphere {
  abstract Expr center(Space space, int axis);

  /** Which of these offsets from the centre lie inside. */
  abstract Expr covers(Space space, List<Expr> offset);

  final List<Expr> center(Space space) {
    return Lists.of(space.dims(), axis -> center(space, axis));
  }

  @Override
  public final Expr contains(Points points) {
    return covers(points.space(), points.offsetFrom(center(points.space())));
  }

  static Expr within(List<Expr> offset, Expr radius) {
    return Expr.sum(offset.stream().map(Expr::squared).toList()).atMost(radius.times(radius.abs()));
  }
}
