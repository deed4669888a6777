package io.solenoid.pressure;

import io.solenoid.internal.Internal;
import io.solenoid.internal.pressure.Solution;
import org.tensorflow.Operand;
import org.tensorflow.types.TInt32;
import org.tensorflow.types.family.TFloating;

/** What a solver found, and what it took. */
public final class PressureSolution<T extends TFloating> {
  private final Operand<T> pressure;
  private final Operand<TInt32> iterations;
  private final Operand<T> residual;

  @Internal
  public PressureSolution(Solution solution) {
    pressure = solution.pressure().operand();
    iterations = solution.iterations().operand();
    residual = solution.residual().operand();
  }

  /** {@code [batch, z, y, x]}: 0 outside the fluid, and with mean 0 in each sealed region. */
  public Operand<T> pressure() {
    return pressure;
  }

  /** {@code [batch]}. */
  public Operand<TInt32> iterations() {
    return iterations;
  }

  /**
   * {@code [batch]}: {@code |b - A p| / |b|}, recomputed from the pressure. It exceeds the
   * tolerance where rounding the pressure allows no less.
   */
  public Operand<T> residual() {
    return residual;
  }
}
