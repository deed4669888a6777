package io.solenoid.liquid;

import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.internal.StabilityLimit;
import java.util.List;

/**
 * The Young-Laplace jump of the pressure, as the ghost-fluid method imposes it (Kang et al. 2000).
 *
 * @param coefficient the surface tension over the density
 */
record SurfaceTension(FieldFactory factory, Lattice cells, Quantity coefficient)
    implements EquationTerm {
  /**
   * In {@code sqrt(h^3 / coefficient)}: the step that resolves the shortest wave, and the stable
   * one.
   */
  private static final double RESOLVED = 0.7;

  private static final double STABLE = 2.5;

  @Override
  public List<StabilityLimit> stability(StepStage now) {
    return List.of(
        new StabilityLimit(
            "surface tension",
            "lower the surface tension",
            StabilityLimit.Mode.OSCILLATION,
            capillaryTime().times(STABLE).reciprocal()));
  }

  @Override
  public List<Expr> accurateSteps(StepStage now, Expr cfl) {
    return List.of(capillaryTime().times(RESOLVED));
  }

  /** The time in which those are measured. The curvature has two of the lengths, the longest. */
  private Expr capillaryTime() {
    return factory
        .number(cells.shortestSpacing() * Math.pow(cells.longestSpacing(), 2))
        .over(coefficient.number(factory).diagnostic())
        .sqrt();
  }

  /** The acceleration of the faces that the free surface crosses. */
  List<Expr> acceleration(Curvature curvature, FreeSurface<?> surface) {
    return surface.underPressure(
        onSurface -> curvature.at(onSurface).times(coefficient.number(factory)));
  }
}
