package io.solenoid.geometry;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.shape.CellMask;
import java.util.function.Function;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;

/**
 * The cells where an array is true or above one half. The array is {@code [z, y, x]}, or {@code
 * [batch, z, y, x]} for a mask of its own in each entry.
 */
public final class Mask extends Region {
  private Mask(Shape shape, boolean fixed, Function<Ops, Operand<?>> values) {
    super(new CellMask(shape, fixed, values));
  }

  /** A mask of booleans or numbers, which may change from run to run. It has no gradient. */
  public static Mask of(Operand<?> cells) {
    return new Mask(cells.shape(), false, tf -> cells);
  }

  /** A mask that never changes. */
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
}
