package io.solenoid.smoke.internal;

import io.solenoid.grid.Boundary;
import io.solenoid.internal.Lists;
import io.solenoid.internal.solid.ImmersedBoundary;
import io.solenoid.internal.tf.Checks;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Vectors;
import io.solenoid.physics.internal.Instant;
import java.util.List;

/** An incompressible fluid without an outlet leaves no room for obstacles that swell or shrink. */
final class VolumeCheck {
  /**
   * The share of a deformation's motion that may be a change of volume. The pressure solve spreads
   * that much over the whole fluid.
   */
  private static final double TOLERATED = 0.25;

  private VolumeCheck() {}

  /** The same dt, in a run that fails if they do. */
  static Expr checked(Instant now, Expr dt) {
    ImmersedBoundary obstacles = now.geometry().immersed();
    if (!obstacles.deforms() || now.sides().all().anyMatch(side -> side.has(Boundary.Type.OPEN))) {
      return dt;
    }
    List<Expr> velocity =
        Lists.of(now.dims(), a -> obstacles.deformationVelocity(now.factory(), a, a).midpoints(a));
    List<Expr> normal =
        Lists.of(
            now.dims(),
            a -> now.cells().metric().divergence(obstacles.aperture(now.factory(), a), a));
    Expr net = Vectors.dot(velocity, normal).reduce("Sum", now.dims()).abs();
    Expr gross =
        Vectors.dot(velocity, velocity)
            .times(Vectors.dot(normal, normal))
            .sqrt()
            .reduce("Sum", now.dims());
    // A deformation that rests has a velocity of rounding errors.
    Expr noise =
        Vectors.dot(normal, normal)
            .sqrt()
            .reduce("Sum", now.dims())
            .times(1e-6 * now.cells().shortestSpacing());
    return Checks.failIfNegative(
        gross.times(TOLERATED).minus(net).times(dt.abs()).plus(noise),
        "An obstacle's deformation changes its volume, but the fluid has no way out. Open a side,"
            + " or give a deformation that keeps the volume.",
        dt);
  }
}
