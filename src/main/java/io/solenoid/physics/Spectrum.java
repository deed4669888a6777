package io.solenoid.physics;

import io.solenoid.internal.tf.Complex;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.UsageErrors;
import java.util.List;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * The Fourier transform of a real array, with a gradient: what NumPy's {@code rfftn} gives, as its
 * real and imaginary parts. Of a last axis with n samples it keeps the frequencies 0 to n / 2.
 * Immutable.
 *
 * <pre>{@code
 * Operand<TFloat32> power = Spectrum.of(tf, error, 2).power(tf);   // over y and x
 * }</pre>
 */
public final class Spectrum<T extends TFloating> {
  private final Operand<T> real;
  private final Operand<T> imaginary;
  private final int axes;
  private final int samples;

  private Spectrum(Operand<T> real, Operand<T> imaginary, int axes, int samples) {
    this.real = real;
    this.imaginary = imaginary;
    this.axes = axes;
    this.samples = samples;
  }

  /** The transform over the last 1, 2 or 3 axes. The size of the last must be known. */
  public static <T extends TFloating> Spectrum<T> of(Ops tf, Operand<T> values, int axes) {
    UsageErrors.requireUsable(tf, "array to transform", values);
    Shape shape = values.shape();
    if (axes < 1
        || axes > 3
        || shape.numDimensions() < axes
        || shape.get(shape.numDimensions() - 1) < 1) {
      throw new IllegalArgumentException(
          "A Fourier transform takes the last 1 to 3 axes of an array whose last size is known, not %s axes of %s. State its shape with tf.reshape."
              .formatted(axes, shape));
    }
    int samples = (int) shape.get(shape.numDimensions() - 1);
    Complex half =
        Complex.of(Expr.of(tf, values))
            .transformed(axes, false)
            .map(part -> part.trimmed(0, 0, (samples - 1) / 2));
    return new Spectrum<>(half.real().operand(), half.imaginary().operand(), axes, samples);
  }

  /** The real parts. */
  public Operand<T> real() {
    return real;
  }

  /** The imaginary parts. */
  public Operand<T> imaginary() {
    return imaginary;
  }

  /** The square of each coefficient's modulus. */
  public Operand<T> power(Ops tf) {
    return parts(tf).power().operand();
  }

  /** With other coefficients for the same frequencies, such as filtered ones. */
  public Spectrum<T> with(Operand<T> newReal, Operand<T> newImaginary) {
    for (Shape shape : List.of(newReal.shape(), newImaginary.shape())) {
      if (shape.numDimensions() < axes
          || !shape.takeLast(axes).isCompatibleWith(real.shape().takeLast(axes))) {
        throw new IllegalArgumentException(
            "The coefficients have shape %s, but their last axes must be %s."
                .formatted(shape, real.shape().takeLast(axes)));
      }
    }
    return new Spectrum<>(newReal, newImaginary, axes, samples);
  }

  /** The real array with this transform, as NumPy's {@code irfftn} gives it. */
  public Operand<T> inverse(Ops tf) {
    // A coefficient whose conjugate was left out counts twice.
    double[] weights =
        IntStream.rangeClosed(0, samples / 2)
            .mapToDouble(k -> k == 0 || 2 * k == samples ? 1 : 2)
            .toArray();
    Complex given = parts(tf);
    Expr factor = Expr.of(tf, tf.constant(weights)).cast(given.real().type()).fixedTable();
    int[][] zeros = new int[real.shape().numDimensions()][2];
    zeros[zeros.length - 1][1] = samples - weights.length;
    return given
        .map(part -> part.times(factor).apply("Pad", Expr.of(tf, tf.constant(zeros))))
        .transformed(axes, true)
        .real()
        .operand();
  }

  private Complex parts(Ops tf) {
    return new Complex(Expr.of(tf, real), Expr.of(tf, imaginary));
  }
}
