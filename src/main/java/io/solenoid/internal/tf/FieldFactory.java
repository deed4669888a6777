package io.solenoid.internal.tf;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/**
 * Builds constant fields in one scope and one precision, with {@code dims} axes after the batch.
 */
public record FieldFactory(Ops tf, DataType type, int dims) {
  public FieldFactory {
    if (type != DataType.DT_FLOAT && type != DataType.DT_DOUBLE) {
      throw new IllegalArgumentException(
          "Fields must be TFloat32 or TFloat64, not " + type + ". Cast with tf.dtypes.cast.");
    }
  }

  public static FieldFactory like(Ops tf, Operand<?> field, int dims) {
    UsageErrors.requireUsable(tf, "field", field);
    return new FieldFactory(tf, Expr.of(tf, field).type(), dims);
  }

  public FieldFactory in(Ops other) {
    return new FieldFactory(other, type, dims);
  }

  public FieldFactory precise() {
    return new FieldFactory(tf, DataType.DT_DOUBLE, dims);
  }

  public Expr number(double value) {
    return Expr.number(tf, type, value);
  }

  public Expr vector(double... values) {
    Expr noted = Formulas.constant(tf, type, new long[] {values.length}, values);
    return noted != null
        ? noted
        : Constants.shared(
            tf,
            List.of(type, DoubleBuffer.wrap(values.clone())),
            () -> {
              float[] floats = new float[values.length];
              for (int i = 0; i < values.length; i++) {
                floats[i] = (float) values[i];
              }
              return type == DataType.DT_DOUBLE ? tf.constant(values) : tf.constant(floats);
            });
  }

  /** Zeros of this shape for each entry. The batch is one number, which the graph may compute. */
  public Expr zeros(Expr batch, long... shape) {
    Expr sizes = batch.fixedTable().cast(DataType.DT_INT64).reshape(1);
    if (shape.length > 0) {
      sizes = Expr.concat(0, sizes, Expr.of(tf, tf.constant(shape)));
    }
    return sizes.apply("Fill", number(0));
  }

  /** Zeros of this shape, which all entries share. */
  public Expr zeros(long... shape) {
    Expr noted = Formulas.constant(tf, type, Shape.of(shape).prepend(1).asArray(), 0);
    return noted != null ? noted : zeros(Expr.of(tf, tf.constant(1)), shape).fixedTable();
  }

  /** A field that varies along one axis only. */
  public Expr along(int axis, int count, IntToDoubleFunction value) {
    long[] shape = ones();
    shape[dims - axis] = count;
    return vector(IntStream.range(0, count).mapToDouble(value).toArray()).reshape(shape);
  }

  /** One number a batch entry, shaped to broadcast against a field. */
  public Expr uniform(Expr perEntry) {
    long[] shape = ones();
    shape[0] = -1;
    return perEntry.reshape(shape).batched();
  }

  private long[] ones() {
    long[] shape = new long[dims + 1];
    Arrays.fill(shape, 1);
    return shape;
  }

  /** A number that keeps a divisor from 0 in any units. Its square is still a normal number. */
  public double tiny() {
    return type == DataType.DT_FLOAT ? 1e-18 : 1e-100;
  }
}
