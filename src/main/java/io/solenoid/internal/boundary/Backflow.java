package io.solenoid.internal.boundary;

import io.solenoid.grid.Side;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.tf.Expr;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Stabilises backflow at an open side. Fluid that enters there comes from rest, so the outermost
 * samples obey {@code du/dt = -u max(u_in, 0) / h}, and no kinetic energy flows in.
 */
public final class Backflow {
  /** The new values of the outermost samples. */
  @FunctionalInterface
  public interface Dilution {
    Expr apply(Expr values, Expr flow, Expr rate);
  }

  private Backflow() {}

  /** Changes the components of {@code fields} where {@code flow} enters. */
  public static List<Expr> apply(
      BoundaryConditions sides, List<Expr> fields, List<Expr> flow, Dilution dilution) {
    List<Expr> changed = new ArrayList<>(fields);
    for (Side side : sides.sides()) {
      if (!sides.isOpen(side)) {
        continue;
      }
      int axis = side.axis().index();
      UnaryOperator<Expr> layer = field -> side.isHigh() ? field.last(axis) : field.first(axis);
      Expr inward =
          layer
              .apply(flow.get(axis))
              .times((side.isHigh() ? -1 : 1) / sides.cells().grid().spacing(axis));
      // At rest the gradient is that of the outflow branch, which is 0.
      Expr rate = inward.number(0).max(inward);
      for (int a = 0; a < changed.size(); a++) {
        Expr field = changed.get(a);
        Expr outermost =
            dilution.apply(
                layer.apply(field),
                layer.apply(flow.get(a)),
                a == axis ? rate : Stencils.onFaces(sides.cells(), rate, a));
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
