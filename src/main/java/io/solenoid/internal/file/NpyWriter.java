package io.solenoid.internal.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.grid.FieldArrays;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.stream.Collectors;

/** Encodes arrays in NumPy's {@code .npy} format. */
public final class NpyWriter {
  /** The first bytes of every such file. */
  public static final String MAGIC = "\u0093NUMPY";

  private NpyWriter() {}

  public static byte[] encode(FieldArray array) {
    return joined(header(typeOf(array), array.shape()), FieldArrays.toBytes(array));
  }

  public static byte[] encode(int[] values, long... shape) {
    ByteBuffer data = ByteBuffer.allocate(4 * values.length).order(ByteOrder.LITTLE_ENDIAN);
    data.asIntBuffer().put(values);
    return joined(header("<i4", shape), data.array());
  }

  static String typeOf(FieldArray array) {
    return array.isFloat64() ? "<f8" : "<f4";
  }

  private static byte[] joined(byte[] header, byte[] data) {
    return ByteBuffer.allocate(Math.addExact(header.length, data.length))
        .put(header)
        .put(data)
        .array();
  }

  /** Of version 1, padded to 64 bytes as NumPy's is. */
  static byte[] header(String type, long[] shape) {
    String sizes = Arrays.stream(shape).mapToObj(size -> size + ",").collect(Collectors.joining());
    String header = "{'descr': '" + type + "', 'fortran_order': False, 'shape': (" + sizes + "), }";
    int prefix = MAGIC.length() + 4;
    header += " ".repeat(63 - (prefix + header.length()) % 64) + "\n";
    return ByteBuffer.allocate(prefix + header.length())
        .order(ByteOrder.LITTLE_ENDIAN)
        .put(MAGIC.getBytes(ISO_8859_1))
        .put(new byte[] {1, 0})
        .putShort((short) header.length())
        .put(header.getBytes(ISO_8859_1))
        .array();
  }
}
