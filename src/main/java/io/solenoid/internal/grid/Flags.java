package io.solenoid.internal.grid;

import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;

/**
 * Reads the mask of solid, fluid and air cells. It has a ghost cell on each side of each axis,
 * which on a periodic axis repeats the far side.
 */
public record Flags(Expr mask, int dims) {
  /** The fluid cells, without the border. */
  public Expr fluid() {
    return inner(-1).is(SharedConstants.FLUID);
  }

  /** The faces across an axis that have no solid cell on either side. */
  public Expr open(int axis) {
    Expr solid = inner(axis).is(SharedConstants.SOLID);
    return solid.lower(axis).or(solid.upper(axis)).not();
  }

  /** The mask without its border, except along one axis. */
  public Expr inner(int keptAxis) {
    Expr cells = mask;
    for (int axis = 0; axis < dims; axis++) {
      cells = axis == keptAxis ? cells : cells.trimmed(axis, 1, 1);
    }
    return cells;
  }
}
