package io.solenoid.internal.solid;

import io.solenoid.grid.Grid;
import io.solenoid.internal.shape.Ball;
import io.solenoid.internal.shape.Bounds;
import io.solenoid.internal.shape.Cuboid;
import io.solenoid.internal.shape.Form;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Pose;
import io.solenoid.internal.value.Quantity;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * What decides the motion of a free body, beside the flow and gravity.
 *
 * @param locked the degrees of freedom that keep their starting velocity: 0 to 2 along the axes,
 *     and 3 to 5 about them
 */
public record Freedom(Quantity massRatio, Tether linear, Tether angular, Set<Integer> locked) {
  /** A spring to the starting pose, a damper, and an applied force or torque. */
  public record Tether(Quantity stiffness, Quantity damping, Quantity load) {
    public static final Tether NONE = new Tether(Quantity.ZERO, Quantity.ZERO, Quantity.ZERO);
  }

  /** The pose at time 0. */
  Pose start(Form form, Motion motion) {
    return motion.at(Clock.START);
  }

  /** Whether it adds nothing to that pose that takes a graph. */
  boolean hasKnownStart() {
    return true;
  }

  void check(Grid grid, Form form, Motion motion) {
    if (!motion.acceleration().isZero()
        || motion.quantities().stream().anyMatch(Quantity::variesInTime)) {
      throw new IllegalArgumentException(
          "A free body's velocity, spin, path and angle are those at the start, so they cannot vary"
              + " in time, and it takes no acceleration. Give it a force or a torque.");
    }
    linear.load.requireVector("body's force", grid.dims(), Quantity.Varying.IN_TIME);
    if (grid.dims() == 2) {
      angular.load.requireNumber("body's torque in 2D", Quantity.Varying.IN_TIME);
    } else {
      angular.load.requireVector("body's torque", 3, Quantity.Varying.IN_TIME);
    }
    Bounds bounds =
        form.isFixed() && !(form instanceof Ball || form instanceof Cuboid)
            ? Bounds.of(form, grid.dims())
            : null;
    if (bounds != null
        && IntStream.range(0, grid.dims())
            .anyMatch(
                a ->
                    Double.isFinite(bounds.length(a))
                        && Math.max(-bounds.low().get(a), bounds.high().get(a) - grid.size(a))
                            > grid.spacing(a))) {
      throw new IllegalArgumentException(
          "This free body's mass is measured on the grid, but it has "
              + bounds
              + ", and the domain "
              + Bounds.of(grid)
              + ". Place it inside, and move it with path.");
    }
  }
}
