package io.solenoid.internal.step;

import io.solenoid.internal.numerics.RungeKutta;
import java.util.List;

/**
 * The stages of a time step. Stage k goes from the step's start over the fraction c_k of dt:
 *
 * <pre>{@code
 * q_k = q_0 + c_k dt (explicit(q_(k-1)) + w_k stiff(q_k) + (1 - w_k) stiff(q_1) - grad p_k)
 * }</pre>
 */
public enum Tableau {
  /**
   * Operator splitting, as in Stam's "Stable Fluids" (1999). In its one stage the explicit terms
   * act on what transport has left, at the step's end, and the stiff ones by an implicit Euler
   * step.
   */
  SPLIT(List.of(1.0), 1),

  /**
   * The explicit stages of Wicker and Skamarock (2002). The last one weighs the stiff terms at 1/3
   * and at 1 as Radau's rule does, which is of second order and L-stable.
   */
  RUNGE_KUTTA(RungeKutta.FRACTIONS, 0.25);

  /** One stage: its c and its w. */
  public record Row(Tableau tableau, double fraction, double implicitShare) {
    public boolean isLast() {
      return fraction == 1;
    }

    public boolean isSplit() {
      return tableau == SPLIT;
    }
  }

  @SuppressWarnings("ImmutableEnumChecker") // The list is unmodifiable.
  private final List<Double> fractions;

  private final double lastImplicitShare;

  Tableau(List<Double> fractions, double lastImplicitShare) {
    this.fractions = fractions;
    this.lastImplicitShare = lastImplicitShare;
  }

  public List<Row> rows() {
    return fractions.stream().map(c -> new Row(this, c, c == 1 ? lastImplicitShare : 1)).toList();
  }

  /** A whole step in one stage. */
  public Row euler() {
    return new Row(this, 1, 1);
  }
}
