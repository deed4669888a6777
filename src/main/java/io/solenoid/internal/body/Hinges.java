package io.solenoid.internal.body;

import io.solenoid.internal.Lists;
import io.solenoid.internal.solid.Freedom;
import io.solenoid.internal.solid.Solid;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Pose;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.Vectors;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;

/**
 * The bodies' hinges. The equations of a hinged body are written about its hinge, whose velocity is
 * 0, and those of any other about its centre of mass. The place of a hinged body follows from its
 * orientation, so it cannot drift.
 */
final class Hinges {
  private final FieldFactory factory;
  private final FreeBodies bodies;
  private final int dims;

  Hinges(FieldFactory outer, FreeBodies bodies) {
    factory = outer.precise();
    this.bodies = bodies;
    dims = factory.dims();
  }

  static boolean has(Solid solid) {
    return FreeBodies.freedom(solid).hinge() != null;
  }

  boolean any() {
    return bodies.solids.stream().anyMatch(Hinges::has);
  }

  private Expr isHinged() {
    return bodies.table(factory, solid -> has(solid) ? 1 : 0).is(1);
  }

  private List<Expr> either(List<Expr> hinged, List<Expr> free) {
    Expr which = isHinged();
    return Lists.of(free.size(), k -> which.select(hinged.get(k), free.get(k)));
  }

  private List<Expr> zeros(int size) {
    return Collections.nCopies(size, factory.number(0));
  }

  private List<Expr> given(Function<Freedom.Hinge, Quantity> part) {
    return bodies.vectors(
        factory,
        solid -> {
          Freedom.Hinge hinge = FreeBodies.freedom(solid).hinge();
          return hinge == null ? Quantity.ZERO : part.apply(hinge);
        });
  }

  List<Expr> point() {
    return given(Freedom.Hinge::point);
  }

  /** The unit vector about which each body's starting angle turns it: in 3D, its hinge's axis. */
  List<Expr> axis() {
    return Lists.of(
        3,
        a ->
            bodies.table(
                factory,
                solid -> {
                  Freedom.Hinge hinge = FreeBodies.freedom(solid).hinge();
                  return hinge != null ? hinge.axis().get(a) : solid.motion().pivot() == a ? 1 : 0;
                }));
  }

  /** From the hinge to the centre of mass at an angle of 0; 0 without a hinge. */
  private List<Expr> restingArm() {
    return either(
        Vectors.minus(
            Vectors.plus(bodies.places(factory), bodies.shapes(factory).offset()), point()),
        zeros(dims));
  }

  /** The same in an orientation. */
  List<Expr> arm(List<Expr> orientation) {
    return any() ? Pose.Rotation.of(orientation).apply(restingArm()) : zeros(dims);
  }

  /** The square of the centre of mass's distance from the hinge's axis. */
  Expr squaredArm() {
    if (!any()) {
      return factory.number(0);
    }
    List<Expr> arm = restingArm();
    Expr all = Vectors.dot(arm, arm);
    return dims == 2 ? all : all.minus(Vectors.dot(arm, axis()).squared()).max(factory.number(0));
  }

  /** A body's mean squared distance from its centre of mass; if hinged, across the axis only. */
  Expr squaredSpread() {
    List<Expr> spread = bodies.shapes(factory).spread();
    Expr all = Expr.sum(Lists.of(dims, a -> spread.get(a * dims + a)));
    if (dims == 2 || !any()) {
      return all;
    }
    List<Expr> axis = axis();
    Expr along =
        Vectors.dot(axis, Lists.of(3, a -> Vectors.dot(spread.subList(3 * a, 3 * a + 3), axis)));
    return all.minus(along.onlyWhere(isHinged()));
  }

  /** The square of the radius of gyration, about the hinge if there is one. */
  Expr squaredRadius() {
    return squaredSpread().plus(squaredArm());
  }

  /** The part of a spin that the hinges allow. */
  private List<Expr> allowed(List<Expr> spin) {
    return dims == 2 ? spin : either(Vectors.times(axis(), Vectors.dot(axis(), spin)), spin);
  }

  /** A generalised velocity of the centres of mass, as one about the hinges. */
  List<Expr> velocityAbout(List<Expr> velocity) {
    return any()
        ? Lists.join(
            either(zeros(dims), velocity.subList(0, dims)),
            allowed(velocity.subList(dims, velocity.size())))
        : velocity;
  }

  /** The inverse of {@link #velocityAbout}. */
  List<Expr> velocityOfCentres(List<Expr> velocity, List<Expr> orientation) {
    if (!any()) {
      return velocity;
    }
    List<Expr> spin = velocity.subList(dims, velocity.size());
    List<Expr> arm = arm(orientation);
    return Lists.join(
        Lists.of(dims, a -> velocity.get(a).plus(Pose.cross(Vectors.inSpace(spin), arm, a))), spin);
  }

  /** An impulse about the hinges, without the part that those take up. */
  List<Expr> borne(List<Expr> impulse) {
    return velocityAbout(impulse);
  }

  /** A force on the centres of mass and a torque about them, as they act about the hinges. */
  List<Expr> forceAbout(List<Expr> force, List<Expr> orientation) {
    List<Expr> linear = force.subList(0, dims);
    return any()
        ? Lists.join(
            either(zeros(dims), linear),
            Vectors.plus(
                force.subList(dims, force.size()), Vectors.moment(arm(orientation), linear)))
        : force;
  }

  /** A mass matrix about the hinges, by the parallel-axis theorem. */
  Blocks massAbout(Blocks mass, List<Expr> orientation) {
    return any() ? mass.shifted(arm(orientation)) : mass;
  }

  /** The inverse of such a matrix on the degrees of freedom that locks and hinges leave. */
  Blocks inverse(Blocks mass) {
    Blocks free = mass.inverse(bodies.unlocked(factory));
    if (dims == 2 || !any()) {
      return free;
    }
    List<Expr> axis = axis();
    Expr inertia = Vectors.dot(axis, Lists.of(3, a -> Vectors.dot(mass.rotation().get(a), axis)));
    return new Blocks(
        free.translation(),
        Lists.of(
            3,
            a -> either(Vectors.times(axis, axis.get(a).over(inertia)), free.rotation().get(a))));
  }

  /** The bodies on their hinges, from their orientation and a velocity about those. */
  Kinematics placed(Kinematics bodies) {
    if (!any()) {
      return bodies;
    }
    List<Expr> orientation =
        dims == 2
            ? bodies.orientation()
            : Lists.join(
                bodies.orientation().subList(0, 1), allowed(bodies.orientation().subList(1, 4)));
    return new Kinematics(
        either(Vectors.plus(point(), arm(orientation)), bodies.centre()),
        orientation,
        velocityOfCentres(bodies.velocity(), orientation));
  }

  /** As {@link Kinematics#turnFrom}. About a hinge in 3D it reaches a whole turn each way. */
  List<Expr> turn(Kinematics now, List<Expr> from) {
    List<Expr> shortest = now.turnFrom(from);
    if (dims == 2 || !any()) {
      return shortest;
    }
    List<Expr> between = now.relativeTo(from);
    Expr real = isHinged().select(between.get(0), factory.number(1));
    Expr half = Vectors.dot(between.subList(1, 4), axis()).apply("Atan2", real);
    return either(Vectors.times(axis(), half.times(2)), shortest);
  }
}
