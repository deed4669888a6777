package io.solenoid.geometry;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Expr;
import io.solenoid.internal.Internal;

/** A part of space. A cell belongs to it if the cell's centre does. Immutable. */
public abstract sealed class Region permits Body, Mask {
  Region() {}

  /** Whether it is known without running a graph. */
  @Internal
  public abstract boolean isFixed();

  /** Throws if it does not fit the grid. */
  @Internal
  public abstract void check(Grid grid);

  /** Which of the points, one a cell, lie inside. Broadcasts against a field. */
  @Internal
  public abstract Expr contains(Points points);
}
