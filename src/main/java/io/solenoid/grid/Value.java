package io.solenoid.grid;

import io.solenoid.internal.Internal;
import io.solenoid.internal.value.Quantity;
import java.util.Arrays;
import org.tensorflow.Operand;
import org.tensorflow.types.family.TFloating;

/**
 * A physical number or vector: fixed, or an operand that can be fed, trained and differentiated.
 *
 * <p>An operand for a number has the shape {@code []} or {@code [batch]}; one for a vector {@code
 * [dims]} or {@code [batch, dims]}, x first. It is cast to the precision of the fields.
 */
public final class Value {
  /** Zero, as a number or as a vector of any length. */
  public static final Value ZERO = new Value(Quantity.ZERO);

  private final Quantity quantity;

  private Value(Quantity quantity) {
    this.quantity = quantity;
  }

  /** One number, or the components of a vector. */
  public static Value of(double... numbers) {
    if (numbers.length == 0 || !Arrays.stream(numbers).allMatch(Double::isFinite)) {
      throw new IllegalArgumentException(
          "A value needs finite numbers, not " + Arrays.toString(numbers) + ".");
    }
    return new Value(Quantity.of(numbers));
  }

  /** A value that the graph computes or is fed, in either precision. */
  public static Value of(Operand<? extends TFloating> operand) {
    return new Value(Quantity.of(operand));
  }

  @Internal
  public Quantity quantity() {
    return quantity;
  }

  @Override
  public String toString() {
    return quantity.toString();
  }
}
