package io.solenoid.smoke.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.Backflow;
import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.physics.internal.Backtraces;
import io.solenoid.physics.internal.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Advection along backtraces, in the start's velocity.
 *
 * @param scalar null for the velocity
 * @param immersed whether to trace as if there were no obstacles, which the projection then imposes
 * @param standing the obstacles that a scalar must not enter. It is {@link SweptCells continued}
 *     into the others
 */
record SemiLagrangianTransport(
    @Nullable String scalar, boolean maccormack, boolean immersed, Geometry standing)
    implements EquationTerm.Transport {
  @Override
  public List<Expr> advance(StepStage stage) {
    Instant end = stage.in(stage.end()).under("advect");
    Instant blocked =
        immersed
            ? end.withoutObstacles()
            : scalar != null && end.geometry().changesWithTime()
                ? new Instant(
                    end.factory(), standing.at(end.clock()), end.clock(), end.implementation())
                : end;
    Backtraces traces = new Backtraces(blocked, maccormack);
    List<Expr> velocity = stage.velocity(stage.start());
    Expr dt = stage.length();
    if (scalar == null) {
      return Backflow.slowed(
          end.sides(),
          traces.advect(velocity, GhostCells.ofVelocity(end.factory(), end.sides()), velocity, dt),
          dt);
    }
    List<GhostCells> ghosts = List.of(GhostCells.of(end.factory(), end.sides(), scalar));
    // A state at rest does not have the flux of the inflows yet.
    List<Expr> carrier =
        Lists.of(
            end.dims(),
            a ->
                end.geometry().sideMasks().isDriven(a)
                    ? end.masks().constrained(end.factory(), velocity.get(a), a)
                    : velocity.get(a));
    List<Expr> field = stage.field(stage.start(), scalar);
    Expr traced =
        traces
            .advect(
                field,
                ghosts,
                carrier,
                dt,
                moved ->
                    end.geometry().changesWithTime()
                        ? withSmoothInterior(end, field.get(0), moved, carrier, dt)
                        : moved)
            .get(0);
    return List.of(Backflow.dilute(end.factory(), end.sides(), scalar, traced, null, velocity, dt));
  }

  /**
   * What lies inside a moving obstacle only counts for the total. There traces end exactly on grid
   * lines, where the limiter favours one side, so central differences take their place.
   */
  private Expr withSmoothInterior(Instant end, Expr old, Expr moved, List<Expr> velocity, Expr dt) {
    Expr rate =
        Expr.sum(
            Lists.of(
                end.dims(),
                a ->
                    velocity
                        .get(a)
                        .times(
                            end.cells()
                                .metric()
                                .gradient(old.extended(a, end.cells().isPeriodic(a)), a))
                        .midpoints(a)));
    return end.masks()
        .solid(end.tf())
        .and(standing.masks().solid(end.tf()).not())
        .select(old.minus(rate.times(dt)), moved);
  }

  @Override
  public List<Expr> accurateSteps(StepStage now, Expr cfl) {
    return scalar == null
        ? List.of(cfl.over(now.now().courantRate(now.velocity(now.at()))))
        : List.of();
  }
}
