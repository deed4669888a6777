package io.solenoid.pressure;

import java.util.Locale;

/** What the CUDA solver's conjugate gradients apply to the residual. */
public enum Preconditioner {
  /** A V-cycle. The iterations hardly grow with the grid. */
  MULTIGRID,
  /** Plain conjugate gradients, as in Wepner's thesis. */
  NONE;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
