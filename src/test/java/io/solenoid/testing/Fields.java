package io.solenoid.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.tensorflow.ndarray.Shape;

/** Arrays from formulas, and comparisons of arrays. */
public final class Fields {
  private Fields() {}

  /** A batch of one: a formula of {x, y, z} at the centres, or on the faces across an axis. */
  public static FieldArray sample(Grid grid, int stagger, ToDoubleFunction<double[]> formula) {
    long[] shape = stagger < 0 ? grid.cellShape() : grid.faceShape(stagger);
    double[] values = new double[(int) Shape.of(shape).size()];
    for (int flat = 0; flat < values.length; flat++) {
      double[] point = new double[3];
      long rest = flat;
      for (int axis = 0; axis < grid.dims(); axis++) {
        long count = shape[grid.dims() - 1 - axis];
        point[axis] = (rest % count + (axis == stagger ? 0 : 0.5)) * grid.spacing(axis);
        rest /= count;
      }
      values[flat] = formula.applyAsDouble(point);
    }
    return FieldArray.of(values, Lab.batched(1, shape));
  }

  /** NaN if any value is. */
  public static double peak(FieldArray array) {
    return Arrays.stream(array.toDoubles()).map(Math::abs).max().orElse(0);
  }

  public static double sum(FieldArray array) {
    return Arrays.stream(array.toDoubles()).sum();
  }

  /** The largest difference, or NaN. */
  public static double distance(FieldArray actual, FieldArray expected) {
    assertThat(actual.shape()).isEqualTo(expected.shape());
    double[] difference = actual.toDoubles();
    double[] other = expected.toDoubles();
    Arrays.setAll(difference, i -> difference[i] - other[i]);
    return peak(FieldArray.of(difference, difference.length));
  }

  /** Equal to within {@code tolerance} times the larger of 1 and the expected peak. */
  public static void assertClose(FieldArray actual, FieldArray expected, double tolerance) {
    assertAllClose(List.of(actual), List.of(expected), tolerance, "");
  }

  public static void assertAllClose(
      List<FieldArray> actual, List<FieldArray> expected, double tolerance, Object context) {
    assertThat(actual).hasSameSizeAs(expected);
    for (int i = 0; i < actual.size(); i++) {
      assertThat(distance(actual.get(i), expected.get(i)))
          .as("array %d, %s, %s", i, expected.get(i), context)
          .isNotNaN()
          .isLessThanOrEqualTo(tolerance * Math.max(1, peak(expected.get(i))));
    }
  }
}
