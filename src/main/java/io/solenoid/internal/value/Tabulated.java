package io.solenoid.internal.value;

import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.UsageErrors;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;

/**
 * An array on a grid as a function of the place. It is interpolated linearly, and constant beyond
 * its outermost samples.
 *
 * @param counts the samples along each axis, x first: 1, one for each cell, or one for each face
 */
public record Tabulated(
    List<Integer> counts,
    List<Integer> cells,
    List<Double> lengths,
    Function<Ops, Operand<?>> values) {
  /** Samples that lie in at most so many runs are cut out, which is faster than a gather. */
  private static final int MOST_PIECES = 3;

  public FieldFunction asFunction(boolean closed) {
    return new FieldFunction(
        given -> at(given.factory(), given.places()), true, FieldFunction.Reads.NEITHER, closed);
  }

  private Expr at(FieldFactory factory, Places places) {
    int dims = counts.size();
    if (!places.scattered().isEmpty()) {
      throw new IllegalArgumentException(
          "A deformation cannot read an array. Give it as a formula of the place and the time.");
    }
    if (places.lines().size() != dims) {
      throw new IllegalArgumentException(
          "A " + dims + "D field does not fit a " + places.lines().size() + "D grid.");
    }
    Operand<?> array = values.apply(factory.tf());
    UsageErrors.requireUsable(factory.tf(), "operand of a field", array);
    Expr field =
        Expr.of(factory.tf(), array)
            .cast(factory.type())
            .reshape(
                IntStream.rangeClosed(0, dims)
                    .mapToLong(i -> i == 0 ? -1 : counts.get(dims - i))
                    .toArray());
    for (int axis = 0; axis < dims; axis++) {
      field =
          counts.get(axis) == 1
              ? field
              : interpolated(factory, field, axis, places.lines().get(axis));
    }
    return field;
  }

  private Expr interpolated(FieldFactory factory, Expr field, int axis, Places.Line line) {
    int count = counts.get(axis);
    int period = cells.get(axis);
    int points = line.coordinates().length;
    int[] lower = new int[points];
    int[] upper = new int[points];
    double[] share = new double[points];
    IntUnaryOperator inside =
        i -> line.periodic() ? Math.floorMod(i, period) : Math.max(0, Math.min(i, count - 1));
    for (int i = 0; i < points; i++) {
      double place =
          line.coordinates()[i] * period / lengths.get(axis) - (count == period ? 0.5 : 0);
      int whole = (int) Math.floor(place + 1e-9);
      share[i] = place - whole < 1e-9 ? 0 : place - whole;
      lower[i] = inside.applyAsInt(whole);
      upper[i] = inside.applyAsInt(whole + 1);
    }
    Expr below = picked(field, axis, lower);
    return Arrays.stream(share).allMatch(part -> part == 0)
        ? below
        : below.plus(
            picked(field, axis, upper)
                .minus(below)
                .times(factory.along(axis, points, i -> share[i])));
  }

  private Expr picked(Expr field, int axis, int[] indices) {
    int[] starts =
        IntStream.rangeClosed(0, indices.length)
            .filter(i -> i == 0 || i == indices.length || indices[i] != indices[i - 1] + 1)
            .toArray();
    if (starts.length > MOST_PIECES + 1) {
      return field.gather(Expr.of(field.tf(), field.tf().constant(indices)), counts.size() - axis);
    }
    return Expr.concat(
        axis,
        Lists.of(
            starts.length - 1,
            piece -> {
              int first = indices[starts[piece]];
              int rest = counts.get(axis) - 1 - indices[starts[piece + 1] - 1];
              return first + rest == 0 ? field : field.trimmed(axis, first, rest);
            }));
  }
}
