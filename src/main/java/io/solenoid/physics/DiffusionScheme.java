package io.solenoid.physics;

/** How a time step treats viscosity and the scalars' diffusion. */
public enum DiffusionScheme {
  /**
   * With the advective fluxes, which is the cheapest. It limits dt to about {@code h^2 / (3 nu)} in
   * 2D. Only the finite-volume schemes have it, and it is their default.
   */
  EXPLICIT,

  /**
   * By a linear solve in each stage, which is stable at any dt. It is of second order under the
   * finite-volume schemes, and of first under the semi-Lagrangian ones.
   */
  IMPLICIT
}
