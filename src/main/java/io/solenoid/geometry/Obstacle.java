package io.solenoid.geometry;

import io.solenoid.grid.Axis;
import io.solenoid.grid.Value;
import io.solenoid.internal.Internal;
import io.solenoid.internal.solid.Motion;
import io.solenoid.internal.solid.Solid;

/**
 * A solid region. Immutable. It is made of whole cells, but has a smooth surface under the
 * finite-volume schemes.
 *
 * <p>A shape is where its region says at time 0, and moves and turns from there. A {@link Mask}
 * stays where its array says; its velocity is that of its surface.
 */
public final class Obstacle {
  private final Region region;
  private final Motion motion;

  private Obstacle(Region region, Motion motion) {
    this.region = region;
    this.motion = motion;
  }

  /** An obstacle at rest. */
  public static Obstacle of(Region region) {
    return new Obstacle(region, Motion.NONE);
  }

  /** It moves at this velocity from time 0: a vector, in length a unit of time. */
  public Obstacle withVelocity(Value newVelocity) {
    return new Obstacle(region, motion.withVelocity(newVelocity.quantity()));
  }

  /** Its velocity grows by this in a unit of time. */
  public Obstacle withAcceleration(Value newAcceleration) {
    return new Obstacle(region, motion.withAcceleration(newAcceleration.quantity()));
  }

  /**
   * Turns about its centre, in radians a unit of time: anticlockwise in 2D, a vector in 3D. A
   * {@link Sphere}'s spin may vary in time, or be a control.
   */
  public Obstacle withSpin(Value newSpin) {
    requireCentre(newSpin, "spin about");
    return new Obstacle(region, motion.withSpin(newSpin.quantity()));
  }

  /**
   * It is displaced from its region by this vector, which may vary in time. Its velocity follows.
   */
  public Obstacle withPath(Value displacement) {
    requireCentre(displacement, "move");
    return new Obstacle(region, motion.withPath(displacement.quantity()));
  }

  /**
   * It is turned anticlockwise about z through its centre, by an angle in radians that may vary in
   * time. Its spin follows.
   */
  public Obstacle withAngle(Value angle) {
    return withAngle(Axis.Z, angle);
  }

  /** The same about another axis, in 3D. */
  public Obstacle withAngle(Axis axis, Value angle) {
    requireCentre(angle, "turn about");
    return new Obstacle(region, motion.withAngle(angle.quantity(), axis.index()));
  }

  private void requireCentre(Value value, String purpose) {
    if (region instanceof Mask && !value.quantity().isZero()) {
      throw new IllegalArgumentException("A mask has no centre to " + purpose + ". Use a shape.");
    }
  }

  @Internal
  public Solid solid() {
    return new Solid(region.form(), motion);
  }
}
