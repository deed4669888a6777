package io.solenoid.smoke.internal;

import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.step.Equation;
import io.solenoid.internal.step.FreeBodyLimits;
import io.solenoid.physics.Domain;

/**
 * The equations of a smoke, term by term.
 *
 * @param standing the domain's sides, and those of its obstacles that stay in place
 */
public record Equations(
    Domain domain, Geometry standing, Scheme scheme, Diffusivities material, Forcing forcing) {
  public Equations(Domain domain, Scheme scheme, Diffusivities material, Forcing forcing) {
    this(domain, standing(domain.geometry()), scheme, material, forcing);
  }

  private static Geometry standing(Geometry all) {
    return all.changesWithTime()
        ? new Geometry(
            all.sides(), all.solids().stream().filter(solid -> !solid.changesWithTime()).toList())
        : all;
  }

  /**
   *
   *
   * <pre>{@code
   * du/dt + div(u u) = -grad p + div(nu (grad u + grad u^T)) - damping u + sum b (c - neutral) + f
   * }</pre>
   *
   * <p>The projection gives the pressure, and a user's terms follow the explicit ones.
   */
  public Equation momentum() {
    Diffusivity viscosity = material.viscosity();
    return Equation.of(null, scheme.advection(null, viscosity, standing))
        .stiff(scheme.diffusion(null, viscosity))
        .stiff(Damping.of(forcing.damping()))
        .explicit(forcing.buoyancy())
        .explicit(forcing.forces())
        .explicit(VorticityConfinement.of(forcing.confinement()))
        .explicit(SourceRates.of(null, forcing.sources()))
        .held(SourceValues.of(null, forcing.sources()));
  }

  /**
   *
   *
   * <pre>{@code
   * dc/dt + u . grad c = div(kappa grad c) + sources
   * }</pre>
   */
  public Equation scalar(String name) {
    Diffusivity diffusivity = material.of(name);
    return Equation.of(name, scheme.advection(name, diffusivity, standing))
        .stiff(scheme.diffusion(name, diffusivity))
        .explicit(BoundaryFlux.of(name, domain))
        .explicit(SourceRates.of(name, forcing.sources()))
        .held(SourceValues.of(name, forcing.sources()));
  }

  /** Whether any term may add to a scalar at a rate. */
  boolean feeds(String name) {
    return !scalar(name).explicit().isEmpty() || !forcing.userTerms().isEmpty();
  }

  /**
   * The longest accurate step for the free bodies in this viscosity. An explicit one has a far
   * lower limit of its own.
   */
  public double viscousStep() {
    return scheme.diffusesImplicitly()
        ? FreeBodyLimits.viscousStep(domain.geometry(), material.molecular())
        : Double.POSITIVE_INFINITY;
  }
}
