package io.solenoid.internal.grid;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.runtime.Memory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Conversions of arrays that keep their precision. */
public final class FieldArrays {
  private FieldArrays() {}

  /** The values in their own precision, little-endian. */
  public static byte[] toBytes(FieldArray array) {
    int length = Math.multiplyExact(array.size(), array.isFloat64() ? 8 : 4);
    Memory.requireHeap(length);
    ByteBuffer bytes = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    if (array.isFloat64()) {
      bytes.asDoubleBuffer().put(array.toDoubles());
    } else {
      bytes.asFloatBuffer().put(array.toFloats());
    }
    return bytes.array();
  }

  public static FieldArray inPrecisionOf(FieldArray array, FieldArray other) {
    return other.isFloat64()
        ? FieldArray.of(array.toDoubles(), array.shape())
        : FieldArray.of(array.toFloats(), array.shape());
  }

  /** These columns of a matrix, as rows. */
  public static FieldArray transposed(FieldArray matrix, int[] columns) {
    int rows = (int) matrix.shape()[0];
    int length = (int) matrix.shape()[1];
    boolean wide = matrix.isFloat64();
    double[] doubles = wide ? matrix.toDoubles() : new double[0];
    float[] floats = wide ? new float[0] : matrix.toFloats();
    int size = Math.multiplyExact(rows, columns.length);
    double[] newDoubles = new double[wide ? size : 0];
    float[] newFloats = new float[wide ? 0 : size];
    for (int i = 0, to = 0; i < columns.length; i++) {
      for (int from = columns[i], row = 0; row < rows; row++, from += length) {
        if (wide) {
          newDoubles[to++] = doubles[from];
        } else {
          newFloats[to++] = floats[from];
        }
      }
    }
    return wide
        ? FieldArray.of(newDoubles, columns.length, rows)
        : FieldArray.of(newFloats, columns.length, rows);
  }
}
