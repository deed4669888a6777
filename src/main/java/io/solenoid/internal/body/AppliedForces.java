package io.solenoid.internal.body;

import io.solenoid.internal.Lists;
import io.solenoid.internal.solid.Freedom;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.Vectors;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * What acts on the free bodies beside the fluid and contact: gravity, the given loads, springs and
 * dampers. All are generalised forces about the hinges.
 */
record AppliedForces(FieldFactory factory, FreeBodies bodies, Hinges hinges, Quantity gravity) {
  /** Gravity's pull on these masses. */
  List<Expr> weight(Expr mass, Kinematics now, Clock clock) {
    return hinges.forceAbout(
        Lists.join(
            Vectors.times(FreeBodies.components(factory, gravity.at(clock)), mass),
            Lists.of(bodies.turns(), k -> factory.number(0))),
        now.orientation());
  }

  /**
   * The loads and the springs in a pose, and the dampers.
   *
   * @param velocity about the hinges
   */
  List<Expr> others(Kinematics now, List<Expr> velocity, Clock clock) {
    int dims = factory.dims();
    Supplier<Kinematics> rest = () -> bodies.start(factory);
    return hinges.forceAbout(
        Lists.join(
            tethered(
                bodies.vectors(
                    factory, solid -> FreeBodies.freedom(solid).linear().load().at(clock)),
                Freedom::linear,
                () -> Vectors.minus(now.centre(), rest.get().centre()),
                velocity.subList(0, dims)),
            tethered(
                bodies.axial(
                    factory, solid -> FreeBodies.freedom(solid).angular().load().at(clock)),
                Freedom::angular,
                () -> hinges.turn(now, rest.get().orientation()),
                velocity.subList(dims, velocity.size()))),
        now.orientation());
  }

  private List<Expr> tethered(
      List<Expr> load,
      Function<Freedom, Freedom.Tether> part,
      Supplier<List<Expr>> stretch,
      List<Expr> velocity) {
    List<Expr> damped = Vectors.minus(load, Vectors.times(velocity, damping(part)));
    return bodies.solids.stream()
            .allMatch(solid -> part.apply(FreeBodies.freedom(solid)).stiffness().isZero())
        ? damped
        : Vectors.minus(damped, Vectors.times(stretch.get(), stiffness(part)));
  }

  Expr stiffness(Function<Freedom, Freedom.Tether> part) {
    return bodies.given(factory, freedom -> part.apply(freedom).stiffness());
  }

  Expr damping(Function<Freedom, Freedom.Tether> part) {
    return bodies.given(factory, freedom -> part.apply(freedom).damping());
  }
}
