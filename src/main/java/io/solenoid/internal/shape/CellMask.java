package io.solenoid.internal.shape;

import io.solenoid.grid.Grid;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.tf.Expr;
import java.util.Arrays;
import java.util.function.Function;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/** The cells at which an array of this shape is above one half. */
public record CellMask(Shape shape, boolean fixed, Function<Ops, Operand<?>> values)
    implements Form {
  @Override
  public boolean isFixed() {
    return fixed;
  }

  @Override
  public void check(Grid grid) {
    Shape cells = Shape.of(grid.cellShape());
    if (!shape.isCompatibleWith(cells) && !shape.isCompatibleWith(cells.prepend(-1))) {
      throw new IllegalArgumentException(
          "The mask has shape %s, but a %s grid needs %s. Axes run [z, y, x]."
              .formatted(shape, grid, Arrays.toString(grid.cellShape())));
    }
  }

  @Override
  public Expr contains(Points points) {
    Expr cells = Expr.of(points.tf(), values.apply(points.tf())).cast(DataType.DT_FLOAT);
    // Broadcasting adds the batch axis where there is none, and refuses swapped axes.
    long[] one = Shape.of(points.lattice().shape()).prepend(1).asArray();
    Expr half =
        cells.number(0.5).apply("BroadcastTo", Expr.of(points.tf(), points.tf().constant(one)));
    Expr covered = cells.above(half);
    return points.places().isEmpty() ? covered : at(points, covered);
  }

  private static Expr at(Points points, Expr cells) {
    Grid grid = points.lattice().grid();
    Expr table = cells.reshape(-1, grid.cellCount());
    Expr size = Expr.of(points.tf(), points.tf().constant((int) grid.cellCount()));
    Expr index = points.factory().uniform(table.rowStarts(size));
    int stride = 1;
    for (int a = 0; a < grid.dims(); a++) {
      Expr cell =
          points
              .along(a)
              .discreteChoice()
              .times(1 / grid.spacing(a))
              .floor()
              .cast(DataType.DT_INT32);
      cell =
          points.lattice().isPeriodic(a)
              ? cell.apply("FloorMod", cell.number(grid.cells(a)))
              : cell.clamp(0, grid.cells(a) - 1);
      index = index.plus(cell.times(stride));
      stride *= grid.cells(a);
    }
    return table.reshape(-1).gather(index, 0).discreteChoice();
  }

  /**
   * On the faces: half a cell out between two clear cells, 0 beside one, half a cell in otherwise.
   * At other points it only tells inside from outside, by the longest side of a cell.
   */
  @Override
  public Expr distance(Points points) {
    Lattice faces = points.lattice();
    int axis = faces.stagger();
    if (axis == Lattice.CENTRED) {
      double far = faces.longestSpacing();
      return contains(points)
          .discreteChoice()
          .select(points.factory().number(-far), points.factory().number(far));
    }
    Expr solid =
        contains(new Points(points.tf(), faces.faces(Lattice.CENTRED)))
            .discreteChoice()
            .cast(DataType.DT_DOUBLE);
    Expr share = faces.distinct(solid.extended(axis, faces.isPeriodic(axis)).midpoints(axis));
    return share.negated().plus(0.5).times(points.lattice().shortestSpacing());
  }
}
