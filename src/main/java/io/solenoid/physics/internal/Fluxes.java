package io.solenoid.physics.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.Backflow;
import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.ops.Flux;
import io.solenoid.internal.runtime.SharedConstants.FaceValue;
import io.solenoid.internal.solid.Coefficient;
import io.solenoid.internal.solid.ScalarWalls;
import io.solenoid.internal.solid.Strain;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Vectors;
import java.util.List;

/**
 * Explicit finite-volume advection and diffusion. Each method gives {@code start + dt
 * rate(fields)}, since the kernel adds the rate as it finds it.
 *
 * @param coefficient the viscosity or the diffusivity, at this time
 */
public record Fluxes(Instant now, FaceValue scheme, Coefficient coefficient) {
  /** Of a velocity that carries itself. Fluid that enters through an open side comes from rest. */
  public List<Expr> ofVelocity(List<Expr> start, List<Expr> velocity, Expr dt) {
    List<Expr> moved =
        flux(start, velocity, GhostCells.ofVelocity(now.factory(), now.sides()), velocity, dt);
    if (!coefficient.isUniform()) {
      Strain strain = new Strain(now.factory(), now.sides(), velocity);
      Expr viscosity = coefficient.centred(now.factory(), now.geometry());
      moved =
          Vectors.plusTimes(
              moved, Lists.of(now.dims(), a -> strain.acceleration(viscosity, a)), dt);
    }
    return Backflow.apply(
        now.sides(),
        moved,
        velocity,
        (values, outermost, rate) -> values.minus(outermost.times(rate).times(dt)));
  }

  /** Of a scalar, which diffuses through the open share of each face. */
  public Expr ofScalar(String scalar, Expr start, Expr field, List<Expr> velocity, Expr dt) {
    FieldFactory factory = now.factory();
    GhostCells ghosts = GhostCells.of(factory, now.sides(), scalar);
    Expr moved = flux(List.of(start), List.of(field), List.of(ghosts), velocity, dt).get(0);
    boolean uniform = coefficient.isUniform();
    if (coefficient.isZero() || (uniform && now.geometry().solids().isEmpty())) {
      return moved;
    }
    // A uniform diffusivity has acted on whole faces, and the blocked share is taken back. The
    // factors are multiplied in the kernel's order, so that the fluxes cancel exactly at a wall.
    ScalarWalls walls = new ScalarWalls(factory, now.geometry(), scalar);
    List<Expr> fluxes =
        Lists.of(
            now.dims(),
            a -> {
              Expr share = walls.conductingShare(a);
              Expr conducting =
                  uniform
                      ? share.plus(-1)
                      : share.times(coefficient.onFaces(factory, now.geometry(), a));
              return now.cells()
                  .metric()
                  .overDistance(ghosts.pad(field, a, true).difference(a).times(conducting), a);
            });
    Expr rate = Stencils.divergence(now.cells(), fluxes);
    return moved.plus((uniform ? rate.times(coefficient.uniformPart(factory)) : rate).times(dt));
  }

  private List<Expr> flux(
      List<Expr> start, List<Expr> fields, List<GhostCells> ghosts, List<Expr> velocity, Expr dt) {
    return new Flux(
            now.factory(),
            scheme,
            start,
            fields,
            ghosts,
            velocity,
            coefficient.uniformPart(now.factory()),
            dt)
        .build(now.implementation());
  }
}
