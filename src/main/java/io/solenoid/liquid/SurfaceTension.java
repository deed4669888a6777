package io.solenoid.liquid;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Quantity;
import io.solenoid.liquid.internal.GhostFluid;
import io.solenoid.physics.internal.StabilityLimit;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The Young-Laplace jump of the pressure, as the ghost-fluid method imposes it (Kang et al. 2000).
 * The curvature is that of the smoothed fill's contour at the free surface.
 *
 * @param coefficient the surface tension over the density
 */
record SurfaceTension(FieldFactory factory, Lattice cells, Quantity coefficient)
    implements EquationTerm {
  /**
   * Of the binomial filter. It hides the single particles, and the waves that would limit dt most.
   */
  private static final int PASSES = 4;

  /**
   * The curvature of a ripple on a flat surface for each cell of its height, in one over a cell.
   */
  private static final double RIPPLE = 0.1;

  /** A fill so near to 0 or 1 counts as that, since the bulk's is noisy. */
  private static final double NOISE = 0.1;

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

  /** The time in which those are measured. */
  private Expr capillaryTime() {
    return factory
        .number(Math.pow(cells.shortestSpacing(), 3))
        .over(coefficient.number(factory).diagnostic())
        .sqrt();
  }

  /** The acceleration of the faces that the free surface crosses. */
  List<Expr> acceleration(Expr fill, GhostFluid.Conditions conditions) {
    Expr smooth = smoothed(fill);
    Expr curvature = curvature(smooth);
    Flags flags = new Flags(conditions.flags(), cells.dims());
    Expr air = flags.inner(-1).is(SharedConstants.AIR).cast(factory.type()).discreteChoice();
    return Lists.of(
        cells.dims(),
        a -> {
          Expr outward = air.extended(a, cells.isPeriodic(a)).difference(a);
          Expr weight = conditions.weights().get(a);
          // The surface lies 1 / weight of the way from the liquid's centre to the air's.
          Expr shift = outward.times(weight.apply("Reciprocal").plus(-0.5));
          UnaryOperator<Expr> atSurface =
              field -> {
                Expr both = field.extended(a, cells.isPeriodic(a));
                return both.midpoints(a).plus(both.difference(a).times(shift));
              };
          Expr crossing = withRipples(atSurface.apply(curvature), atSurface.apply(smooth));
          return cells
              .metric()
              .overDistance(outward, a)
              .times(weight)
              .times(crossing)
              .times(coefficient.number(factory).negated())
              .onlyWhere(flags.open(a));
        });
  }

  /**
   * The filter hides ripples of a few cells, and on a convex surface they would grow. So a surface
   * that stands off the smoothed contour, by more than the filter shrinks that, is pulled back.
   */
  private Expr withRipples(Expr curvature, Expr smooth) {
    double spacing = cells.shortestSpacing();
    double variance = PASSES / 2.0;
    Expr bend = curvature.times(spacing);
    Expr offset =
        smooth
            .negated()
            .plus(0.5)
            .times(Math.sqrt(2 * Math.PI * variance))
            .minus(bend.times(variance / 2));
    return curvature.plus(
        offset
            .times(bend.squared().times(2).min(factory.number(0.5)).plus(RIPPLE))
            .times(1 / spacing));
  }

  private Expr smoothed(Expr fill) {
    int dims = cells.dims();
    Expr filtered = fill.plus(-NOISE).times(1 / (1 - 2 * NOISE)).clamp(0, 1);
    for (int pass = 0; pass < PASSES * dims; pass++) {
      int axis = pass % dims;
      filtered = filtered.extended(axis, cells.isPeriodic(axis)).midpoints(axis).midpoints(axis);
    }
    return filtered;
  }

  /** {@code -div(grad f / |grad f|)} at the cells' centres, which is positive for a drop. */
  private Expr curvature(Expr smooth) {
    int dims = cells.dims();
    List<Expr> slopes =
        Lists.of(dims, a -> cells.metric().gradient(smooth.extended(a, cells.isPeriodic(a)), a));
    double spacing = cells.shortestSpacing();
    List<Expr> normal =
        Lists.of(
            dims,
            a -> {
              Expr squares =
                  Expr.sum(
                      Lists.of(
                          dims,
                          b ->
                              (b == a
                                      ? slopes.get(a)
                                      : Stencils.onFaces(cells, slopes.get(b).midpoints(b), a))
                                  .squared()));
              return slopes.get(a).over(squares.plus(Math.pow(1e-3 / spacing, 2)).sqrt());
            });
    return Stencils.divergence(cells, normal).negated().clamp(-1 / spacing, 1 / spacing);
  }
}
