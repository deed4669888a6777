package io.solenoid.internal.numerics;

import io.solenoid.internal.tf.Expr;
import java.util.List;

/**
 * The three-stage Runge-Kutta scheme of Wicker and Skamarock (2002): {@code u_k = u_0 + c_k dt
 * F(u_(k-1))}, with c = 1/3, 1/2 and 1. It is of second order, and of third for a linear F.
 */
public final class RungeKutta {
  /** The coefficients c. */
  public static final List<Double> FRACTIONS = List.of(1.0 / 3, 0.5, 1.0);

  /** The stages of van Leer's scheme for a scalar. They keep it bounded up to a CFL number of 2. */
  private static final int BOUNDED_STAGES = 5;

  /** Gives {@code u_k} from {@code u_(k-1)} and {@code c_k}. */
  @FunctionalInterface
  public interface StageFunction<S> {
    S advance(S previous, double fraction);
  }

  private RungeKutta() {}

  public static <S> S integrate(S start, StageFunction<S> stage) {
    S state = start;
    for (double fraction : FRACTIONS) {
      state = stage.advance(state, fraction);
    }
    return state;
  }

  /**
   * The second-order scheme of Spiteri and Ruuth (2002). It is a mean of Euler steps of {@code dt /
   * (stages - 1)}, so it keeps every bound that those keep.
   *
   * @param euler takes an Euler step over a fraction of dt
   */
  public static Expr strongStabilityPreserving(Expr start, StageFunction<Expr> euler) {
    int stages = BOUNDED_STAGES;
    Expr field = start;
    for (int stage = 0; stage < stages; stage++) {
      field = euler.advance(field, 1.0 / (stages - 1));
    }
    return start.plus(field.minus(start).times((stages - 1.0) / stages));
  }
}
