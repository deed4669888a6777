package io.solenoid.internal.body;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.shape.Ball;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Vectors;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Frictionless, inelastic contact. Impulses limit each approach to what closes its gap in one step.
 * They come from projected Jacobi iterations with mass splitting (Tonge et al. 2012).
 */
final class Contacts {
  private static final int ITERATIONS = 10;

  /** The gap at rest, in cells. A slot's mean gap exceeds its least by about this. */
  private static final double CLEARANCE = 0.15;

  /** The share of an overlap that one step removes. */
  private static final double RECOVERY = 0.3;

  /** A contact takes part if it would come within so many cells in the step. */
  private static final double MARGIN = 1;

  private final FieldFactory factory;
  private final FreeBodies bodies;
  private final Proximity.Slots slots;
  private final Blocks mobility;

  /**
   * For each slot, the generalised impulses on its two bodies from a unit of impulse along its
   * normal.
   */
  private final List<Expr> onFirst;

  private final List<Expr> onSecond;

  Contacts(FieldFactory fields, Geometry geometry, List<Expr> centre, Blocks mobility) {
    factory = fields.precise();
    bodies = new FreeBodies(geometry);
    this.mobility = mobility;
    slots = new Proximity(fields, geometry).find(centre);
    Points points = new Points(factory.tf(), geometry.cells());
    List<Expr> between =
        Lists.of(
            factory.dims(),
            a ->
                points.offsetFrom(
                    bodies.pick(factory, centre.get(a), slots.first()),
                    bodies.pick(factory, centre.get(a), slots.second()),
                    a));
    onFirst = jacobian(slots.arm(), slots.first());
    onSecond = jacobian(Vectors.plus(slots.arm(), between), slots.second());
  }

  /** The normal of a sphere passes through its centre, whatever the grid says. */
  private List<Expr> jacobian(List<Expr> arm, Expr body) {
    Expr lever =
        bodies.pick(
            factory, bodies.table(factory, solid -> solid.form() instanceof Ball ? 0 : 1), body);
    return Lists.join(slots.normal(), Vectors.times(Vectors.moment(arm, slots.normal()), lever));
  }

  /** The generalised impulse that makes these velocities admissible for a step of dt. */
  List<Expr> impulse(List<Expr> velocity, Expr dt) {
    double spacing = bodies.cells.longestSpacing();
    Expr room = slots.gap().plus(-CLEARANCE * spacing);
    Expr allowed = room.max(room.times(RECOVERY)).over(dt).plus(slots.retreat());
    Expr active =
        slots
            .found()
            .and(
                allowed.minus(approach(velocity)).times(dt).below(factory.number(MARGIN * spacing)))
            .cast(factory.type())
            .discreteChoice();
    Expr shares =
        bodies
            .sums(factory, active, slots.first())
            .plus(bodies.sums(factory, active, slots.second()));
    Expr compliance =
        compliance(onFirst, slots.first(), shares)
            .plus(compliance(onSecond, slots.second(), shares));
    // Where all that could give way is locked, no impulse helps.
    Expr scale = bodies.pick(factory, Expr.sum(mobility.translation()), slots.first()).times(1e-3);
    Expr gives = compliance.above(scale);
    Expr relaxation = active.onlyWhere(gives).over(gives.select(compliance, factory.number(1)));
    Expr strength = factory.number(0);
    List<Expr> impulse = velocity.stream().map(each -> factory.number(0)).toList();
    for (int i = 0; i < ITERATIONS; i++) {
      Expr excess = approach(Vectors.plus(velocity, mobility.times(impulse))).minus(allowed);
      Expr next = factory.number(0).max(strength.plus(excess.times(relaxation)));
      impulse =
          Lists.of(
              velocity.size(),
              k ->
                  bodies
                      .sums(factory, onSecond.get(k).times(next), slots.second())
                      .minus(bodies.sums(factory, onFirst.get(k).times(next), slots.first())));
      strength = next;
    }
    return impulse;
  }

  private Expr approach(List<Expr> velocity) {
    return Vectors.dot(onFirst, picked(velocity, slots.first()))
        .minus(Vectors.dot(onSecond, picked(velocity, slots.second())));
  }

  private List<Expr> picked(List<Expr> tables, Expr body) {
    return tables.stream().map(table -> bodies.pick(factory, table, body)).toList();
  }

  /** The speed that a unit of impulse gives a body whose mass is split among its contacts. */
  private Expr compliance(List<Expr> jacobian, Expr body, Expr shares) {
    UnaryOperator<Expr> split = entry -> bodies.pick(factory, entry.times(shares), body);
    return Vectors.dot(jacobian, mobility.map(split, split).times(jacobian));
  }
}
