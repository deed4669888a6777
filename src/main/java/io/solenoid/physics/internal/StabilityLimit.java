package io.solenoid.physics.internal;

import io.solenoid.internal.ops.LimitStep;
import io.solenoid.internal.solid.Coefficient;
import io.solenoid.internal.tf.Expr;
import java.util.List;
import java.util.stream.Stream;

/**
 * The share that one explicit term takes of the scheme's stability region, for a unit of time. A
 * step is stable while dt times the largest rate of oscillation plus the largest rate of decay is
 * at most 1.
 *
 * @param term its name in a refusal
 * @param remedy what else a user can do than shorten dt
 * @param rate shaped to broadcast against a field
 */
public record StabilityLimit(String term, String remedy, Mode mode, Expr rate) {
  /** Where the term has its eigenvalues: near the imaginary axis, or on the real one. */
  public enum Mode {
    OSCILLATION,
    DECAY
  }

  /**
   * The extent of the Runge-Kutta stability region for QUICK's advection, and along the real axis.
   */
  private static final double MOST_COURANT = 1.6;

  private static final double MOST_DECAY = 2.5;

  /** Of finite-volume advection. */
  public static StabilityLimit ofAdvection(Instant now, List<Expr> velocity) {
    return new StabilityLimit(
        "advection",
        "choose maccormack advection",
        Mode.OSCILLATION,
        now.courantRate(velocity).times(1 / MOST_COURANT));
  }

  /** Of an explicit viscosity or diffusivity. The run also fails if that is an operand below 0. */
  public static List<StabilityLimit> ofDiffusion(
      Instant now, Coefficient coefficient, String name) {
    if (coefficient.isZero()) {
      return List.of();
    }
    Expr largest =
        coefficient.unlessNegative(
            now.factory(), coefficient.largest(now.factory(), now.geometry()));
    return List.of(
        new StabilityLimit(
            name,
            "make diffusion implicit, or choose maccormack advection",
            Mode.DECAY,
            largest.times(now.cells().metric().largestEigenvalue() / MOST_DECAY)));
  }

  /** Of the stress {@code nu grad u^T}, which stays explicit beside an implicit Laplacian. */
  public static List<StabilityLimit> ofTransposedStress(Instant now, Coefficient viscosity) {
    return viscosity.isUniform()
        ? List.of()
        : List.of(
            new StabilityLimit(
                "jump of the viscosity between two cells",
                "smooth the viscosity",
                Mode.DECAY,
                viscosity.longestStep(now.factory(), now.geometry()).reciprocal()));
  }

  /** The longest stable step under at least one limit. It has no gradient. */
  public static Expr largestDt(List<StabilityLimit> limits) {
    return Expr.sum(
            Stream.of(Mode.values())
                .flatMap(
                    mode ->
                        limits.stream()
                            .filter(limit -> limit.mode == mode)
                            .map(limit -> limit.rate.diagnostic())
                            .reduce(Expr::max)
                            .stream())
                .toList())
        .reciprocal();
  }

  /**
   * The same dt. A run in which it is too long fails, and names the term with the largest share.
   */
  public static Expr checked(Instant now, List<StabilityLimit> limits, Expr dt) {
    if (limits.isEmpty()) {
      return dt;
    }
    Expr cause = dt.number(0);
    Expr largest = limits.get(0).rate;
    for (int i = 1; i < limits.size(); i++) {
      cause = limits.get(i).rate.above(largest).select(dt.number(i), cause);
      largest = largest.max(limits.get(i).rate);
    }
    List<String> endings =
        limits.stream()
            .map(
                limit ->
                    "The %s sets that limit. Lower dt, adapt it with cfl, or %s."
                        .formatted(limit.term, limit.remedy))
            .toList();
    return new LimitStep(
            now.under("stability").factory(), now.cells(), largestDt(limits), dt, cause, endings)
        .build(now.implementation());
  }
}
