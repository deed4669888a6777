package io.solenoid.grid;

import io.solenoid.internal.Internal;
import io.solenoid.internal.runtime.Memory;
import io.solenoid.internal.tf.Tensors;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.ndarray.buffer.DataBuffers;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/** An immutable array of float32 or float64 on the Java heap, with its last axis fastest. */
public final class FieldArray {
  private final long[] shape;
  private final float @Nullable [] floats;
  private final double[] doubles;

  private FieldArray(long[] shape, float @Nullable [] floats, double[] doubles) {
    this.shape = shape.clone();
    this.floats = floats;
    this.doubles = doubles;
    if (Arrays.stream(shape).anyMatch(n -> n < 0)
        || Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b) != size()) {
      throw new IllegalArgumentException(
          size() + " values do not fill the shape " + Arrays.toString(shape) + ".");
    }
  }

  /** A float32 copy of these values, which fill the shape. */
  public static FieldArray of(float[] values, long... shape) {
    return new FieldArray(shape, copy(values, 0, values.length), new double[0]);
  }

  /** A float64 copy of these values, which fill the shape. */
  public static FieldArray of(double[] values, long... shape) {
    return new FieldArray(shape, null, copy(values, 0, values.length));
  }

  /** Copies a {@code TFloat32} or {@code TFloat64}. */
  public static FieldArray copyOf(TFloating tensor) {
    try {
      // A closed tensor still points at its memory, and only this call checks.
      long unused = tensor.numBytes();
    } catch (IllegalStateException e) {
      throw new IllegalStateException(
          "The tensor is closed. Copy it inside the try block that opens it, or its Result.", e);
    }
    long[] shape = tensor.shape().asArray();
    int size = Math.toIntExact(tensor.shape().size());
    if (tensor instanceof TFloat32 single) {
      float[] values = newFloats(size);
      single.copyTo(DataBuffers.of(values, false, false));
      return new FieldArray(shape, values, new double[0]);
    }
    double[] values = newDoubles(size);
    ((TFloat64) tensor).copyTo(DataBuffers.of(values, false, false));
    return new FieldArray(shape, null, values);
  }

  /**
   * The value of an operand of an eager session, as float32 if it has that type, and otherwise as
   * float64.
   */
  public static FieldArray fetch(Operand<?> operand) {
    if (!operand.env().isEager()) {
      throw new IllegalArgumentException(
          "The operand belongs to a graph. Fetch it with its session.");
    }
    return copyOf((TFloating) Tensors.floating(operand).asTensor());
  }

  /**
   * The same for an operand of a graph that needs no feeds. With feeds, use {@code Feeds.fetch}.
   */
  public static FieldArray fetch(Session session, Operand<?> operand) {
    try (Tensor tensor =
        Tensors.fetch(session.runner(), List.of(Tensors.floating(operand))).get(0)) {
      return copyOf((TFloating) tensor);
    }
  }

  /** A float32 constant with these values. */
  public Operand<TFloat32> toOperand(Ops tf) {
    return toOperand(tf, TFloat32.class);
  }

  /** The same in {@code TFloat32} or {@code TFloat64}. */
  public <T extends TFloating> Operand<T> toOperand(Ops tf, Class<T> type) {
    try (T tensor = toTensor(type)) {
      return tf.constantOf(tensor);
    }
  }

  /** The size of each axis, the slowest first. */
  public long[] shape() {
    return shape.clone();
  }

  /** The number of values. */
  public int size() {
    return floats == null ? doubles.length : floats.length;
  }

  /** False for float32. */
  public boolean isFloat64() {
    return floats == null;
  }

  /** The value at one index for each axis, such as {@code get(batch, y, x)}. */
  public double get(int... index) {
    boolean inside = index.length == shape.length;
    long flat = 0;
    for (int i = 0; inside && i < index.length; i++) {
      inside = index[i] >= 0 && index[i] < shape[i];
      flat = flat * shape[i] + index[i];
    }
    if (!inside) {
      throw new IndexOutOfBoundsException(Arrays.toString(index) + " is not an index of " + this);
    }
    return floats == null ? doubles[(int) flat] : floats[(int) flat];
  }

  /** A copy of all values, rounded if need be. */
  public float[] toFloats() {
    if (floats != null) {
      return copy(floats, 0, floats.length);
    }
    float[] values = newFloats(size());
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) doubles[i];
    }
    return values;
  }

  /** A copy of all values. */
  public double[] toDoubles() {
    float[] single = floats;
    if (single == null) {
      return copy(doubles, 0, doubles.length);
    }
    double[] values = newDoubles(size());
    Arrays.setAll(values, i -> single[i]);
    return values;
  }

  /** Reads values in the buffer's byte order, without a second copy of a large array. */
  @Internal
  public static FieldArray fromBytes(ByteBuffer bytes, boolean float64, long... shape) {
    double[] wide = newDoubles(float64 ? bytes.remaining() / 8 : 0);
    float[] singles = float64 ? null : newFloats(bytes.remaining() / 4);
    if (singles == null) {
      bytes.asDoubleBuffer().get(wide);
    } else {
      bytes.asFloatBuffer().get(singles);
    }
    return new FieldArray(shape, singles, wide);
  }

  /** The same values in another shape. */
  public FieldArray reshape(long... newShape) {
    return new FieldArray(newShape, floats, doubles);
  }

  /** One entry of the first axis, without that axis. */
  public FieldArray entry(int index) {
    if (shape.length == 0 || index < 0 || index >= shape[0]) {
      throw new IndexOutOfBoundsException(this + " has no entry " + index);
    }
    long[] rest = Arrays.copyOfRange(shape, 1, shape.length);
    int each = (int) (size() / shape[0]);
    if (shape[0] == 1) {
      return reshape(rest);
    }
    return floats == null
        ? new FieldArray(rest, null, copy(doubles, index * each, each))
        : new FieldArray(rest, copy(floats, index * each, each), doubles);
  }

  /** Joins arrays of one shape along a new first axis, in the precision of the first. */
  public static FieldArray stack(List<FieldArray> entries) {
    FieldArray first = entries.get(0);
    int each = first.size();
    int size = Math.multiplyExact(each, entries.size());
    float[] singles = first.floats == null ? null : newFloats(size);
    double[] wide = newDoubles(singles == null ? size : 0);
    for (int i = 0; i < entries.size(); i++) {
      FieldArray entry = entries.get(i);
      if (!Arrays.equals(entry.shape, first.shape)) {
        throw new IllegalArgumentException(first + " and " + entry + " cannot be stacked.");
      }
      if (singles == null) {
        System.arraycopy(entry.toDoubles(), 0, wide, i * each, each);
      } else {
        System.arraycopy(entry.toFloats(), 0, singles, i * each, each);
      }
    }
    return new FieldArray(Shape.of(first.shape).prepend(entries.size()).asArray(), singles, wide);
  }

  /** A new {@code TFloat32} or {@code TFloat64}, which the caller closes. */
  public <T extends TFloating> T toTensor(Class<T> type) {
    return type.cast(
        type == TFloat32.class
            ? TFloat32.tensorOf(Shape.of(shape), DataBuffers.of(toFloats(), true, false))
            : TFloat64.tensorOf(Shape.of(shape), DataBuffers.of(toDoubles(), true, false)));
  }

  private static float[] newFloats(int size) {
    Memory.requireHeap((long) Float.BYTES * size);
    return new float[size];
  }

  private static double[] newDoubles(int size) {
    Memory.requireHeap((long) Double.BYTES * size);
    return new double[size];
  }

  private static float[] copy(float[] values, int from, int count) {
    Memory.requireHeap((long) Float.BYTES * count);
    return Arrays.copyOfRange(values, from, from + count);
  }

  private static double[] copy(double[] values, int from, int count) {
    Memory.requireHeap((long) Double.BYTES * count);
    return Arrays.copyOfRange(values, from, from + count);
  }

  @Override
  public String toString() {
    return (isFloat64() ? "float64" : "float32") + Arrays.toString(shape);
  }
}
