package io.solenoid.geometry;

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
  private final Value velocity;
  private final Value acceleration;
  private final Value spin;

  private Obstacle(Region region, Value velocity, Value acceleration, Value spin) {
    this.acceleration = acceleration;
    this.region = region;
    this.velocity = velocity;
    this.spin = spin;
  }

  /** An obstacle at rest. */
  public static Obstacle of(Region region) {
    return new Obstacle(region, Value.ZERO, Value.ZERO, Value.ZERO);
  }

  /** It moves at this velocity from time 0: a vector, in length a unit of time. */
  public Obstacle withVelocity(Value newVelocity) {
    return new Obstacle(region, newVelocity, acceleration, spin);
  }

  /** Its velocity grows by this in a unit of time. */
  public Obstacle withAcceleration(Value newAcceleration) {
    return new Obstacle(region, velocity, newAcceleration, spin);
  }

  /** Turns about its centre, in radians a unit of time: anticlockwise in 2D, a vector in 3D. */
  public Obstacle withSpin(Value newSpin) {
    if (region instanceof Mask && !newSpin.quantity().isZero()) {
      throw new IllegalArgumentException("A mask has no centre to spin about. Use a shape.");
    }
    return new Obstacle(region, velocity, acceleration, newSpin);
  }

  @Internal
  public Solid solid() {
    return new Solid(
        region.form(), new Motion(velocity.quantity(), acceleration.quantity(), spin.quantity()));
  }
}
