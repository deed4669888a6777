package io.solenoid.internal.cuda;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.solenoid.internal.Lists;
import io.solenoid.internal.runtime.SharedConstants.DeviceLayout;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * One solve of a batch, as {@code native/runtime/device.cc} states it. Addresses are the host's.
 */
final class Request {
  /** An array for each system. The stride, in elements, is 0 if they share one. */
  record Array(long address, long stride) {}

  final boolean optional;
  final long matrix;
  final int valueBytes;
  final DeviceLayout layout;
  final boolean preconditioned;
  final int maxIterations;
  final int batch;
  final int systems;
  final Shape shape;
  final List<Double> spacing;
  final double shift;
  final double tolerance;
  final Array flags;
  final List<Array> weights;
  final long rhs;
  final long guess;
  final long pressure;
  final long reports;
  private final ByteBuffer message;

  @SuppressWarnings("EnumOrdinal")
  Request(ByteBuffer in) {
    optional = in.getLong() != 0;
    matrix = in.getLong();
    valueBytes = whole(in);
    layout = DeviceLayout.values()[whole(in)];
    preconditioned = in.getLong() != 0;
    maxIterations = whole(in);
    batch = whole(in);
    systems = whole(in);
    shape = new Shape(whole(in), Lists.of(3, a -> whole(in)), Lists.of(3, a -> whole(in)));
    spacing = Lists.of(3, a -> in.getDouble()).subList(0, shape.dims());
    shift = in.getDouble();
    tolerance = in.getDouble();
    flags = new Array(in.getLong(), in.getLong());
    weights = Lists.of(3, a -> new Array(in.getLong(), in.getLong()));
    rhs = in.getLong();
    guess = in.getLong();
    pressure = in.getLong();
    reports = in.getLong();
    message = in.slice();
  }

  private static int whole(ByteBuffer in) {
    return Math.toIntExact(in.getLong());
  }

  /** The kernel's entry point for this precision. */
  String entry(String kernel) {
    return kernel + (valueBytes == Float.BYTES ? "_f32" : "_f64");
  }

  /** The matrix is multiplied by this. On square cells that makes it Wepner's integers. */
  double unit() {
    return shift != 0 ? 1 : Math.pow(spacing.stream().min(Double::compare).orElseThrow(), 2);
  }

  /** The weight of a plain face. */
  double strength(int axis) {
    return axis < shape.dims() ? unit() / Math.pow(spacing.get(axis), 2) : 0;
  }

  long vectorBytes(Shape level) {
    return (long) batch * level.cells() * valueBytes;
  }

  void explain(String failure) {
    byte[] text = failure.getBytes(UTF_8);
    message.put(text, 0, Math.min(text.length, message.remaining() - 1));
  }
}
