package io.solenoid.smoke.internal;

import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Vectors;
import io.solenoid.physics.internal.Implicit;
import io.solenoid.physics.internal.Instant;
import io.solenoid.physics.internal.WallFriction;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The part of viscosity or diffusion that acts at immersed surfaces. It is stiff at any dt.
 *
 * @param scalar null for the velocity
 * @param withLaplacian whether the Laplacian is implicit too. The two nearly cancel, so they then
 *     share their weights in time
 */
record ImmersedWalls(@Nullable String scalar, Diffusivity diffusivity, boolean withLaplacian)
    implements EquationTerm.Stiff {
  @Override
  public Implicit implicit(StepStage stage, List<Expr> transported) {
    WallFriction friction = new WallFriction(diffusivity.at(stage), scalar);
    Instant end = stage.in(stage.end());
    if (!withLaplacian) {
      return friction.over(
          stage.in(stage.start()), stage.field(stage.start(), scalar), end, stage.length());
    }
    if (!friction.acts(end.geometry())) {
      return Implicit.NONE;
    }
    List<Expr> factors = friction.factors(end, stage.length());
    StepStage.First first = stage.first();
    if (first == null) {
      return Implicit.ofFriction(List.of(), factors);
    }
    Expr share = end.factory().number(stage.row().implicitShare());
    List<Expr> earlier =
        Vectors.products(
            friction.factors(stage.in(first.diffused()), stage.length()),
            friction.deficit(stage.in(first.diffused()), stage.field(first.diffused(), scalar)));
    return Implicit.ofFriction(
        Vectors.times(earlier, share.negated().plus(1)), Vectors.times(factors, share));
  }
}
