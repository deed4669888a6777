package io.solenoid.internal.body;

import io.solenoid.grid.Side;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.tf.Columns;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.value.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.tensorflow.proto.DataType;

/**
 * Finds where free bodies come near each other, an obstacle or a side, from the obstacles' signed
 * distance. So it takes any shape, in one pass over the grid. Two surfaces are near at a face whose
 * two cells have different nearest obstacles, and their gap is the sum of both distances there.
 *
 * <p>The faces are gathered in slots: one for each pair and each orthant round its first body. The
 * second of a pair is a later body, or with the index of their count all that is not free.
 */
final class Proximity {
  /** The mean over a slot weighs a face by {@code exp(-gap / SHARPNESS)}, with the gap in cells. */
  private static final double SHARPNESS = 0.25;

  /**
   * Tables with a column for each slot.
   *
   * @param normal from the first to the second
   * @param arm from the first's centre of mass
   * @param retreat the speed along the normal of an obstacle with a prescribed motion
   */
  record Slots(
      Expr first,
      Expr second,
      Expr found,
      Expr gap,
      List<Expr> normal,
      List<Expr> arm,
      Expr retreat) {}

  private final FieldFactory factory;
  private final Geometry geometry;
  private final FreeBodies bodies;
  private final Lattice cells;
  private final int count;
  private final int slots;
  private final Expr index;
  private final Expr distance;
  private final List<Expr> slopes;

  Proximity(FieldFactory factory, Geometry geometry) {
    this.factory = factory;
    this.geometry = geometry;
    bodies = new FreeBodies(geometry);
    cells = geometry.cells();
    count = bodies.count();
    slots = (count * (count + 1) / 2) << cells.dims();
    index = bodies.nearest(factory, geometry, Lattice.CENTRED, count + 1);
    distance = geometry.immersed().distance(factory);
    slopes = Lists.of(cells.dims(), this::slope);
  }

  /** A derivative of the distance, from the neighbours that have the same nearest obstacle. */
  private Expr slope(int axis) {
    boolean periodic = cells.isPeriodic(axis);
    Expr owner = geometry.immersed().nearest(factory, Lattice.CENTRED);
    Expr same =
        owner
            .extended(axis, periodic)
            .difference(axis)
            .is(0)
            .cast(factory.type())
            .times(interior(axis))
            .discreteChoice();
    return distance
        .extended(axis, periodic)
        .difference(axis)
        .times(same)
        .midpoints(axis)
        .over(same.midpoints(axis).max(factory.number(0.5)))
        .times(1 / cells.grid().spacing(axis));
  }

  /** 0 on the sides, and 1 on all other stored faces. */
  private Expr interior(int axis) {
    int last = cells.count(axis);
    return factory.along(
        axis, last + 1, i -> cells.isPeriodic(axis) || (i > 0 && i < last) ? 1 : 0);
  }

  Slots find(List<Expr> centre) {
    int dims = cells.dims();
    List<Expr> sums =
        Fusion.detached(
            IntStream.range(0, dims)
                .mapToObj(a -> sums(a, centre))
                .reduce(Vectors::plus)
                .orElseThrow());
    FieldFactory precise = factory.precise();
    Expr found = sums.get(0).above(precise.number(0));
    List<Expr> means =
        Vectors.times(sums, found.select(sums.get(0), precise.number(1)).apply("Reciprocal"));
    List<Expr> direction = means.subList(2, 2 + dims);
    Expr scale = Vectors.dot(direction, direction).plus(1e-12).sqrt().apply("Reciprocal");
    IntUnaryOperator second = slot -> (int) ((1 + Math.sqrt(1 + 8.0 * (slot >> dims))) / 2);
    return new Slots(
        precise.along(
            0,
            slots,
            slot -> (slot >> dims) - second.applyAsInt(slot) * (second.applyAsInt(slot) - 1) / 2.0),
        precise.along(0, slots, second::applyAsInt),
        found,
        means.get(1),
        Vectors.times(direction, scale),
        means.subList(2 + dims, 2 + 2 * dims),
        means.size() > 2 + 2 * dims ? means.get(2 + 2 * dims).times(scale) : precise.number(0));
  }

  /** Over the faces across an axis: the weights, and their products with what a slot holds. */
  private List<Expr> sums(int axis, List<Expr> centre) {
    Lattice faces = cells.faces(axis);
    boolean periodic = cells.isPeriodic(axis);
    UnaryOperator<Expr> lower =
        field -> faces.distinct(field.zeroExtended(axis, periodic).lower(axis));
    UnaryOperator<Expr> upper =
        field -> faces.distinct(field.zeroExtended(axis, periodic).upper(axis));
    Expr below = lower.apply(index).plus(beyond(axis, false));
    Expr above = upper.apply(index).plus(beyond(axis, true));
    Expr first = below.min(above).min(factory.number(count)).discreteChoice();
    Expr second = below.max(above).discreteChoice();
    Expr inner = faces.distinct(interior(axis)).is(1);
    Expr meets = first.below(second).and(second.atMost(factory.number(count)));
    if (bodies.solids.stream().anyMatch(solid -> bodies.extrusion(solid) == axis)) {
      meets =
          meets.and(
              inner.or(
                  bodies
                      .pick(
                          factory,
                          bodies.table(factory, solid -> bodies.extrusion(solid) == axis ? 1 : 0),
                          first)
                      .is(0)));
    }
    Expr reach = slopes.get(axis).times(cells.grid().spacing(axis) / 2);
    Expr gap = lower.apply(distance.plus(reach)).plus(upper.apply(distance.minus(reach)));
    Expr sign = below.below(above).select(factory.number(1), factory.number(-1)).discreteChoice();
    List<Expr> normal =
        Lists.of(
            cells.dims(),
            b ->
                inner
                    .select(
                        lower.apply(slopes.get(b)).minus(upper.apply(slopes.get(b))),
                        factory.number(b == axis ? 2 : 0))
                    .times(sign));
    List<Expr> arm = bodies.arms(factory, axis, centre, first);
    List<Expr> values = new ArrayList<>(List.of(factory.number(1), gap));
    values.addAll(Lists.join(normal, arm));
    if (geometry.solids().stream()
        .anyMatch(
            solid -> !solid.isFree() && IntStream.range(0, cells.dims()).anyMatch(solid::drives))) {
      List<Expr> prescribed =
          Lists.of(
              cells.dims(),
              b ->
                  geometry
                      .immersed()
                      .rigidVelocity(factory, b, Lattice.CENTRED)
                      .onlyWhere(index.is(count)));
      values.add(
          Vectors.dot(
              normal,
              prescribed.stream().map(each -> lower.apply(each).plus(upper.apply(each))).toList()));
    }
    Expr weight =
        gap.times(1 / cells.longestSpacing()).clamp(-2, 8).times(-1 / SHARPNESS).apply("Exp");
    Expr orthant =
        Expr.sum(
            Lists.of(
                cells.dims(),
                b -> factory.number(1 << b).onlyWhere(arm.get(b).above(factory.number(0)))));
    Expr slot =
        meets
            .select(
                second
                    .times(second.plus(-1))
                    .times(0.5)
                    .plus(first)
                    .times(1 << cells.dims())
                    .plus(orthant),
                factory.number(slots))
            .discreteChoice();
    Expr counted = meets;
    return values.stream()
        .map(
            value ->
                Columns.sums(factory, value.times(weight).onlyWhere(counted), slots + 1, slot)
                    .lower(0)
                    .cast(DataType.DT_DOUBLE))
        .toList();
  }

  /**
   * The index of what lies beyond a side, on that side's faces. A body leaves through an open one.
   */
  private Expr beyond(int axis, boolean high) {
    int face = high ? cells.count(axis) : 0;
    Side side = Side.of(axis, high);
    int outside =
        geometry.sides().isOpen(side) && !geometry.sides().on(side).isPatched() ? count + 1 : count;
    return factory.along(
        axis,
        cells.faces(axis).count(axis),
        i -> i == face && !cells.isPeriodic(axis) ? outside : 0);
  }
}
