package io.solenoid.internal.boundary;

import io.solenoid.grid.Side;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Quantity;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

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
      UnaryOperator<Expr> layer = field -> layer(side, field);
      Expr rate = inwardRate(sides, side, flow);
      for (int a = 0; a < changed.size(); a++) {
        Expr field = changed.get(a);
        Expr outermost =
            dilution.apply(
                layer.apply(field),
                layer.apply(flow.get(a)),
                a == axis ? rate : Stencils.onFaces(sides.cells(), rate, a));
        changed.set(a, withLayer(side, field, outermost));
      }
    }
    return changed;
  }

  /** A velocity after an implicit step of dt, which is stable at any length. */
  public static List<Expr> slowed(BoundaryConditions sides, List<Expr> velocity, Expr dt) {
    return apply(
        sides, velocity, velocity, (values, flow, rate) -> values.over(rate.times(dt).plus(1)));
  }

  /**
   * A scalar's prediction after its outermost cells have taken in the ambient value for dt, where
   * {@code flow} enters. Without an ambient value it stays as it is.
   *
   * @param replaced the values that the ambient one takes the place of; null for the prediction's,
   *     of which it replaces at most all
   */
  public static Expr dilute(
      FieldFactory factory,
      BoundaryConditions sides,
      String scalar,
      Expr predicted,
      @Nullable Expr replaced,
      List<Expr> flow,
      Expr dt) {
    Quantity ambient = sides.ambient().get(scalar);
    Expr field = predicted;
    for (Side side : sides.sides()) {
      if (ambient != null && sides.isOpen(side)) {
        Expr share = inwardRate(sides, side, flow).times(dt);
        Expr deficit =
            ambient.number(factory).minus(layer(side, replaced == null ? field : replaced));
        field =
            withLayer(
                side,
                field,
                layer(side, field)
                    .plus(deficit.times(replaced == null ? share.min(dt.number(1)) : share)));
      }
    }
    return field;
  }

  /** In cells a unit of time. At rest its gradient is that of the outflow branch, which is 0. */
  private static Expr inwardRate(BoundaryConditions sides, Side side, List<Expr> flow) {
    int axis = side.axis().index();
    Expr inward =
        sides
            .cells()
            .metric()
            .timesAreaOverVolume(layer(side, flow.get(axis)), side)
            .times(side.isHigh() ? -1 : 1);
    Expr rate = inward.number(0).max(inward);
    return sides.on(side).isPatched()
        ? rate.onlyWhere(sides.on(side).open(sides.cells().factory(rate.tf(), rate.operand())))
        : rate;
  }

  private static Expr layer(Side side, Expr field) {
    return side.isHigh() ? field.last(side.axis().index()) : field.first(side.axis().index());
  }

  private static Expr withLayer(Side side, Expr field, Expr layer) {
    int axis = side.axis().index();
    return side.isHigh()
        ? Expr.concat(axis, field.lower(axis), layer)
        : Expr.concat(axis, layer, field.upper(axis));
  }
}
