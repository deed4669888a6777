package io.solenoid.internal.body;

import io.solenoid.internal.Lists;
import io.solenoid.internal.solid.Freedom;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.tf.Checks;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Pose;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.Vectors;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The Newton-Euler equations of the free bodies over one step. It predicts their velocity from the
 * last step's acceleration and from contact. The fluid's step then corrects that prediction.
 */
public final class BodyStep {
  /**
   * What the bodies move in.
   *
   * @param wet the share of each that is in a liquid, whose pressure holds the buoyancy. It is null
   *     in smoke, whose pressure does not
   * @param layer see {@link Inertia#withFluid}
   */
  public record Surroundings(Quantity gravity, Clock clock, @Nullable Expr wet, Expr layer) {}

  /** The bodies after the step, and the acceleration that they would have had without contact. */
  public record Result(Kinematics bodies, List<Expr> acceleration) {}

  public final Kinematics start;

  /** The generalised velocity at the step's end, before the fluid's correction. */
  public final List<Expr> predicted;

  private final FieldFactory factory;
  private final FreeBodies bodies;
  private final Inertia inertia;
  private final Surroundings around;
  private final Expr dt;
  private final Expr wet;
  private final Blocks mobility;
  private final Contacts contacts;
  private final List<Expr> contact;

  /** The mean velocity over the step. */
  private final List<Expr> meanVelocity;

  public BodyStep(
      FieldFactory fields,
      Geometry geometry,
      Kinematics start,
      List<Expr> acceleration,
      Surroundings around,
      Quantity length) {
    factory = fields.precise();
    bodies = new FreeBodies(geometry);
    inertia = new Inertia(factory, bodies);
    this.start = start;
    this.around = around;
    dt =
        bodies.solids.stream().allMatch(solid -> FreeBodies.freedom(solid).massRatio().isFixed())
            ? length.number(factory)
            : Checks.failIfNegative(
                inertia.ratio,
                "A mass ratio is negative. Train its logarithm, or bound it, as with softplus.",
                length.number(factory));
    wet = around.wet == null ? factory.number(1) : Fusion.detached(List.of(around.wet)).get(0);
    mobility =
        inertia
            .withFluid(start.orientation(), wet, around.layer, true)
            .inverse(bodies.unlocked(factory));
    contacts = new Contacts(fields, geometry, start.centre(), mobility);
    List<Expr> unhindered = Vectors.plus(start.velocity(), Vectors.times(acceleration, dt));
    List<Expr> impulse = contacts.impulse(unhindered, dt);
    List<Expr> velocity = Vectors.plus(unhindered, mobility.times(impulse));
    // The trapezoidal rule would carry a body that contact stops beyond its gap.
    Expr weight =
        Vectors.dot(impulse, impulse)
            .is(0)
            .select(factory.number(0.5), factory.number(0))
            .discreteChoice();
    int size = velocity.size();
    List<Expr> all =
        Fusion.detached(
            Lists.join(
                Lists.join(impulse, velocity),
                Vectors.plus(
                    velocity, Vectors.times(Vectors.minus(start.velocity(), velocity), weight))));
    contact = all.subList(0, size);
    predicted = all.subList(size, 2 * size);
    meanVelocity = all.subList(2 * size, 3 * size);
  }

  /** As predicted after a fraction of the step. */
  public Kinematics after(double fraction) {
    return start.moved(
        meanVelocity,
        dt.times(fraction),
        Vectors.plus(start.velocity(), Vectors.times(change(), factory.number(fraction))));
  }

  public List<Pose> posesAfter(double fraction) {
    Kinematics then = after(fraction);
    return bodies.poses(unused -> then);
  }

  /** Of the predicted velocity over the step. */
  public List<Expr> change() {
    return Vectors.minus(predicted, start.velocity());
  }

  private boolean inSmoke() {
    return around.wet == null;
  }

  private Blocks mass(List<Expr> orientation) {
    return inertia.displaced(orientation).map(inertia.ratio::times, inertia.ratio::times);
  }

  /**
   * A damper's coefficient times dt. An explicit spring would gain a share {@code (omega dt)^4 / 2}
   * of its energy in each step, so twice that is damped, which also holds a stiff one.
   */
  private Expr damping(Function<Freedom, Freedom.Tether> part, Expr mass) {
    Expr spring =
        bodies.given(factory, freedom -> part.apply(freedom).stiffness()).times(dt.squared());
    return bodies
        .given(factory, freedom -> part.apply(freedom).damping())
        .times(dt)
        .plus(spring.squared().over(mass));
  }

  private Blocks withDampers(Blocks matrix) {
    Expr mass = inertia.ratio.times(inertia.volume);
    return matrix.plusDiagonal(
        damping(Freedom::linear, mass),
        damping(
            Freedom::angular,
            mass.times(inertia.gyrationRadius().squared()).times(1.0 / (factory.dims() - 1))));
  }

  /** How the bodies alone resist a correction of their velocity. */
  public List<Expr> resistance(List<Expr> correction) {
    return withDampers(mass(after(1).orientation())).times(correction);
  }

  /** Roughly the correction that removes a residual. It is 0 where a body is locked. */
  public List<Expr> preconditioned(List<Expr> residual) {
    return withDampers(inertia.withFluid(start.orientation(), wet, around.layer, false))
        .inverse(bodies.unlocked(factory))
        .times(residual);
  }

  /** The kinetic energy at which a correction counts as none. */
  public Expr negligibleEnergy() {
    return inertia
        .volume
        .times(imperceptibleSpeed().times(1e-4).squared())
        .reduce("Sum", 1)
        .diagnostic();
  }

  private Expr imperceptibleSpeed() {
    return dt.apply("Reciprocal").times(1e-12 * bodies.cells.shortestSpacing());
  }

  /** A momentum in every degree of freedom that is far too small to show. */
  public List<Expr> nudge() {
    Expr linear = inertia.volume.times(imperceptibleSpeed());
    return Lists.of(
        predicted.size(),
        k ->
            (k < factory.dims() ? linear : linear.times(inertia.gyrationRadius()))
                .withoutInfluence());
  }

  /** The momentum that the prediction leaves unbalanced, given the fluid's impulse under it. */
  public List<Expr> residual(List<Expr> fluid) {
    List<Expr> gained =
        Vectors.minus(resistance(predicted), mass(start.orientation()).times(start.velocity()));
    return Vectors.minus(
        Vectors.plus(Vectors.plus(fluid, contact), Vectors.times(forces(), dt)), gained);
  }

  /** Smoke meets the bodies in the middle of the step, and a liquid at its start. */
  private List<Expr> forces() {
    int dims = factory.dims();
    Kinematics now = inSmoke() ? after(0.5) : start;
    Kinematics rest = bodies.start(factory);
    Clock clock =
        around.clock.at(
            Quantity.of(
                around.clock.time().number(factory).plus(dt.times(0.5)).reshape(-1).operand()));
    Expr weight = inertia.ratio.plus(inSmoke() ? -1 : 0).times(inertia.volume);
    List<Expr> force =
        Vectors.plus(
            Vectors.times(FreeBodies.components(factory, around.gravity.at(clock)), weight),
            bodies.vectors(factory, solid -> FreeBodies.freedom(solid).linear().load().at(clock)));
    List<Expr> torque =
        bodies.axial(factory, solid -> FreeBodies.freedom(solid).angular().load().at(clock));
    if (dims == 3 && inSmoke()) {
      // The smoke's impulse holds the gyroscopic torque of the fluid that stands for the interior.
      torque =
          Vectors.plus(
              torque,
              Vectors.moment(
                  now.spin(),
                  inertia.displaced(now.orientation()).times(now.velocity()).subList(3, 6)));
    }
    return Lists.join(
        pulled(force, Freedom::linear, () -> Vectors.minus(now.centre(), rest.centre())),
        pulled(torque, Freedom::angular, () -> now.turnFrom(rest.orientation())));
  }

  private List<Expr> pulled(
      List<Expr> load, Function<Freedom, Freedom.Tether> part, Supplier<List<Expr>> stretch) {
    return bodies.solids.stream()
            .allMatch(solid -> part.apply(FreeBodies.freedom(solid)).stiffness().isZero())
        ? load
        : Vectors.minus(
            load,
            Vectors.times(
                stretch.get(), bodies.given(factory, freedom -> part.apply(freedom).stiffness())));
  }

  /**
   * With the corrected velocity. Smoke has seen the predicted poses, so those stay. In a liquid the
   * bodies now move as its particles do.
   */
  public Result finish(List<Expr> correction) {
    List<Expr> velocity = Fusion.detached(Vectors.plus(predicted, correction));
    List<Expr> moving =
        inSmoke()
            ? meanVelocity
            : Fusion.detached(
                Vectors.plus(velocity, mobility.times(contacts.impulse(velocity, dt))));
    List<Expr> change =
        Vectors.minus(Vectors.minus(velocity, start.velocity()), mobility.times(contact));
    return new Result(
        start.moved(moving, dt, velocity), Vectors.times(change, dt.apply("Reciprocal")));
  }
}
