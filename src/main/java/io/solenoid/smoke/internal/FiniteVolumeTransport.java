package io.solenoid.smoke.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.Backflow;
import io.solenoid.internal.runtime.SharedConstants.FaceValue;
import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.Signal;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.physics.internal.Fluxes;
import io.solenoid.physics.internal.Instant;
import io.solenoid.physics.internal.StabilityLimit;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The explicit fluxes of advection and diffusion.
 *
 * @param scalar null for the velocity
 */
record FiniteVolumeTransport(@Nullable String scalar, FaceValue scheme, Diffusivity diffusivity)
    implements EquationTerm.Transport {
  @Override
  public List<Expr> advance(StepStage stage) {
    Instant now = stage.now().under("transport");
    Fluxes fluxes = new Fluxes(now, scheme, diffusivity.at(stage));
    List<Expr> start = stage.field(stage.start(), scalar);
    List<Expr> velocity = stage.velocity(stage.at());
    if (scalar == null) {
      return fluxes.ofVelocity(start, velocity, stage.length());
    }
    Expr field = stage.field(stage.at(), scalar).get(0);
    Expr moved = fluxes.ofScalar(scalar, start.get(0), field, velocity, stage.length());
    return List.of(
        Backflow.dilute(
            now.factory(), now.sides(), scalar, moved, field, velocity, stage.length()));
  }

  @Override
  public boolean needsSubsteps() {
    return scalar != null && scheme == FaceValue.VAN_LEER;
  }

  /** The scalars move with the velocity, which states that limit for all. */
  @Override
  public List<StabilityLimit> stability(StepStage now) {
    return Lists.join(
        scalar == null
            ? List.of(StabilityLimit.ofAdvection(now.now(), now.velocity(now.at())))
            : List.of(),
        StabilityLimit.ofDiffusion(now.now(), diffusivity.at(now), diffusivity.name()));
  }

  @Override
  public List<Expr> accurateSteps(StepStage now, Expr cfl) {
    return scalar == null
        ? List.of(cfl.over(now.now().courantRate(now.velocity(now.at()))))
        : List.of();
  }

  @Override
  public List<Signal> signals(StepStage now) {
    return diffusivity.signals(now);
  }
}
