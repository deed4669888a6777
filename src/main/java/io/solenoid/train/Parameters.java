package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.internal.Seeds;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.UsageErrors;
import io.solenoid.train.internal.Features;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Variable;
import org.tensorflow.types.family.TFloating;

/**
 * Makes the variables of one network. Their names and first values follow from its name and seed.
 */
final class Parameters<T extends TFloating> {
  /** A last layer starts small, so that an untrained correction does little harm. */
  static final double LAST_GAIN = 0.01;

  static final double HIDDEN_GAIN = Math.sqrt(2);

  private final Ops tf;
  private final String name;
  private final Class<T> type;
  private final SplittableRandom random;
  private final List<Variable<T>> kernels = new ArrayList<>();
  private final List<Variable<T>> biases = new ArrayList<>();

  Parameters(Ops tf, String name, long seed, Class<T> type) {
    this.tf = tf;
    this.name = name;
    this.type = type;
    random = new SplittableRandom(Seeds.of(seed, name));
  }

  /** Normally distributed. */
  Variable<T> kernel(double spread, long... shape) {
    double[] values =
        DoubleStream.generate(() -> spread * random.nextGaussian())
            .limit(Shape.of(shape).size())
            .toArray();
    return add(kernels, "_kernel", FieldArray.of(values, shape));
  }

  Variable<T> bias(int count) {
    return add(biases, "_bias", FieldArray.of(new double[count], count));
  }

  private Variable<T> add(List<Variable<T>> kind, String suffix, FieldArray start) {
    Variable<T> variable = variable(tf, name + suffix + kind.size(), start, type);
    kind.add(variable);
    return variable;
  }

  static <T extends TFloating> Variable<T> variable(
      Ops tf, String name, FieldArray start, Class<T> type) {
    Ops init = tf.withInitScope();
    Variable<T> variable = init.withName(name).variable(Shape.of(start.shape()), type);
    init.assign(variable, start.toOperand(init, type));
    return variable;
  }

  List<Variable<T>> all() {
    return Lists.join(kernels, biases);
  }

  /**
   * The input with its rank and channels stated. It throws unless it is {@code [batch, cells on so
   * many axes, channels]}.
   */
  Expr read(Ops in, Operand<T> input, int dims, int channels) {
    long[] expected = new long[dims + 2];
    Arrays.fill(expected, Shape.UNKNOWN_SIZE);
    expected[dims + 1] = channels;
    UsageErrors.requireUsable(in, "network's input", input);
    if (!input.shape().isCompatibleWith(Shape.of(expected))) {
      throw new IllegalArgumentException(
          "The network takes [batch, %s%s], not %s. Stack the %s along a last axis."
              .formatted(
                  dims == 0 ? "" : dims == 3 ? "z, y, x, " : "y, x, ",
                  channels,
                  input.shape(),
                  dims == 0 ? "features" : "fields"));
    }
    UsageErrors.requireOnePrecision(
        new TreeMap<>(Map.of("the input", input, "the network", kernels.get(0))));
    Expr given = Expr.of(in, input);
    return input.shape().isUnknown() || input.shape().get(dims + 1) < 0
        ? Features.shaped(given, Shape.of(expected))
        : given;
  }

  static void requireLayers(String example, int dims, int... channels) {
    if ((dims != 2 && dims != 3)
        || channels.length < 2
        || Arrays.stream(channels).anyMatch(n -> n < 1)) {
      throw new IllegalArgumentException(
          "A network needs 2 or 3 dimensions, and then two or more channel counts, such as "
              + example
              + ".");
    }
  }
}
