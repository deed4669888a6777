package io.solenoid.geometry;

import io.solenoid.grid.Value;
import io.solenoid.internal.shape.Cuboid;
import io.solenoid.internal.value.Quantity;

/** A box with its edges along the axes: {@code Box.between(Value.of(0, 0), Value.of(4, 2))}. */
public final class Box extends Region {
  private Box(Quantity min, Quantity max) {
    super(new Cuboid(min, max));
  }

  /** The box from its lowest corner to its highest. */
  public static Box between(Value min, Value max) {
    Quantity low = min.quantity();
    Quantity high = max.quantity();
    for (int axis = 0; axis < 3 && low.isFixed() && high.isFixed(); axis++) {
      if (low.fixed(axis) > high.fixed(axis)) {
        throw new IllegalArgumentException(
            "The box's min %s lies above its max %s. Swap them.".formatted(min, max));
      }
    }
    return new Box(low, high);
  }
}
