package io.solenoid.internal.solid;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.shape.Ball;
import io.solenoid.internal.shape.Body;
import io.solenoid.internal.shape.Bounds;
import io.solenoid.internal.shape.Cuboid;
import io.solenoid.internal.shape.Foil;
import io.solenoid.internal.shape.Form;
import io.solenoid.internal.shape.Perimeter;
import io.solenoid.internal.shape.Rod;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Pose;
import io.solenoid.internal.value.Quantity;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What decides the motion of a free body, beside the flow and gravity.
 *
 * @param locked the degrees of freedom that keep their starting velocity: 0 to 2 along the axes,
 *     and 3 to 5 about them
 * @param hinge about which alone it turns, or null
 */
public record Freedom(
    Quantity massRatio, Tether linear, Tether angular, Set<Integer> locked, @Nullable Hinge hinge) {
  /** A spring to the starting pose, a damper, and an applied force or torque. */
  public record Tether(Quantity stiffness, Quantity damping, Quantity load) {
    public static final Tether NONE = new Tether(Quantity.ZERO, Quantity.ZERO, Quantity.ZERO);
  }

  /**
   * A fixed line.
   *
   * @param axis a unit vector, with three components also in 2D
   */
  public record Hinge(Quantity point, List<Double> axis) {
    private boolean isAlong(int index) {
      return Math.abs(axis.get(index)) == 1;
    }
  }

  /** The pose at time 0. */
  Pose start(Form form, Motion motion) {
    return hinge != null && form instanceof Body body
        ? new OnHinge(body, motion, hinge)
        : motion.at(Clock.START);
  }

  /** A body that is displaced by its path, and then turned about its hinge. */
  private record OnHinge(Body body, Motion motion, Hinge hinge) implements Pose {
    private List<Expr> arm(FieldFactory factory) {
      return rotation(factory)
          .apply(
              Lists.of(
                  factory.dims(),
                  a ->
                      body.center(factory, a)
                          .plus(motion.path().component(factory, a))
                          .minus(hinge.point.component(factory, a))));
    }

    @Override
    public Expr displacement(FieldFactory factory, int axis) {
      return hinge
          .point
          .component(factory, axis)
          .plus(arm(factory).get(axis))
          .minus(body.center(factory, axis));
    }

    @Override
    public Rotation rotation(FieldFactory factory) {
      return Rotation.about(
          hinge.axis.stream().map(factory::number).toList(), motion.angle().number(factory));
    }

    @Override
    public Expr velocity(FieldFactory factory, int axis) {
      return Pose.cross(spin(factory), arm(factory), axis);
    }

    @Override
    public List<Expr> spin(FieldFactory factory) {
      return motion.at(Clock.START).spin(factory);
    }
  }

  /** Whether it adds nothing to that pose that takes a graph. */
  boolean hasKnownStart() {
    return hinge == null || hinge.point.isKnown();
  }

  private void checkHinge(Hinge given, Grid grid, Form form, Motion motion) {
    given.point.requireVector("body's hinge", grid.dims());
    refuse(
        !locked.isEmpty(),
        "A hinged body takes no lock, since the hinge leaves it only its rotation. Remove the"
            + " lock.");
    refuse(
        !linear.stiffness.isZero() || !linear.damping.isZero(),
        "A hinged body takes no spring or damper on its centre. Use the torsion spring and the"
            + " torsion damper, which act about the hinge.");
    refuse(
        !motion.velocity().isZero(),
        "A hinged body takes no velocity, since that follows from its spin. Give it a spin.");
    refuse(
        grid.dims() == 2 && given.axis.get(2) != 1, "In 2D a hinge's axis is z. Remove the axis.");
    refuse(
        motion.pivot() != 2 && given.axis.get(motion.pivot()) != 1,
        "A hinged body's angle turns it about the hinge's axis. Give that axis to the hinge"
            + " alone.");
    int extrusion =
        form instanceof Rod rod
            ? rod.axis().index()
            : form instanceof Foil || form instanceof Perimeter ? 2 : -1;
    refuse(
        grid.dims() == 3 && extrusion >= 0 && !given.isAlong(extrusion),
        "This shape runs through the domain, so it can only turn about the axis along which it"
            + " runs. Make that the hinge's axis.");
    if (grid.dims() == 3 && motion.spin().isFixed()) {
      double along =
          IntStream.range(0, 3).mapToDouble(a -> motion.spin().fixed(a) * given.axis.get(a)).sum();
      refuse(
          IntStream.range(0, 3)
              .anyMatch(
                  a ->
                      Math.abs(motion.spin().fixed(a) - along * given.axis.get(a))
                          > 1e-3 * Math.abs(along)),
          "A hinged body can only spin about the hinge's axis. Give it a spin along that axis.");
    }
  }

  private static void refuse(boolean wrong, String message) {
    if (wrong) {
      throw new IllegalArgumentException(message);
    }
  }

  void check(Grid grid, Form form, Motion motion) {
    if (hinge != null) {
      checkHinge(hinge, grid, form, motion);
    }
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
