package io.solenoid.geometry;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Lattice;
import io.solenoid.internal.Expr;
import java.util.Arrays;
import java.util.function.Function;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.TFloat32;

/**
 * The cells where an array is true or above one half. The array is {@code [z, y, x]}, or {@code
 * [batch, z, y, x]} for a mask of its own in each entry.
 */
public final class Mask extends Region {
  private final Shape shape;
  private final boolean fixed;
  private final Function<Ops, Operand<?>> values;

  private Mask(Shape shape, boolean fixed, Function<Ops, Operand<?>> values) {
    this.shape = shape;
    this.fixed = fixed;
    this.values = values;
  }

  /** A mask of booleans or numbers, which may change from run to run. It has no gradient. */
  public static Mask of(Operand<?> cells) {
    return new Mask(cells.shape(), false, tf -> cells);
  }

  public static Mask of(FieldArray cells) {
    return new Mask(
        Shape.of(cells.shape()),
        true,
        tf -> {
          try (TFloat32 tensor = cells.toTensor(TFloat32.class)) {
            return tf.constantOf(tensor);
          }
        });
  }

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
    return cells.above(half);
  }

  /**
   * On the faces: half a cell out between two clear cells, 0 beside one, half a cell in otherwise.
   */
  @Override
  Expr distance(Points points) {
    Lattice faces = points.lattice();
    int axis = faces.stagger();
    Expr solid =
        contains(new Points(points.tf(), faces.faces(Lattice.CENTRED)))
            .frozen()
            .cast(DataType.DT_DOUBLE);
    Expr share = faces.distinct(solid.extended(axis, faces.isPeriodic(axis)).midpoints(axis));
    return share.negated().plus(0.5).times(points.lattice().shortestSpacing());
  }
}
