package io.solenoid.grid;

import io.solenoid.internal.Internal;
import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.UsageErrors;
import io.solenoid.internal.value.FieldFunction;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.Tabulated;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/**
 * A physical number or vector: fixed, or an operand that can be fed, trained and differentiated.
 *
 * <p>An operand for a number has the shape {@code []} or {@code [batch]}; one for a vector {@code
 * [dims]} or {@code [batch, dims]}, x first. It is cast to the precision of the fields.
 *
 * <p>Most values may also vary: see {@link #ofPlace}, {@link #ofField}, {@link #ofTime} and {@link
 * #control}. Whatever cannot vary refuses such a value.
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

  /** A number that depends on the place. */
  public static Value ofPlace(Formula formula) {
    return of(formula, true, false);
  }

  /** A number that depends on the time or on controls, and is the same everywhere. */
  public static Value ofTime(Formula formula) {
    return of(formula, false, true);
  }

  /** A number that depends on the place, and on the time or on controls. */
  public static Value ofPlaceAndTime(Formula formula) {
    return of(formula, true, true);
  }

  private static Value of(Formula formula, boolean inSpace, boolean inTime) {
    Function<FieldFunction.Arguments, Expr> build =
        given -> {
          Operand<?> result = formula.at(new FormulaInputs(given));
          UsageErrors.requireUsable(given.factory().tf(), "result of a formula", result);
          int rank = result.shape().numDimensions();
          // TensorFlow would align the last axes, and so take a batch for a row of samples.
          if (inSpace && rank > 0 && rank != given.factory().dims() + 1) {
            throw new IllegalArgumentException(
                "A formula of the place must give a scalar, or have all axes [batch, z, y, x], but"
                    + " its shape is "
                    + result.shape()
                    + ".");
          }
          return Expr.of(given.factory().tf(), result);
        };
    FieldFunction.Reads reads =
        !inTime
            ? FieldFunction.Reads.NEITHER
            : formula instanceof FieldFunction.Uncontrolled
                ? FieldFunction.Reads.TIME
                : FieldFunction.Reads.TIME_AND_CONTROLS;
    return new Value(
        Quantity.of(
            new FieldFunction(build, inSpace, reads, formula instanceof FieldFunction.Closed)));
  }

  /**
   * A number that each step takes from its controls, such as a controller's action.
   *
   * @param fallback its value in a step that is given no control of this name
   */
  public static Value control(String name, double fallback) {
    return new Value(Quantity.of(FieldFunction.control(name, of(fallback).quantity)));
  }

  /**
   * A number from an array on a grid: {@code [z, y, x]} or {@code [batch, z, y, x]}. Along each
   * axis the array has a sample for each cell, one for each face, or one for all. It is
   * interpolated linearly, so the grid need not be the simulation's. It has a gradient.
   */
  public static Value ofField(Grid grid, Operand<? extends TFloating> field) {
    return new Value(Quantity.of(table(grid, field.shape(), tf -> field).asFunction(false)));
  }

  /** The same from a fixed array, which a {@code Simulation} can take too. */
  public static Value ofField(Grid grid, FieldArray field) {
    if (!Arrays.stream(field.toDoubles()).allMatch(Double::isFinite)) {
      throw new IllegalArgumentException("The field holds NaN or infinity. Replace those values.");
    }
    Tabulated table =
        table(
            grid,
            Shape.of(field.shape()),
            tf -> {
              try (TFloat64 tensor = field.toTensor(TFloat64.class)) {
                return tf.constantOf(tensor);
              }
            });
    return new Value(Quantity.of(table.asFunction(true)));
  }

  private static Tabulated table(Grid grid, Shape shape, Function<Ops, Operand<?>> values) {
    int dims = grid.dims();
    int rank = shape.numDimensions();
    if ((rank != dims && rank != dims + 1)
        || !IntStream.range(0, dims)
            .allMatch(
                a ->
                    List.of(1L, (long) grid.cells(a), grid.cells(a) + 1L)
                        .contains(shape.get(rank - 1 - a)))) {
      throw new IllegalArgumentException(
          "The field has shape %s, but a %s grid needs %s. Axes run [z, y, x]; each may have one sample more, on the faces, or only one."
              .formatted(shape, grid, Arrays.toString(grid.cellShape())));
    }
    return new Tabulated(
        Lists.of(dims, a -> (int) shape.get(rank - 1 - a)),
        Lists.of(dims, grid::cells),
        Lists.of(dims, grid::size),
        values);
  }

  @Internal
  public static Value of(FieldFunction function) {
    return new Value(Quantity.of(function));
  }

  /** A vector of these numbers, x first. Each may be fixed, an operand, a formula or a control. */
  public static Value vector(Value... components) {
    if (components.length < 2) {
      throw new IllegalArgumentException(
          "A vector needs 2 or 3 components, not " + components.length + ".");
    }
    return new Value(Quantity.vector(Arrays.stream(components).map(Value::quantity).toList()));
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
