package io.solenoid.simulation;

import java.util.Collections;
import java.util.Locale;
import java.util.Map;

/** Measures of one batch entry of a {@link Simulation}. */
public final class Statistics {
  private final double maxDivergence;
  private final double kineticEnergy;
  private final int iterations;
  private final double residual;
  private final Map<String, Double> totals;

  Statistics(
      double maxDivergence,
      double kineticEnergy,
      int iterations,
      double residual,
      Map<String, Double> totals) {
    this.totals = Collections.unmodifiableMap(totals);
    this.maxDivergence = maxDivergence;
    this.kineticEnergy = kineticEnergy;
    this.iterations = iterations;
    this.residual = residual;
  }

  /** The largest magnitude of the divergence in a fluid cell. */
  public double maxDivergence() {
    return maxDivergence;
  }

  /** Half the integral of the speed squared. */
  public double kineticEnergy() {
    return kineticEnergy;
  }

  /** Of the last pressure solve. */
  public int iterations() {
    return iterations;
  }

  /** Of the last pressure solve, relative to its right-hand side. */
  public double residual() {
    return residual;
  }

  /** The integral of each scalar over all cells, by its name. A liquid has none. */
  public Map<String, Double> totals() {
    return totals;
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "largest divergence %.2g, kinetic energy %.4g, %d iterations to a residual of %.2g",
        maxDivergence,
        kineticEnergy,
        iterations,
        residual);
  }
}
