package io.solenoid.geometry;

import io.solenoid.grid.Axis;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.internal.Internal;
import io.solenoid.internal.shape.Displacement;
import io.solenoid.internal.solid.Freedom;
import io.solenoid.internal.solid.Motion;
import io.solenoid.internal.solid.Solid;
import io.solenoid.internal.solid.SurfaceConditions;
import io.solenoid.internal.value.Quantity;
import org.jspecify.annotations.Nullable;

/**
 * A solid region. Immutable. It has a smooth surface under the finite-volume schemes, among free
 * bodies and in a liquid, and is otherwise made of whole cells.
 *
 * <p>A shape is where its region says at time 0, and moves and turns from there. A {@link Mask}
 * stays where its array says; its velocity is that of its surface.
 */
public final class Obstacle {
  private final Region region;
  private final Motion motion;
  private final SurfaceConditions surface;
  private final @Nullable Freedom freedom;

  private Obstacle(
      Region region, Motion motion, SurfaceConditions surface, @Nullable Freedom freedom) {
    this.freedom = freedom;
    this.surface = surface;
    this.region = region;
    this.motion = motion;
  }

  /** An obstacle at rest. */
  public static Obstacle of(Region region) {
    return new Obstacle(
        region,
        region.deformation == null ? Motion.NONE : Motion.NONE.withDeformation(region.deformation),
        SurfaceConditions.PLAIN,
        null);
  }

  /** It moves at this velocity from time 0: a vector, in length a unit of time. */
  public Obstacle withVelocity(Value newVelocity) {
    return new Obstacle(region, motion.withVelocity(newVelocity.quantity()), surface, freedom);
  }

  /** Its velocity grows by this in a unit of time. */
  public Obstacle withAcceleration(Value newAcceleration) {
    return new Obstacle(
        region, motion.withAcceleration(newAcceleration.quantity()), surface, freedom);
  }

  /**
   * Turns about its centre, in radians a unit of time: anticlockwise in 2D, a vector in 3D. A
   * {@link Sphere}'s spin may vary in time, or be a control.
   */
  public Obstacle withSpin(Value newSpin) {
    requireCentre(newSpin, "spin about");
    return new Obstacle(region, motion.withSpin(newSpin.quantity()), surface, freedom);
  }

  /**
   * It is displaced from its region by this vector, which may vary in time. Its velocity follows.
   */
  public Obstacle withPath(Value displacement) {
    requireCentre(displacement, "move");
    return new Obstacle(region, motion.withPath(displacement.quantity()), surface, freedom);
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
    return new Obstacle(region, motion.withAngle(angle.quantity(), axis.index()), surface, freedom);
  }

  /**
   * Its point that rests at x, y and z is displaced by this vector of the place and the time,
   * before the obstacle is turned and moved. Its velocity follows, and gradients reach every
   * operand of the formulas. A {@link #free} body swims. It must not fold, and works in smoke only.
   */
  public Obstacle withDeformation(Value displacement) {
    requireCentre(displacement, "deform about");
    if (displacement.quantity().isZero()) {
      return this;
    }
    if (region.deformation != null) {
      throw new IllegalArgumentException(
          "A polygon whose points vary cannot have a deformation too. Keep one of the two.");
    }
    return new Obstacle(
        region,
        motion.withDeformation(new Displacement(displacement.quantity())),
        surface,
        freedom);
  }

  /**
   * Holds a scalar at this value on its surface, such as a temperature. It is otherwise insulated.
   */
  public Obstacle with(Scalar scalar, Value value) {
    return with(scalar.toString(), value);
  }

  /** The same for a scalar of any name. The value may vary in space and time. */
  public Obstacle with(String scalar, Value value) {
    return new Obstacle(
        region,
        motion,
        surface.with(
            scalar,
            value
                .quantity()
                .requireNumber("obstacle's " + scalar, Quantity.Varying.IN_SPACE_AND_TIME)),
        freedom);
  }

  /**
   * Adds a jet. It moves and turns with the obstacle, but keeps its direction on a {@link Sphere}.
   */
  public Obstacle withJet(Jet jet) {
    requireCentre(Value.of(1), "blow from");
    return new Obstacle(region, motion, surface.withJet(jet.nozzle), freedom);
  }

  /**
   * The flow, gravity and contact move it. Its velocity, spin, path and angle then give its start,
   * and its pose is a part of the state.
   */
  public Obstacle free(FreeBody mechanics) {
    requireCentre(Value.of(1), "move");
    return new Obstacle(region, motion, surface, mechanics.freedom);
  }

  private void requireCentre(Value value, String purpose) {
    if (region instanceof Mask && !value.quantity().isZero()) {
      throw new IllegalArgumentException("A mask has no centre to " + purpose + ". Use a shape.");
    }
  }

  @Internal
  public Solid solid() {
    return new Solid(region.restingForm(), motion, surface, freedom);
  }
}
