package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Backpropagation;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Node;
import io.solenoid.physics.Backend;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.Session;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.types.TFloat64;

/**
 * Compares the gradients of your own step with central differences, in float64. Give any solver in
 * it a tolerance of about 1e-13, or that will limit the agreement.
 */
public final class GradientCheck {
  /** Builds the outputs from placeholders for the inputs. */
  @FunctionalInterface
  public interface Subject
      extends BiFunction<Ops, List<Operand<TFloat64>>, List<? extends Operand<TFloat64>>> {}

  private final Session session;
  private final Feeds feeds;
  private final Random random = new Random(1);

  private GradientCheck(Session session, Feeds feeds) {
    this.session = session;
    this.feeds = feeds;
  }

  /**
   * For each input, the relative error of the gradient of a randomly weighted sum of the outputs,
   * in a random direction. A right gradient gives less than 1e-6; one that is not finite gives NaN.
   */
  public static double[] errors(Subject subject, FieldArray... inputs) {
    try (Graph graph = new Graph();
        Session session = new Session(graph, true, Backend.sessionConfig());
        Feeds feeds = new Feeds()) {
      Ops tf = Ops.create(graph);
      List<Operand<TFloat64>> fed =
          Lists.of(
              inputs.length,
              i -> tf.placeholder(TFloat64.class, Placeholder.shape(Shape.of(inputs[i].shape()))));
      IntStream.range(0, inputs.length).forEach(i -> feeds.put(fed.get(i), inputs[i]));
      List<Expr> outputs = Expr.all(tf, subject.apply(tf, fed));
      // With every input in the sum, one that the outputs ignore has a gradient too.
      List<Expr> terms =
          Lists.join(outputs, Expr.all(tf, fed).stream().map(input -> input.times(0)).toList());
      Output<?> sum = Expr.sum(Lists.of(terms.size(), i -> weightedSum(terms.get(i), i))).output();
      List<@Nullable Output<?>> gradients = Backpropagation.gradients(List.of(sum), fed, List.of());
      GradientCheck check = new GradientCheck(session, feeds);
      return IntStream.range(0, inputs.length)
          .mapToDouble(
              i ->
                  check.error(sum, Objects.requireNonNull(gradients.get(i)), fed.get(i), inputs[i]))
          .toArray();
    }
  }

  private static Expr weightedSum(Expr values, long seed) {
    Expr weights =
        Node.of(values.tf(), "StatelessRandomNormal")
            .inputs(
                values.shape().discreteChoice(),
                Expr.of(values.tf(), values.tf().constant(new long[] {seed, 0})))
            .with(op -> op.setAttr("dtype", values.type()))
            .output();
    return values.times(weights.fixedTable()).reshape(-1).reduce("Sum", 1).reshape();
  }

  private double error(
      Output<?> sum, Output<?> gradient, Operand<TFloat64> input, FieldArray start) {
    double[] at = start.toDoubles();
    double size = Arrays.stream(at).map(Math::abs).filter(x -> x > 0).average().orElse(1);
    double[] direction = random.doubles(at.length, -size, size).toArray();
    double[] slopes = feeds.fetch(session, gradient).toDoubles();
    double along = IntStream.range(0, at.length).mapToDouble(i -> slopes[i] * direction[i]).sum();
    double typical =
        Math.sqrt(
            IntStream.range(0, at.length)
                .mapToDouble(i -> Math.pow(slopes[i] * direction[i], 2))
                .sum());
    double least = Double.POSITIVE_INFINITY;
    // A long step may cross a kink, and a short one drowns in rounding.
    for (double step : new double[] {1e-4, 1e-5, 1e-6, 1e-7}) {
      double difference = 0;
      for (double signed : new double[] {step, -step}) {
        feeds.put(
            input,
            FieldArray.of(
                IntStream.range(0, at.length)
                    .mapToDouble(i -> at[i] + signed * direction[i])
                    .toArray(),
                start.shape()));
        difference += feeds.fetch(session, sum).get() / (2 * signed);
      }
      double scale = Math.max(Math.max(Math.abs(along), typical), Math.abs(difference));
      least = Math.min(least, scale == 0 ? 0 : Math.abs(difference - along) / scale);
    }
    feeds.put(input, start);
    return least;
  }
}
