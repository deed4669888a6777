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
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The Newton-Euler equations of the free bodies over one step. It predicts their velocity from the
 * applied forces, from contact and from the fluid's force in the last step. The fluid's step then
 * corrects that prediction.
 *
 * <p>A body drifts for half the step, takes its impulses there, and drifts on. For a spring that is
 * the implicit midpoint rule, which keeps the energy at any dt. A damper shifts the weights of the
 * two drifts so that the velocity decays by its exact factor.
 *
 * <p>Vectors in its interface belong to the centres of mass, and all others to the {@link Hinges}.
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

  /** At the step's end, if a deformation has changed it. */
  private final Inertia finalInertia;

  /**
   * The generalised velocity at which the axes of deforming bodies turn against their spin; or
   * none.
   */
  private final List<Expr> counterSpin;

  private final Surroundings around;
  private final Expr dt;
  private final Expr wet;
  private final Hinges hinges;
  private final AppliedForces applied;
  private final Contacts contacts;

  /** The velocity at the start, and as predicted at the end. */
  private final List<Expr> first;

  private final List<Expr> last;

  /** For each degree of freedom, the share of the step that is taken at the first velocity. */
  private final List<Expr> lead;

  /** What springs and dampers add to the mass and to the inertia, as they are implicit. */
  private final List<Expr> tethers;

  /** The mass with the least that the fluid adds, and the inverse of that with the tethers. */
  private final Blocks leastMass;

  private final Blocks mobility;

  /** The bodies where the applied forces act, and those forces but for the weight. */
  private final Kinematics middle;

  private final List<Expr> forces;
  private final List<Expr> contact;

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
    hinges = new Hinges(factory, bodies);
    applied = new AppliedForces(factory, bodies, hinges, around.gravity);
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
    first = hinges.velocityAbout(start.velocity());
    finalInertia = bodies.deform() ? new Inertia(factory, bodies.shapedAt(clockAfter(1))) : inertia;
    counterSpin =
        !bodies.deform()
            ? List.of()
            : Lists.join(
                Collections.nCopies(factory.dims(), factory.number(0)),
                bodies
                    .shapedAt(clockAfter(0.5))
                    .deformationSpin(
                        factory,
                        start.moved(Vectors.times(first, dt.times(0.5)), first).orientation()));
    leastMass = massWithFluid(true);

    // A liquid's particles move at their final velocity, and so does what the liquid carries.
    Expr half =
        inSmoke()
            ? factory.number(0.5)
            : sinking().over(inertia.ratio.max(factory.number(1e-30))).times(0.5);
    Expr turning = bodies.turningAxes(factory).max(factory.number(1));
    Expr inverseInertia = hinges.inverse(leastMass).angularTrace().over(turning);
    Blocks most = massWithFluid(false);
    Tether linear =
        Tether.of(
            applied,
            Freedom::linear,
            dt,
            leastMass.translation().get(0).reciprocal(),
            most.translation().get(0).over(leastMass.translation().get(0)).plus(-1));
    Tether angular =
        Tether.of(
            applied,
            Freedom::angular,
            dt,
            inverseInertia,
            most.angularTrace().over(leastMass.angularTrace()).plus(-1));
    List<Tether> each = Lists.of(first.size(), k -> k < factory.dims() ? linear : angular);
    lead = each.stream().map(tether -> tether.firstShare().times(half).times(2)).toList();
    tethers = List.of(linear.mass(), angular.mass());
    mobility = hinges.inverse(withTethers(leastMass));
    middle = moved(Vectors.times(first, half.times(dt)), first);
    forces =
        Vectors.minus(
            applied.others(middle, first, clockAfter(0.5)),
            Vectors.products(first, each.stream().map(Tether::stabiliser).toList()));

    List<Expr> push = Vectors.plus(foreseen(middle, forces, 0.5), fluidForce(acceleration));
    List<Expr> unhindered = Vectors.plus(first, mobility.times(Vectors.times(push, dt)));
    Kinematics ahead = moved(Vectors.times(Vectors.products(first, lead), dt), first);
    contacts =
        new Contacts(
            fields,
            geometry,
            hinges,
            new Contacts.Bodies(
                clockAfter(0.5).with(bodies.poses(unused -> ahead)),
                ahead,
                lead.get(0).negated().plus(0.5).times(dt),
                speed(first)
                    .plus(
                        speed(Vectors.minus(unhindered, first))
                            .over(dt)
                            .times(bodies.cells.longestSpacing())
                            .sqrt()),
                mobility),
            dt,
            Expr.sum(unhindered).plus(start.centre().get(0)).zeros());
    contact = hinges.borne(contacts.impulse(unhindered));
    last =
        Fusion.detached(
            Vectors.plusTimes(
                Vectors.plus(unhindered, mobility.times(contact)),
                Vectors.minus(first, unhindered),
                viscousShare().onlyWhere(Vectors.dot(contact, contact).is(0).discreteChoice())));
    predicted = hinges.velocityOfCentres(last, seen().orientation());
  }

  /** Roughly that of a body's surface. */
  private Expr speed(List<Expr> velocity) {
    List<Expr> linear = velocity.subList(0, factory.dims());
    List<Expr> spin = velocity.subList(factory.dims(), velocity.size());
    return Vectors.dot(linear, linear)
        .plus(Vectors.dot(spin, spin).times(hinges.squaredRadius()))
        .plus(1e-200)
        .sqrt();
  }

  /**
   * The share of the last acceleration that the prediction leaves out. Where viscosity would stop a
   * body within a step, that acceleration does not last, and carrying it on would make the body
   * swing.
   */
  private Expr viscousShare() {
    if (!inSmoke()) {
      return factory.number(0);
    }
    Expr ratio = inertia.dragged(around.layer).over(inertia.ratio.plus(1)).squared();
    return ratio.over(ratio.plus(1));
  }

  private Blocks withTethers(Blocks mass) {
    return mass.plusDiagonal(tethers.get(0), tethers.get(1));
  }

  private Blocks massWithFluid(boolean least) {
    return hinges.massAbout(
        inertia.withFluid(start.orientation(), wet, around.layer, least), start.orientation());
  }

  private Blocks mass(Inertia shape, List<Expr> orientation) {
    return hinges.massAbout(
        shape.displaced(orientation).map(inertia.ratio::times, inertia.ratio::times), orientation);
  }

  private boolean inSmoke() {
    return around.wet == null;
  }

  /** The mass ratio less what the fluid carries, and at least 0. */
  private Expr sinking() {
    return inertia.ratio.minus(wet).max(factory.number(0));
  }

  private Clock clockAfter(double fraction) {
    return around.clock.at(
        Quantity.of(
            around.clock.time().number(factory).plus(dt.times(fraction)).reshape(-1).operand()));
  }

  /** The forces that the prediction takes anew in each step. What buoyancy adds is the fluid's. */
  private List<Expr> foreseen(Kinematics now, List<Expr> others, double fraction) {
    return Vectors.plus(
        others, applied.weight(sinking().times(inertia.volume), now, clockAfter(fraction)));
  }

  /**
   * The part of the last acceleration that the foreseen forces do not explain. A state that has
   * taken no step knows of none.
   */
  private List<Expr> fluidForce(List<Expr> acceleration) {
    Expr fresh =
        Vectors.dot(acceleration, acceleration)
            .is(0)
            .and(around.clock.time().number(factory).is(0));
    return Vectors.minus(
            leastMass.times(hinges.velocityAbout(acceleration)),
            foreseen(start, applied.others(start, first, clockAfter(0)), 0))
        .stream()
        .map(part -> part.onlyWhere(fresh.not()))
        .toList();
  }

  private Kinematics moved(List<Expr> way, List<Expr> velocity) {
    return hinges.placed(start.moved(way, velocity));
  }

  /** After a fraction of a step in which the velocity goes from the first to this one. */
  private Kinematics moved(double fraction, List<Expr> end, List<Expr> velocity) {
    List<Expr> change = Vectors.times(Vectors.minus(end, first), factory.number(fraction));
    List<Expr> mean = Vectors.minus(Vectors.plus(first, change), Vectors.products(change, lead));
    return moved(Vectors.times(Vectors.minus(mean, counterSpin), dt.times(fraction)), velocity);
  }

  /** As predicted after a fraction of the step. */
  public Kinematics after(double fraction) {
    return moved(
        fraction,
        last,
        Vectors.plusTimes(first, Vectors.minus(last, first), factory.number(fraction)));
  }

  /** Where the fluid meets the bodies: smoke at the step's end, and a liquid at its start. */
  private Kinematics seen() {
    return inSmoke() ? after(1) : start;
  }

  public List<Pose> posesAfter(double fraction) {
    Kinematics then = after(fraction);
    return bodies.poses(unused -> then);
  }

  /** Of the predicted velocity over the step. */
  public List<Expr> change() {
    return Vectors.minus(predicted, start.velocity());
  }

  /** How the bodies alone resist a correction of their velocity. */
  public List<Expr> resistance(List<Expr> correction) {
    return hinges.borne(
        withTethers(mass(finalInertia, after(1).orientation()))
            .times(hinges.velocityAbout(correction)));
  }

  /** Roughly the correction that removes a residual. It is one that the locks and hinges allow. */
  public List<Expr> preconditioned(List<Expr> residual) {
    List<Expr> orientation = seen().orientation();
    List<Expr> velocity =
        hinges
            .inverse(withTethers(massWithFluid(false)))
            .times(hinges.forceAbout(residual, orientation));
    // Rounding leaves a part across an oblique hinge, which nothing would resist.
    return hinges.velocityOfCentres(hinges.velocityAbout(velocity), orientation);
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
        Vectors.minus(
            withTethers(mass(finalInertia, after(1).orientation())).times(last),
            withTethers(mass(inertia, start.orientation())).times(first));
    Expr weight = inertia.ratio.plus(inSmoke() ? -1 : 0).times(inertia.volume);
    List<Expr> all = Vectors.plus(forces, applied.weight(weight, middle, clockAfter(0.5)));
    List<Expr> impulse = Vectors.plus(hinges.forceAbout(fluid, seen().orientation()), contact);
    return hinges.borne(Vectors.minus(Vectors.plus(impulse, Vectors.times(all, dt)), gained));
  }

  /**
   * With the corrected velocity. Smoke has seen the predicted poses, so those stay. In a liquid the
   * bodies move only now.
   */
  public Result finish(List<Expr> correction) {
    List<Expr> velocity = Fusion.detached(Vectors.plus(last, hinges.velocityAbout(correction)));
    List<Expr> moving =
        inSmoke() ? last : Vectors.plus(velocity, mobility.times(contacts.impulse(velocity)));
    Kinematics end = moved(1, moving, velocity);
    List<Expr> change = Vectors.minus(Vectors.minus(velocity, first), mobility.times(contact));
    List<Expr> fluid =
        Vectors.minus(
            Vectors.times(withTethers(leastMass).times(change), dt.reciprocal()),
            foreseen(middle, forces, 0.5));
    List<Expr> all =
        Vectors.plus(fluid, foreseen(end, applied.others(end, velocity, clockAfter(1)), 1));
    return new Result(
        end, hinges.velocityOfCentres(hinges.inverse(leastMass).times(all), end.orientation()));
  }
}
