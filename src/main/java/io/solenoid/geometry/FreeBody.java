package io.solenoid.geometry;

import io.solenoid.grid.Axis;
import io.solenoid.grid.Value;
import io.solenoid.internal.solid.Freedom;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The mechanics of an obstacle that the flow moves. Immutable. Its density is uniform. As for a
 * load, forces, torques, stiffnesses and dampings are over the fluid's density.
 *
 * <pre>{@code
 * Obstacle.of(Sphere.at(2, 1).radius(0.2))
 *     .free(FreeBody.of(Value.of(2)).withSpring(Value.of(5), Value.ZERO).lockedAlong(Axis.X));
 * }</pre>
 */
public final class FreeBody {
  final Freedom freedom;

  private FreeBody(Freedom freedom) {
    this.freedom = freedom;
  }

  /** With this ratio of its density to the fluid's. */
  public static FreeBody of(Value massRatio) {
    if (massRatio.quantity().requireNotNegative("mass ratio").isZero()) {
      throw new IllegalArgumentException(
          "The mass ratio must be more than 0. Try 0.1 for a very light body.");
    }
    return new FreeBody(
        new Freedom(
            massRatio.quantity(), Freedom.Tether.NONE, Freedom.Tether.NONE, Set.of(), null));
  }

  /**
   * A spring pulls its centre of mass back to where it starts, and a damper resists its velocity.
   */
  public FreeBody withSpring(Value stiffness, Value damping) {
    return with(sprung(freedom.linear(), stiffness, damping), freedom.angular());
  }

  /** The same for its rotation, by the angle in radians. */
  public FreeBody withTorsionSpring(Value stiffness, Value damping) {
    return with(freedom.linear(), sprung(freedom.angular(), stiffness, damping));
  }

  /** A force on its centre of mass. It may vary in time, or hold controls. */
  public FreeBody withForce(Value force) {
    return with(loaded(freedom.linear(), force), freedom.angular());
  }

  /** A torque: anticlockwise in 2D, a vector in 3D. It may vary in time, or hold controls. */
  public FreeBody withTorque(Value torque) {
    return with(freedom.linear(), loaded(freedom.angular(), torque));
  }

  /** Along these axes it keeps the velocity that it starts with. */
  public FreeBody lockedAlong(Axis... axes) {
    return locked(0, axes);
  }

  /** About these axes it keeps the spin that it starts with. In 2D it turns about z alone. */
  public FreeBody lockedAbout(Axis... axes) {
    return locked(3, axes);
  }

  /**
   * It only turns, about z through this fixed point, which may lie outside it. The torsion spring,
   * its damper and the obstacle's angle and spin then refer to the hinge. It takes no other spring,
   * no lock and no velocity.
   */
  public FreeBody hingedAt(Value point) {
    return hingedAt(point, Axis.Z);
  }

  /** The same about another axis, in 3D. */
  public FreeBody hingedAt(Value point, Axis axis) {
    return hingedAt(point, axis == Axis.X ? 1 : 0, axis == Axis.Y ? 1 : 0, axis == Axis.Z ? 1 : 0);
  }

  /** The same about any direction, of any length. */
  public FreeBody hingedAt(Value point, double x, double y, double z) {
    double length = Math.hypot(Math.hypot(x, y), z);
    if (!(length > 0 && Double.isFinite(length))) {
      throw new IllegalArgumentException("A hinge's axis needs a direction, such as [0, 0, 1].");
    }
    Freedom.Hinge hinge =
        new Freedom.Hinge(point.quantity(), List.of(x / length, y / length, z / length));
    return new FreeBody(
        new Freedom(
            freedom.massRatio(), freedom.linear(), freedom.angular(), freedom.locked(), hinge));
  }

  private static Freedom.Tether sprung(Freedom.Tether tether, Value stiffness, Value damping) {
    return new Freedom.Tether(
        stiffness.quantity().requireNotNegative("spring's stiffness"),
        damping.quantity().requireNotNegative("damper's coefficient"),
        tether.load());
  }

  private static Freedom.Tether loaded(Freedom.Tether tether, Value load) {
    return new Freedom.Tether(tether.stiffness(), tether.damping(), load.quantity());
  }

  private FreeBody with(Freedom.Tether linear, Freedom.Tether angular) {
    return new FreeBody(
        new Freedom(freedom.massRatio(), linear, angular, freedom.locked(), freedom.hinge()));
  }

  private FreeBody locked(int first, Axis... axes) {
    Set<Integer> locked = new HashSet<>(freedom.locked());
    Arrays.stream(axes).forEach(axis -> locked.add(first + axis.index()));
    return new FreeBody(
        new Freedom(
            freedom.massRatio(),
            freedom.linear(),
            freedom.angular(),
            Set.copyOf(locked),
            freedom.hinge()));
  }
}
