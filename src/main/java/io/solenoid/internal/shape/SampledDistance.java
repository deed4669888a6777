package io.solenoid.internal.shape;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.tf.Columns;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Quantity;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/** A signed distance that is interpolated between the centres of a grid's cells. */
public record SampledDistance(
    Grid grid, @Nullable Known known, Function<Ops, Operand<?>> values, Quantity center)
    implements Body {
  /**
   * Fixed distances.
   *
   * @param extent of the shape that they were measured from, which may reach beyond the grid
   * @param doubt a warning about them
   */
  public record Known(FieldArray distances, @Nullable Bounds extent, @Nullable String doubt) {}

  @Override
  public boolean isFixed() {
    return known != null && center.isFixed();
  }

  @Override
  public void check(Grid simulated) {
    if (simulated.dims() != grid.dims()) {
      throw new IllegalArgumentException(
          "A %sD distance field does not fit a %s grid.".formatted(grid.dims(), simulated));
    }
  }

  @Override
  public Expr center(FieldFactory factory, int axis) {
    return center.component(factory, axis);
  }

  /** At its own samples it needs no interpolation. */
  @Override
  public Expr distance(Points points) {
    Lattice lattice = points.lattice();
    if (known == null
        || !points.places().isEmpty()
        || lattice.stagger() != Lattice.CENTRED
        || !lattice.grid().equals(grid)
        || IntStream.range(0, grid.dims()).anyMatch(lattice::isPeriodic)) {
      return Body.super.distance(points);
    }
    return Expr.of(points.tf(), values.apply(points.tf()))
        .reshape(
            Shape.of(grid.cellShape())
                .prepend(known.distances().size() / grid.cellCount())
                .asArray());
  }

  @Override
  public Expr contains(Points points) {
    return distance(points).atMost(points.factory().number(0));
  }

  @Override
  public Expr distance(FieldFactory factory, List<Expr> offset) {
    return interpolate(
        factory,
        grid,
        Expr.of(factory.tf(), values.apply(factory.tf())),
        Lists.of(grid.dims(), a -> offset.get(a).plus(center(factory, a))));
  }

  /**
   * Values at the centres of a grid's cells, interpolated linearly at these coordinates. Beyond the
   * outermost centres they stay as they are.
   */
  static Expr interpolate(FieldFactory factory, Grid grid, Expr values, List<Expr> coordinates) {
    long count = grid.cellCount();
    Expr row =
        values
            .in(factory.tf())
            .cast(DataType.DT_DOUBLE)
            .reshape(
                factory.dims() == 2 ? new long[] {-1, 1, count} : new long[] {-1, 1, 1, count});
    List<Expr> place =
        Lists.of(
            grid.dims(),
            a ->
                coordinates
                    .get(a)
                    .times(1 / grid.spacing(a))
                    .plus(-0.5)
                    .clamp(0, grid.cells(a) - 1));
    return interpolate(factory, grid, row, place, grid.dims() - 1, factory.number(0));
  }

  /** Along this axis and the faster ones, from the index among the slower ones. */
  private static Expr interpolate(
      FieldFactory factory, Grid grid, Expr row, List<Expr> place, int axis, Expr slower) {
    if (axis < 0) {
      return Columns.pick(factory, row, (int) grid.cellCount(), slower.discreteChoice());
    }
    Expr cell =
        place
            .get(axis)
            .discreteChoice()
            .floor()
            .min(factory.number(Math.max(0, grid.cells(axis) - 2)))
            .discreteChoice();
    Expr low = slower.times(grid.cells(axis)).plus(cell);
    Expr below = interpolate(factory, grid, row, place, axis - 1, low);
    Expr above =
        interpolate(factory, grid, row, place, axis - 1, low.plus(grid.cells(axis) > 1 ? 1 : 0));
    return below.plus(above.minus(below).times(place.get(axis).minus(cell)));
  }

  @Override
  public void outline(Outline to) {
    to.table(
        grid,
        Expr.of(to.factory.tf(), values.apply(to.factory.tf())),
        Collections.nCopies(grid.dims(), to.factory.number(0)),
        to.factory.number(1),
        false);
  }
}
