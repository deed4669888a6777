package io.solenoid.grid;

import io.solenoid.internal.Internal;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.SideValues;
import java.util.Map;

/** What lies beyond one side of the domain. Immutable. */
public final class Boundary {
  /** The kinds of side, as scenes name them. */
  public enum Type {
    WALL,
    SLIP,
    OPEN,
    PERIODIC,
    INFLOW
  }

  private final Type type;
  private final SideValues values;

  private Boundary(Type type, SideValues values) {
    this.type = type;
    this.values = values;
  }

  private static Boundary of(Type type, Value velocity) {
    return new Boundary(type, new SideValues(velocity.quantity(), false, false, Map.of()));
  }

  /** A wall at rest. A viscous fluid sticks to it. */
  public static Boundary wall() {
    return wall(Value.ZERO);
  }

  /** A wall that slides along itself. It drags the fluid only if that is viscous. */
  public static Boundary wall(Value velocity) {
    return of(Type.WALL, velocity);
  }

  /** A wall without friction. */
  public static Boundary slip() {
    return of(Type.SLIP, Value.ZERO);
  }

  /** Fluid passes freely. The pressure is 0 in the cells just outside. */
  public static Boundary open() {
    return of(Type.OPEN, Value.ZERO);
  }

  /** Joined to the opposite side, which must be periodic too. */
  public static Boundary periodic() {
    return of(Type.PERIODIC, Value.ZERO);
  }

  /**
   * Fluid enters with this mean velocity. Its scalars are the ambient ones, or 0, unless given.
   * Where the velocity points outward, they leave with the fluid. The velocity may vary in time,
   * and its component across the side also in space.
   */
  public static Boundary inflow(Value velocity) {
    return of(Type.INFLOW, velocity);
  }

  /** An inflow at right angles to its side, whatever the number of dimensions. */
  static Boundary straightInflow(Value speed) {
    return new Boundary(
        Type.INFLOW,
        new SideValues(
            speed.quantity().requireNumber("inflow speed", Quantity.Varying.IN_SPACE_AND_TIME),
            true,
            false,
            Map.of()));
  }

  /** This inflow with the same mean, falling to 0 at each side that is not periodic. */
  public Boundary parabolic() {
    if (type != Type.INFLOW) {
      throw new IllegalArgumentException("Only an inflow has a profile.");
    }
    return new Boundary(type, values.withParabolicProfile());
  }

  /** Fixes a scalar on this wall, or in this inflow. Walls are otherwise insulated. */
  public Boundary with(Scalar scalar, Value value) {
    if (type == Type.OPEN || type == Type.PERIODIC) {
      throw new IllegalArgumentException("Only a wall or an inflow can fix the " + scalar + ".");
    }
    return new Boundary(
        type,
        values.with(
            scalar.toString(),
            value.quantity().requireNumber(scalar + " of a side", Quantity.Varying.IN_TIME)));
  }

  /** Which kind of side it is. */
  public Type type() {
    return type;
  }

  @Internal
  public SideValues values() {
    return values;
  }
}
