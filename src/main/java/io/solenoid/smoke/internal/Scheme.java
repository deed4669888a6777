package io.solenoid.smoke.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.runtime.SharedConstants.FaceValue;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.Tableau;
import io.solenoid.physics.Advection;
import io.solenoid.physics.DiffusionScheme;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A choice of discretisation, and the terms of transport and diffusion that follow from it. */
public record Scheme(
    Advection advection, DiffusionScheme diffusion, boolean hasFreeBodies, boolean deforms) {
  public Tableau tableau() {
    return advection.isFiniteVolume() ? Tableau.RUNGE_KUTTA : Tableau.SPLIT;
  }

  /** Whether the velocity meets the obstacles as immersed boundaries, and not as whole cells. */
  public boolean isImmersed() {
    return advection.isFiniteVolume() || hasFreeBodies || deforms;
  }

  /** The same for a scalar; or for null, the velocity. */
  boolean isImmersed(@Nullable String scalar) {
    return scalar == null ? isImmersed() : advection.isFiniteVolume();
  }

  public boolean diffusesImplicitly() {
    return diffusion == DiffusionScheme.IMPLICIT;
  }

  /** Explicit diffusion is a flux of the same kernel. */
  EquationTerm.Transport advection(
      @Nullable String scalar, Diffusivity diffusivity, Geometry standing) {
    return advection.isFiniteVolume()
        ? new FiniteVolumeTransport(
            scalar,
            FaceValue.valueOf(advection.name()),
            diffusesImplicitly() ? Diffusivity.NONE : diffusivity)
        : new SemiLagrangianTransport(
            scalar, advection == Advection.MACCORMACK, isImmersed(scalar), standing);
  }

  /**
   * What is stiff in diffusion: at least its term at immersed walls. An inviscid fluid slips along
   * those.
   */
  List<EquationTerm.Stiff> diffusion(@Nullable String scalar, Diffusivity diffusivity) {
    if (diffusivity.isZero()) {
      return scalar == null && isImmersed() ? List.of(new SlipWalls()) : List.of();
    }
    return Lists.join(
        diffusesImplicitly() ? List.of(new ImplicitDiffusion(scalar, diffusivity)) : List.of(),
        isImmersed(scalar)
            ? List.of(new ImmersedWalls(scalar, diffusivity, diffusesImplicitly()))
            : List.of());
  }
}
