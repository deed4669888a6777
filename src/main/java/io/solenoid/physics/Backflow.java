package io.solenoid.physics;

import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.Side;
import io.solenoid.internal.Expr;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Fluid that enters through an open side comes from rest. It dilutes the velocity of the outermost
 * samples, at the rate at which it crosses their cells, so it never brings energy in.
 */
final class Backflow {
  /** The new values of the outermost samples. */
  @FunctionalInterface
  interface Dilution {
    Expr apply(Expr values, Expr flow, Expr rate);
  }

  private Backflow() {}

  /** Changes the components of {@code fields} where {@code flow} enters. */
  static List<Expr> apply(Domain domain, List<Expr> fields, List<Expr> flow, Dilution dilution) {
    List<Expr> changed = new ArrayList<>(fields);
    for (Side side : Boundaries.sidesOf(domain.grid())) {
      if (domain.boundaries().at(side).type() != Boundary.Type.OPEN) {
        continue;
      }
      int axis = side.axis().index();
      UnaryOperator<Expr> layer = field -> side.isHigh() ? field.last(axis) : field.first(axis);
      Expr inward =
          layer.apply(flow.get(axis)).times((side.isHigh() ? -1 : 1) / domain.grid().spacing(axis));
      // A fluid at rest takes the slope of the outflow, which is 0.
      Expr rate = inward.number(0).max(inward);
      for (int a = 0; a < changed.size(); a++) {
        Expr field = changed.get(a);
        Expr outermost =
            dilution.apply(
                layer.apply(field),
                layer.apply(flow.get(a)),
                a == axis ? rate : Calculus.onFaces(domain.cells(), rate, a));
        changed.set(
            a,
            side.isHigh()
                ? Expr.concat(axis, field.lower(axis), outermost)
                : Expr.concat(axis, outermost, field.upper(axis)));
      }
    }
    return changed;
  }
}
