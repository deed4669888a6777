package io.solenoid.internal.body;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Node;
import io.solenoid.internal.value.Clock;
import java.util.List;

/**
 * Lets a hinged body turn in the wall or the obstacle that it is mounted on. That is one which it
 * touches at its root at time 0, or in which it is buried then. The two have no contact within the
 * body's radius of gyration about the hinge, nor where they overlapped.
 */
final class Mounts {
  /** In cells: the gap that counts as touching, and the overlap that counts as buried. */
  private static final double NEAR = 1;

  private final FieldFactory factory;
  private final Lattice cells;
  private final int partners;
  private final int count;
  private final Proximity start;

  /**
   * For each body 1 if it is hinged, the radii of its root and of gyration, a point and an axis.
   */
  private final Expr bodies;

  Mounts(FieldFactory fields, Geometry geometry, Hinges hinges, Expr zeros) {
    factory = fields.precise();
    cells = geometry.cells();
    partners = geometry.solids().size() + 2 * cells.dims();
    FreeBodies free = new FreeBodies(geometry);
    count = free.count();
    Kinematics first = free.start(factory);
    start =
        new Proximity(
            fields, geometry, Clock.START.with(free.poses(unused -> first)), zeros.first(0));
    Expr radius = hinges.squaredRadius().discreteChoice().sqrt();
    Expr inner =
        hinges
            .squaredArm()
            .discreteChoice()
            .sqrt()
            .minus(hinges.squaredSpread().discreteChoice().sqrt());
    Expr root = inner.max(radius.times(0.5)).plus(NEAR * cells.longestSpacing());
    List<Expr> columns =
        Lists.join(
            List.of(free.table(factory, solid -> Hinges.has(solid) ? 1 : 0), root, radius),
            Lists.join(hinges.point(), hinges.axis().subList(0, cells.dims())));
    bodies =
        Matrices.ofTables(columns.stream().map(Expr::discreteChoice).toList(), zeros, count)
            .discreteChoice();
  }

  /** The same samples, with no weight on those between a root and its mount. */
  Proximity.Samples without(Proximity.Samples samples) {
    double near = NEAR * cells.longestSpacing();
    Proximity.Samples before = start.samples();
    List<Expr> own = columns(before);
    Expr radius = radius(before, own);
    Expr holds =
        before
            .gap()
            .below(factory.number(near))
            .and(radius.below(own.get(1)))
            .or(before.gap().below(factory.number(-near)))
            .and(before.weight().times(own.get(0)).above(factory.number(0)))
            .and(factory.number(count).atMost(before.partner()));
    Expr reach = radius.plus(2 * near).max(own.get(2)).onlyWhere(holds).discreteChoice();
    // Only the pairs that occur are listed.
    Expr keys = Expr.concat(0, pairs(before), pairs(samples));
    List<Expr> unique = Node.of(factory.tf(), "Unique").inputs(keys).outputs();
    Expr size = unique.get(0).apply("Size");
    List<Expr> places =
        Node.of(factory.tf(), "SplitV")
            .inputs(
                unique.get(1),
                Expr.concat(0, pairs(before).shape(), pairs(samples).shape()),
                size.number(0))
            .with(op -> op.setAttr("num_split", 2))
            .outputs();
    Expr exempt =
        reach
            .apply("UnsortedSegmentMax", places.get(0), size)
            .gather(places.get(1), 0)
            .discreteChoice();
    return samples.withWeight(
        samples.weight().onlyWhere(exempt.atMost(radius(samples, columns(samples)))));
  }

  private Expr pairs(Proximity.Samples samples) {
    return samples.first().times(partners).plus(samples.partner()).reshape(-1).discreteChoice();
  }

  private List<Expr> columns(Proximity.Samples samples) {
    return Matrices.split(
        bodies.gather(Matrices.indices(samples.first()), 0), 1, 1, 1, cells.dims(), cells.dims());
  }

  /** Each sample's distance from the axis of its first body's hinge. */
  private Expr radius(Proximity.Samples samples, List<Expr> own) {
    Expr arm = Matrices.wrapped(factory, cells, samples.place().minus(own.get(3)));
    Expr across = arm.minus(own.get(4).times(Matrices.dot(arm, own.get(4))));
    return Matrices.dot(across, across).discreteChoice().sqrt();
  }
}
