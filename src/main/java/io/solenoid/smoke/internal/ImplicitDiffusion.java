package io.solenoid.smoke.internal;

import io.solenoid.grid.Side;
import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.solid.Coefficient;
import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.Signal;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.Vectors;
import io.solenoid.physics.internal.Implicit;
import io.solenoid.physics.internal.Instant;
import io.solenoid.physics.internal.Laplacian;
import io.solenoid.physics.internal.StabilityLimit;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Viscosity or diffusion as a stiff term. Where the viscosity varies, {@code nu grad u^T} is
 * explicit.
 *
 * @param scalar null for the velocity
 */
record ImplicitDiffusion(@Nullable String scalar, Diffusivity diffusivity)
    implements EquationTerm.Stiff {
  @Override
  public Implicit implicit(StepStage stage, List<Expr> transported) {
    Coefficient coefficient = diffusivity.at(stage);
    // It needs a velocity without divergence, which under splitting only the start has.
    List<Expr> transposed =
        scalar != null
            ? List.of()
            : Laplacian.transposedStress(
                stage.now(),
                coefficient,
                stage.velocity(stage.row().isSplit() ? stage.start() : stage.at()));
    return Implicit.ofDiffusion(Vectors.times(transposed, stage.length()), coefficient);
  }

  @Override
  public List<StabilityLimit> stability(StepStage now) {
    return scalar == null
        ? StabilityLimit.ofTransposedStress(now.now(), diffusivity.at(now))
        : List.of();
  }

  /** The fluid beside a sliding wall may reach its speed within one step. */
  @Override
  public List<Expr> accurateSteps(StepStage stage, Expr cfl) {
    Instant now = stage.now();
    List<Expr> steps = new ArrayList<>();
    for (int a = 0; scalar == null && a < now.dims(); a++) {
      GhostCells ghosts = GhostCells.of(now.factory(), now.sides(), a);
      for (Side side : now.sides().sides()) {
        if (ghosts.fixes(side) && !now.sides().on(side).velocities().allMatch(Quantity::isZero)) {
          Expr speed = ghosts.choose(side, Expr::abs, now.factory().number(0));
          steps.add(
              cfl.over(
                  ghosts
                      .lattice()
                      .metric()
                      .timesAreaOverVolume(speed, a)
                      .reduce("Max", now.dims())));
        }
      }
    }
    return steps;
  }

  @Override
  public List<Signal> signals(StepStage now) {
    return diffusivity.signals(now);
  }
}
