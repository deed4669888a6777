package io.solenoid.grid;

/** One side of the domain. */
public enum Side {
  X_LOW(Axis.X, false),
  X_HIGH(Axis.X, true),
  Y_LOW(Axis.Y, false),
  Y_HIGH(Axis.Y, true),
  Z_LOW(Axis.Z, false),
  Z_HIGH(Axis.Z, true);

  private final Axis axis;
  private final boolean high;

  Side(Axis axis, boolean high) {
    this.axis = axis;
    this.high = high;
  }

  /** The side at the origin's end of an axis (0 for x), or at the far end. */
  public static Side of(int axis, boolean high) {
    return values()[2 * axis + (high ? 1 : 0)];
  }

  /** The axis that crosses it. */
  public Axis axis() {
    return axis;
  }

  /** Whether it lies at the far end of its axis, and not at the origin. */
  public boolean isHigh() {
    return high;
  }

  /** As a scene writes it, such as {@code x-}. */
  @Override
  public String toString() {
    return "xyz".charAt(axis.index()) + (high ? "+" : "-");
  }
}
