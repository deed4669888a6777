package io.solenoid.internal.shape;

import io.solenoid.grid.Grid;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Quantity;
import java.util.List;

/**
 * How a body's shape changes with the time. Its coordinates are those in which its region was
 * given.
 */
public sealed interface Deformation permits Displacement, MovingCorners {
  /**
   * The deformed body at some points: their signed distance from it, and its velocity, which is
   * continued beyond its surface.
   */
  record Sample(Expr distance, List<Expr> velocity) {}

  /**
   * Samples the body in a window, in float64.
   *
   * @param shift by which the window is moved, to follow the body
   */
  Sample sample(Body rest, Window window, List<Expr> shift, Clock clock);

  /** The values that vary in time. */
  List<Quantity> quantities();

  /** Throws if it does not fit the grid. */
  void check(Grid grid);
}
