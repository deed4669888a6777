package io.solenoid.smoke.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.solid.FreeSlip;
import io.solenoid.internal.solid.ImmersedBoundary;
import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.Snapshot;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Vectors;
import io.solenoid.physics.internal.Implicit;
import java.util.List;

/**
 * What moving immersed surfaces do to an inviscid fluid: near them it replaces the transport by
 * that of {@link FreeSlip}.
 */
record SlipWalls() implements EquationTerm.Stiff {
  /** The CFL number from which a step clears the vorticity on the surfaces at full strength. */
  private static final double SETTLED = 0.4;

  @Override
  public Implicit implicit(StepStage stage, List<Expr> transported) {
    FreeSlip end = of(stage, stage.end());
    ImmersedBoundary obstacles = end.geometry().immersed();
    if (!obstacles.sweeps()) {
      return Implicit.NONE;
    }
    FieldFactory factory = stage.factory();
    FreeSlip start = of(stage, stage.start());
    List<Expr> means = stage.velocity(stage.start());
    List<Expr> own = start.ownVelocity(means);
    List<Expr> rate =
        stage.row().isSplit() || stage.at().equals(stage.start())
            ? start.advection(own)
            : of(stage, stage.at())
                .advection(of(stage, stage.at()).ownVelocity(stage.velocity(stage.at())));
    List<Expr> fluid = courant(stage, own);
    List<Expr> surface =
        courant(stage, Lists.of(factory.dims(), a -> obstacles.velocity(factory, a)));
    List<Expr> slipped =
        end.withoutBoundVorticity(
            Vectors.plusTimes(own, rate, stage.length()),
            start,
            Lists.of(
                factory.dims(),
                a -> fluid.get(a).plus(surface.get(a)).times(1 / SETTLED).min(factory.number(1))));
    ImmersedBoundary before = start.geometry().immersed();
    return Implicit.ofFriction(
        Lists.of(
            factory.dims(),
            a -> {
              Expr open = obstacles.aperture(factory, a);
              // The faces turn the start's mean into the fluid's own velocity themselves, so that
              // must not be added twice.
              Expr implied =
                  means
                      .get(a)
                      .minus(before.velocity(factory, a))
                      .times(
                          ImmersedBoundary.carriedOver(before.aperture(factory, a), open).plus(-1));
              return slipped
                  .get(a)
                  .minus(transported.get(a))
                  .minus(implied)
                  .times(end.share(a).times(stable(stage, fluid.get(a))))
                  .onlyWhere(open.above(open.number(0)));
            }),
        List.of());
  }

  /**
   * An Euler step of the rotational form needs a CFL number near 1 or below. Beyond that the
   * backtraces remain.
   */
  private static Expr stable(StepStage stage, Expr courant) {
    return stage.row().isSplit() ? courant.negated().plus(2.5).clamp(0, 1) : courant.number(1);
  }

  /** The CFL number of a velocity, on the faces across each axis. */
  private static List<Expr> courant(StepStage stage, List<Expr> velocity) {
    Lattice cells = stage.now().cells();
    Expr centred =
        Expr.sum(
                Lists.of(
                    cells.dims(),
                    a -> cells.metric().timesAreaOverVolume(velocity.get(a).abs().midpoints(a), a)))
            .times(stage.length().abs());
    return Lists.of(cells.dims(), a -> Stencils.onFaces(cells, centred, a));
  }

  private static FreeSlip of(StepStage stage, Snapshot when) {
    return new FreeSlip(stage.factory(), when.domain().geometry());
  }
}
