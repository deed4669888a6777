package io.solenoid.internal.solid;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.shape.Ball;
import io.solenoid.internal.shape.Body;
import io.solenoid.internal.tf.Columns;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.tf.Memo;
import io.solenoid.internal.value.Pose;
import io.solenoid.internal.value.Quantity;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/**
 * Measures scattered points, such as particles, against the obstacles. Of many spheres a point
 * meets only the two that are nearest to its cell, so the cost does not grow with their number.
 */
final class Clearance {
  /** So few spheres cost less one by one than the two rasters do. */
  private static final int FEW = 8;

  /** An obstacle's signed distance from the points, and each component of its velocity there. */
  private record Candidate(Expr distance, IntFunction<Expr> velocity) {}

  private final Lattice cells;
  private final List<Solid> spheres;
  private final List<Solid> others;
  private final Memo memo = new Memo();

  Clearance(Lattice cells, List<Solid> solids) {
    this.cells = cells;
    List<Solid> round = solids.stream().filter(solid -> solid.form() instanceof Ball).toList();
    spheres = round.size() > FEW ? round : List.of();
    others =
        solids.stream()
            .filter(solid -> spheres.isEmpty() || !(solid.form() instanceof Ball))
            .toList();
  }

  /** The signed distance from the nearest obstacle. It is exact within a few cells of that. */
  Expr distance(Points points, Implementation implementation) {
    return candidates(points, others, implementation)
        .map(Candidate::distance)
        .reduce(Expr::min)
        .orElseThrow();
  }

  /** A component of the velocity of a moving obstacle within the margin, or 0. */
  Expr velocity(Points points, int axis, double margin, Implementation implementation) {
    Expr velocity = points.zeros();
    List<Solid> moving = others.stream().filter(solid -> solid.drives(axis)).toList();
    for (Candidate each : candidates(points, moving, implementation).toList()) {
      velocity =
          each.distance.below(velocity.number(margin)).select(each.velocity.apply(axis), velocity);
    }
    return velocity;
  }

  private Stream<Candidate> candidates(
      Points points, List<Solid> singly, Implementation implementation) {
    Stream<Candidate> plain =
        singly.stream()
            .map(solid -> new Candidate(solid.distance(points), a -> solid.velocity(points, a)));
    if (spheres.isEmpty()) {
      return plain;
    }
    List<Expr> tables;
    try (Fusion fusion = Fusion.open(points.tf(), implementation)) {
      tables = fusion.results(memo.list(points.tf(), "spheres", false, this::tables));
    }
    Expr cell = cellOf(points);
    return Stream.concat(
        plain,
        Stream.of(tables.get(1), tables.get(0))
            .map(
                owners ->
                    Columns.pick(points.factory(), owners, (int) cells.grid().cellCount(), cell))
            .map(index -> sphere(points, index, tables.subList(2, tables.size()))));
  }

  /** Each cell's nearest sphere and the next; then their radii, spins, centres and velocities. */
  private List<Expr> tables(Ops tf) {
    FieldFactory factory = new FieldFactory(tf, DataType.DT_DOUBLE, cells.dims());
    long[] row =
        cells.dims() == 2
            ? new long[] {-1, 1, cells.grid().cellCount()}
            : new long[] {-1, 1, 1, cells.grid().cellCount()};
    Poses poses = new Poses(factory, spheres);
    List<Quantity> radii = spheres.stream().map(solid -> ((Ball) solid.form()).radius()).toList();
    return Stream.concat(
            Stream.of(Rasterise.Choice.NEAREST, Rasterise.Choice.SECOND)
                .map(choice -> new Rasterise(factory, cells, spheres, choice).build().get(1))
                .map(owners -> owners.reshape(row)),
            Stream.of(
                    List.of(Quantity.table(factory, radii)),
                    Lists.of(3, poses::spin),
                    Lists.of(cells.dims(), poses::centre),
                    Lists.of(cells.dims(), poses::velocity))
                .flatMap(List::stream))
        .toList();
  }

  private Expr cellOf(Points points) {
    Expr cell = points.factory().number(0);
    for (int a = cells.dims() - 1; a >= 0; a--) {
      int count = cells.count(a);
      Expr place = points.along(a).discreteChoice().times(1 / cells.grid().spacing(a)).floor();
      Expr inside =
          cells.isPeriodic(a)
              ? place.minus(place.over(place.number(count)).floor().times(count))
              : place;
      cell = cell.times(count).plus(inside.onlyWhere(inside.isFinite()).clamp(0, count - 1));
    }
    return cell.discreteChoice();
  }

  private Candidate sphere(Points points, Expr index, List<Expr> tables) {
    FieldFactory factory = points.factory();
    int dims = cells.dims();
    int count = spheres.size();
    Expr column = index.min(factory.number(count - 1));
    IntFunction<Expr> own = i -> Columns.pick(factory, tables.get(i), count, column);
    List<Expr> arm = points.offsetFrom(Lists.of(dims, a -> own.apply(4 + a)));
    return new Candidate(
        index
            .is(count)
            .select(factory.number(Rasterise.band(cells)), Body.length(arm).minus(own.apply(0))),
        a -> own.apply(4 + dims + a).plus(Pose.cross(Lists.of(3, b -> own.apply(1 + b)), arm, a)));
  }
}
