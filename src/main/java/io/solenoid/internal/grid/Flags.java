package io.solenoid.internal.grid;

import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;

/**
 * Reads the mask of solid, fluid and air cells. It has a ghost cell on each side of each axis,
 * which on a periodic axis repeats the far side, and beyond an open face is an outlet.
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

  /**
   * A component of a pressure's gradient on the stored faces, as the projection applies it. The
   * pressure is 0 on an outlet's face, and in the ghost cells beyond the other faces of the sides.
   * Blocked faces are not masked.
   */
  public Expr pressureGradient(Lattice cells, Expr pressure, int axis) {
    return timesAtOutlets(Stencils.gradient(cells, pressure, axis), axis, 2);
  }

  /** Values on the faces across an axis, with those of outlets multiplied by a factor. */
  public Expr timesAtOutlets(Expr faces, int axis, double factor) {
    Expr outlet = inner(axis).is(SharedConstants.OUTLET);
    return outlet.lower(axis).or(outlet.upper(axis)).select(faces.times(factor), faces);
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
