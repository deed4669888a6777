package io.solenoid.internal.value;

import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Mistakes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;

/** A physical number or vector: fixed numbers, or an operand with an optional batch axis. */
public final class Quantity {
  /** Zero, as a number or as a vector of any length. */
  public static final Quantity ZERO = of();

  private final double[] numbers;
  private final @Nullable Operand<?> operand;

  private Quantity(double[] numbers, @Nullable Operand<?> operand) {
    this.numbers = numbers;
    this.operand = operand;
  }

  public static Quantity of(double... numbers) {
    return new Quantity(numbers.clone(), null);
  }

  public static Quantity of(Operand<?> operand) {
    return new Quantity(new double[0], operand);
  }

  public boolean isFixed() {
    return operand == null;
  }

  /** Whether it is known to be zero without running anything. */
  public boolean isZero() {
    return isFixed() && Arrays.stream(numbers).allMatch(number -> number == 0);
  }

  public boolean isZero(int component) {
    return isFixed() && fixed(component) == 0;
  }

  /** A component of a fixed value. */
  public double fixed(int component) {
    return component < numbers.length ? numbers[component] : 0;
  }

  /** Returns this, unless it is not one number an entry. */
  public Quantity requireNumber(String name) {
    if (operand == null ? numbers.length > 1 : operand.shape().numDimensions() > 1) {
      throw new IllegalArgumentException(
          "The %s must be one number, or an operand of shape [] or [batch], not %s."
              .formatted(name, this));
    }
    return this;
  }

  /** As {@link #requireNumber}; a fixed number must also not be negative. */
  public Quantity requireNotNegative(String name) {
    if (requireNumber(name).fixed(0) < 0) {
      throw new IllegalArgumentException("The " + name + " must be 0 or more, not " + this + ".");
    }
    return this;
  }

  /** Returns this, unless it is not a vector of this length. */
  public Quantity requireVector(String name, int dims) {
    boolean fits = numbers.length == 0 || numbers.length == dims;
    if (operand != null) {
      Shape shape = operand.shape();
      fits = shape.isCompatibleWith(Shape.of(dims)) || shape.isCompatibleWith(Shape.of(-1, dims));
    }
    if (!fits) {
      throw new IllegalArgumentException(
          "The %s needs %d components on a %dD grid, not %s.".formatted(name, dims, dims, this));
    }
    return this;
  }

  /** The number, shaped to broadcast against a field. */
  public Expr number(FieldFactory factory) {
    return factory.uniform(operand == null ? factory.number(fixed(0)) : read(factory, operand));
  }

  /** One component of the vector, shaped to broadcast against a field. */
  public Expr component(FieldFactory factory, int axis) {
    return factory.uniform(
        operand == null
            ? factory.number(fixed(axis))
            : read(factory, operand).reshape(-1, factory.dims()).at(0, axis));
  }

  /** The number as {@code [batch or 1, 1, 1]}, which broadcasts against particles. */
  public Expr row(FieldFactory factory) {
    return number(factory).reshape(-1, 1, 1);
  }

  /** The vector as {@code [batch or 1, dims, 1]}, which broadcasts against particles. */
  public Expr rows(FieldFactory factory) {
    Expr vector =
        operand == null
            ? factory.vector(Arrays.copyOf(numbers, factory.dims()))
            : read(factory, operand);
    return vector.reshape(-1, factory.dims(), 1);
  }

  /** An operand in its own shape; or fixed numbers as a scalar, or as a vector. */
  public Expr asGiven(FieldFactory factory) {
    if (operand != null) {
      return read(factory, operand);
    }
    return numbers.length > 1 ? factory.vector(numbers) : factory.number(fixed(0));
  }

  private static Expr read(FieldFactory factory, Operand<?> operand) {
    Mistakes.requireUsable(factory.tf(), "operand of a Value", operand);
    return Expr.of(factory.tf(), operand).cast(factory.type());
  }

  @Override
  public String toString() {
    if (operand != null) {
      return "an operand of shape " + operand.shape();
    }
    return numbers.length > 1 ? Arrays.toString(numbers) : Double.toString(fixed(0));
  }
}
