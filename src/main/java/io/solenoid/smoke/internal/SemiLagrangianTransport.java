package io.solenoid.smoke.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.Backflow;
import io.solenoid.internal.boundary.GhostCells;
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
 */
record SemiLagrangianTransport(@Nullable String scalar, boolean maccormack, boolean immersed)
    implements EquationTerm.Transport {
  @Override
  public List<Expr> advance(StepStage stage) {
    Instant end = stage.in(stage.end()).under("advect");
    Backtraces traces = new Backtraces(immersed ? end.withoutObstacles() : end, maccormack);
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
    Expr traced = traces.advect(stage.field(stage.start(), scalar), ghosts, carrier, dt).get(0);
    return List.of(Backflow.dilute(end.factory(), end.sides(), scalar, traced, null, velocity, dt));
  }

  @Override
  public List<Expr> accurateSteps(StepStage now, Expr cfl) {
    return scalar == null
        ? List.of(cfl.over(now.now().courantRate(now.velocity(now.at()))))
        : List.of();
  }
}
