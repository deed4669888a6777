package io.solenoid.internal.body;

import io.solenoid.internal.Lists;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.value.Clock;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tensorflow.proto.DataType;

/**
 * Frictionless, inelastic contact. Impulses limit each approach to what closes its gap in one step.
 * Only the points of contact are listed, so the cost is in proportion to their number.
 */
@SuppressWarnings("try")
final class Contacts {
  /** The overlap that is left alone, in cells, so that a tight fit does not jam. */
  private static final double SLOP = 0.05;

  /** The share of a deeper overlap that one step removes, and the most cells. */
  private static final double RECOVERY = 0.3;

  private static final double MOST_RECOVERED = 0.1;

  /** That takes at most this share of the bodies' speed, so that a short step launches nothing. */
  private static final double GENTLE = 0.2;

  /** A body does not give way along a normal that has less than this share of its mobility. */
  private static final double RIGID = 1e-3;

  /**
   * The bodies where their contacts are found.
   *
   * @param clock with their poses, in the middle of the step
   * @param lag the time by which each body is behind that clock
   * @param speed of each body, with what its forces give it over a cell
   * @param mobility the velocity that an impulse gives, both about the hinge if there is one
   */
  record Bodies(Clock clock, Kinematics now, Expr lag, Expr speed, Blocks mobility) {}

  private final FieldFactory factory;
  private final FreeBodies bodies;
  private final Jams jams;
  private final Expr zeros;
  private final int degrees;
  private final double tolerance;
  private final ContactPoints points;

  /** The speed at which each gap may close. It is negative for an overlap. */
  private final Expr allowed;

  private final Expr dt;

  /** {@code [contacts, 2, degrees]}: the speed of parting that each body's velocity gives. */
  private final Expr jacobian;

  private final Complementarity problem;

  /** The root of each contact's mobility, and its reciprocal; 0 where nothing gives way. */
  private final Expr unit;

  private final Expr scale;

  /** The zeros are a table with the whole batch. */
  Contacts(
      FieldFactory fields,
      Geometry geometry,
      Hinges hinges,
      Bodies given,
      Expr length,
      Expr zeros) {
    factory = fields.precise();
    bodies = new FreeBodies(geometry);
    jams = new Jams(factory, geometry);
    this.zeros = zeros;
    int dims = factory.dims();
    int turns = bodies.turns();
    degrees = dims + turns;
    tolerance = fields.type() == DataType.DT_DOUBLE ? 1e-12 : 1e-4;
    Proximity near = new Proximity(fields, geometry, given.clock, zeros.first(0));
    @Nullable Mounts mounts = hinges.any() ? new Mounts(fields, geometry, hinges, zeros) : null;
    Expr shapes = matrix(ContactPoints.columns(factory, bodies, given.now.centre()));
    Expr mechanics = matrix(mechanics(hinges, given, length));
    try (Fusion stock = Fusion.open(factory.tf(), Implementation.GRAPH)) {
      Proximity.Samples samples = near.samples();
      points =
          new ContactPoints(
              factory, geometry, mounts == null ? samples : mounts.without(samples), shapes);
      Expr rows = Matrices.indices(Expr.concat(0, points.first, points.second));
      // From here on each contact has two rows, one for each body.
      List<Expr> own =
          Matrices.split(mechanics.gather(rows, 0), 1, 1, 1, 1, dims, degrees * degrees, 1);
      Expr normal =
          Expr.concat(0, points.normal.negated(), points.normal.onlyWhere(points.isPair))
              .reshape(-1, dims);
      Expr arm = Expr.concat(0, points.firstArm, points.secondArm).reshape(-1, dims);
      Expr parting =
          Expr.concat(
              0, normal, Matrices.moment(arm.times(own.get(3)).plus(own.get(4)), normal, dims));
      Expr response =
          Matrices.dot(own.get(5).reshape(-1, degrees, degrees), parting.reshape(-1, 1, degrees))
              .reshape(-1, degrees);
      Expr mobility = Matrices.dot(parting, response);
      Expr gives = mobility.above(own.get(2).times(RIGID));
      Expr sum = mobility.onlyWhere(gives).reshape(-1, 2).reduce("Sum", 1);
      Expr acts = points.found.and(sum.above(factory.number(0)));
      Expr root = acts.select(sum, factory.number(1)).sqrt();
      unit = root.onlyWhere(acts);
      scale = root.reciprocal().onlyWhere(acts);
      Expr both = scale.reshape(-1, 1, 1);
      jacobian = parting.reshape(-1, 2, degrees);
      problem =
          new Complementarity(
              parting.onlyWhere(gives).reshape(-1, 2, degrees).times(both),
              response.onlyWhere(gives).reshape(-1, 2, degrees).times(both),
              rows.reshape(-1, 2).discreteChoice(),
              Matrices.rowCount(mechanics));
      dt = own.get(0).reshape(-1, 2).first(0);
      Expr gap = points.gap.minus(points.retreat.times(own.get(1).reshape(-1, 2).first(0)));
      double spacing = bodies.cells.longestSpacing();
      Expr speed = own.get(6).reshape(-1, 2).reduce("Sum", 1).times(0.5).plus(points.retreat.abs());
      Expr overlap = gap.plus(SLOP * spacing).times(RECOVERY).clamp(-MOST_RECOVERED * spacing, 0);
      allowed = gap.max(factory.number(0)).plus(overlap).over(dt).max(speed.times(-GENTLE));
    }
  }

  /**
   * For each body dt, its lag, its mobility as one number, whether a contact can turn it, the arm
   * from its hinge, its matrix of mobility and its speed. The normal of a round body passes through
   * its centre.
   */
  private List<Expr> mechanics(Hinges hinges, Bodies given, Expr length) {
    Blocks mobility = given.mobility;
    Expr overall =
        Expr.sum(mobility.translation())
            .plus(mobility.angularTrace().times(hinges.squaredRadius()));
    Expr lever = bodies.table(factory, solid -> bodies.isRound(solid) ? 0 : 1);
    return Lists.join(
        Lists.join(List.of(length, given.lag, overall, lever), hinges.arm(given.now.orientation())),
        Lists.join(mobility.entries(), List.of(given.speed)));
  }

  private Expr matrix(List<Expr> tables) {
    return Matrices.ofTables(tables, zeros, bodies.count());
  }

  /**
   * The generalised impulse that makes these velocities admissible. The run fails where there is
   * none.
   */
  List<Expr> impulse(List<Expr> velocity) {
    Expr before = matrix(velocity);
    Expr impulse;
    try (Fusion stock = Fusion.open(factory.tf(), Implementation.GRAPH)) {
      Expr excess = allowed.plus(parting(before)).negated();
      Expr strength = problem.solve(excess.times(scale), unit, tolerance).reshape(-1, 1, 1);
      impulse = problem.jacobian().times(strength).summedAt(problem.rows(), problem.bodies());
      if (jams.arePossible()) {
        Expr after =
            before.plus(
                problem.response().times(strength).summedAt(problem.rows(), problem.bodies()));
        impulse =
            jams.checked(
                points,
                parting(after).times(dt),
                travel(before).plus(points.retreat.abs().times(dt)),
                travel(after),
                impulse);
      }
    }
    return Matrices.tables(impulse, degrees, zeros, bodies.count());
  }

  /** The speed at which each gap opens. */
  private Expr parting(Expr velocity) {
    return jacobian
        .times(velocity.gather(problem.rows(), 0))
        .reduce("Sum", 2)
        .reshape(-1, 1)
        .plus(points.retreat);
  }

  /** Roughly how far the first body of each contact moves there in the step. */
  private Expr travel(Expr velocity) {
    int dims = factory.dims();
    List<Expr> parts =
        Matrices.split(
            velocity.gather(Matrices.indices(points.first), 0).abs(), dims, degrees - dims);
    Expr reach = points.firstArm.abs().reduce("Max", 1);
    return parts.get(0).reduce("Max", 1).plus(parts.get(1).reduce("Max", 1).times(reach)).times(dt);
  }
}
