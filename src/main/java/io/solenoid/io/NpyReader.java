package io.solenoid.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.internal.file.NpyWriter;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and writes the bytes of NumPy's {@code .npy} format. */
final class NpyReader {
  private static final byte[] MAGIC = NpyWriter.MAGIC.getBytes(ISO_8859_1);
  private static final int LONGEST_HEADER = 1 << 16;
  private static final int MOST_AXES = 32;
  private static final Pattern TEXT = Pattern.compile("['\"]([<>])U(\\d{1,3})['\"]");
  private static final int MOST_BYTES = Integer.MAX_VALUE - LONGEST_HEADER;
  private static final Pattern TYPE =
      Pattern.compile("['\"]descr['\"]\\s*:\\s*['\"]([<>|=]?)(b1|[iu][1248]|f[248])['\"]");
  private static final Pattern ORDER =
      Pattern.compile("['\"]fortran_order['\"]\\s*:\\s*(True|False)");
  private static final Pattern SHAPE =
      Pattern.compile("['\"]shape['\"]\\s*:\\s*\\(([\\d\\s,L]*)\\)");

  private NpyReader() {}

  /** Reads one member of an archive, and names it in any complaint. */
  @FunctionalInterface
  interface Reader<R> {
    R read(InputStream in, String name) throws IOException;
  }

  static FieldArray read(InputStream in, String name) throws IOException {
    String header = readHeader(in, name);
    Matcher order = ORDER.matcher(header);
    Matcher dims = SHAPE.matcher(header);
    if (!order.find() || !dims.find()) {
      throw damaged(name, "its header is not NumPy's");
    }
    Matcher type = TYPE.matcher(header);
    if (!type.find()) {
      throw new BadInputException(
          name
              + ": holds objects, text, records or complex numbers. Save it as float32 or"
              + " float64.");
    }
    long[] shape = parseShape(dims.group(1), name);
    if (shape.length > MOST_AXES) {
      throw damaged(name, "it claims " + shape.length + " axes");
    }
    int width = type.group(2).charAt(1) - '0';
    double bytes = Arrays.stream(shape).asDoubleStream().reduce(width, (a, b) -> a * b);
    if (bytes > MOST_BYTES) {
      throw new BadInputException(
          name
              + ": claims the shape "
              + Arrays.toString(shape)
              + ". An array may hold up to 2 GB.");
    }
    // The bytes, and up to two copies as float64.
    boolean plain = type.group(2).matches("f[48]") && order.group(1).equals("False");
    double needed = plain ? 2 * bytes : bytes + 16 * bytes / width;
    if (needed > Runtime.getRuntime().maxMemory()) {
      throw new BadInputException(
          "%s: an array of shape %s needs %s MB, more than Java's heap. Raise it with JAVA_OPTS=-Xmx."
              .formatted(name, Arrays.toString(shape), Math.round(needed / 1e6)));
    }
    ByteBuffer data =
        ByteBuffer.wrap(readExactly(in, (int) bytes, name))
            .order(type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    if (plain) {
      return FieldArray.fromBytes(data, width == 8, shape);
    }
    IntToDoubleFunction element = decoder(type.group(2), data);
    boolean fortran = order.group(1).equals("True");
    double[] values = new double[(int) bytes / width];
    Arrays.setAll(values, i -> element.applyAsDouble(fortran ? transposed(i, shape) : i));
    FieldArray array = FieldArray.of(values, shape);
    return type.group(2).matches("f[24]") ? FieldArray.of(array.toFloats(), shape) : array;
  }

  /** Reads a few short texts. */
  static List<String> readTexts(InputStream in, String name) throws IOException {
    Matcher type = TEXT.matcher(readHeader(in, name));
    if (!type.find() || Integer.parseInt(type.group(2)) == 0) {
      throw damaged(name, "it holds no text");
    }
    byte[] bytes = in.readNBytes(LONGEST_HEADER);
    Charset encoding = Charset.forName(type.group(1).equals("<") ? "UTF-32LE" : "UTF-32BE");
    int each = 4 * Integer.parseInt(type.group(2));
    return Lists.of(
        bytes.length / each, i -> new String(bytes, i * each, each, encoding).replace("\0", ""));
  }

  private static String readHeader(InputStream in, String name) throws IOException {
    if (!Arrays.equals(in.readNBytes(MAGIC.length), MAGIC)) {
      throw new BadInputException(name + ": is not a NumPy array. Save it with numpy.save.");
    }
    int version = readExactly(in, 2, name)[0];
    if (version < 1 || version > 3) {
      throw damaged(name, "its format version " + version + " is unknown");
    }
    byte[] length = Arrays.copyOf(readExactly(in, version == 1 ? 2 : 4, name), 4);
    int size = ByteBuffer.wrap(length).order(ByteOrder.LITTLE_ENDIAN).getInt();
    if (size < 0 || size > LONGEST_HEADER) {
      throw damaged(name, "its header is too long");
    }
    return new String(readExactly(in, size, name), ISO_8859_1);
  }

  /** Allocates only as data arrives, so a false size in a header costs nothing. */
  private static byte[] readExactly(InputStream in, int count, String name) throws IOException {
    byte[] bytes = in.readNBytes(count);
    if (bytes.length < count) {
      throw damaged(name, "it ends early");
    }
    return bytes;
  }

  private static long[] parseShape(String text, String name) {
    try {
      return Pattern.compile("[\\s,L]+")
          .splitAsStream(text)
          .filter(size -> !size.isEmpty())
          .mapToLong(Integer::parseInt)
          .toArray();
    } catch (NumberFormatException e) {
      throw damaged(name, "its shape (" + text + ") is impossible");
    }
  }

  private static BadInputException damaged(String name, String reason) {
    return new BadInputException(name + ": is damaged: " + reason + ". Save or copy it again.");
  }

  private static IntToDoubleFunction decoder(String type, ByteBuffer data) {
    return switch (type) {
      case "b1", "u1" -> i -> Byte.toUnsignedInt(data.get(i));
      case "i1" -> data::get;
      case "u2" -> i -> Short.toUnsignedInt(data.getShort(2 * i));
      case "i2" -> i -> data.getShort(2 * i);
      case "u4" -> i -> (double) Integer.toUnsignedLong(data.getInt(4 * i));
      case "i4" -> i -> data.getInt(4 * i);
      case "u8" -> i -> (double) data.getLong(8 * i) + (data.getLong(8 * i) < 0 ? 0x1p64 : 0);
      case "i8" -> i -> (double) data.getLong(8 * i);
      case "f2" -> i -> half(data.getShort(2 * i));
      case "f4" -> i -> data.getFloat(4 * i);
      default -> i -> data.getDouble(8 * i);
    };
  }

  private static double half(short bits) {
    int exponent = bits >> 10 & 31;
    int fraction = bits & 1023;
    double size =
        switch (exponent) {
          case 0 -> fraction * 0x1p-24;
          case 31 -> fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
          default -> Math.scalb(1024.0 + fraction, exponent - 25);
        };
    return bits < 0 ? -size : size;
  }

  /** Where an element of a C-ordered array lies in Fortran order. */
  private static int transposed(int index, long[] shape) {
    long rest = index;
    long position = 0;
    for (int axis = shape.length - 1; axis >= 0; axis--) {
      position = position * shape[axis] + rest % shape[axis];
      rest /= shape[axis];
    }
    return (int) position;
  }
}
