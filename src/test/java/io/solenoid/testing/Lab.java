package io.solenoid.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Node;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.Result;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.proto.ConfigProto;
import org.tensorflow.proto.DataType;
import org.tensorflow.proto.GraphOptions;
import org.tensorflow.proto.OptimizerOptions;
import org.tensorflow.proto.RewriterConfig;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/** A graph whose inputs are placeholders that remember their values. */
public final class Lab<T extends TFloating> implements AutoCloseable {
  /**
   * Each graph runs only a few times, so optimising it would take most of the time, and so would
   * placing the ops that a run does not need.
   */
  public static final ConfigProto UNOPTIMISED =
      ConfigProto.newBuilder()
          .setGraphOptions(
              GraphOptions.newBuilder()
                  .setPlacePrunedGraph(true)
                  .setOptimizerOptions(
                      OptimizerOptions.newBuilder().setOptLevel(OptimizerOptions.Level.L0))
                  .setRewriteOptions(RewriterConfig.newBuilder().setDisableMetaOptimizer(true)))
          .build();

  public final Graph graph = new Graph();
  public final Ops tf = Ops.create(graph);
  public final Random random;
  public final Class<T> type;
  private final Map<Operand<T>, FieldArray> feeds = new LinkedHashMap<>();
  private final Map<Output<?>, Output<?>> fetchable = new LinkedHashMap<>();
  private final Map<Operand<TFloat64>, Double> numbers = new LinkedHashMap<>();
  private boolean unknownBatch;
  private Session session;

  public Lab(Class<T> type, long seed) {
    this.type = type;
    this.random = new Random(seed);
  }

  public static Lab<TFloat64> float64(long seed) {
    return new Lab<>(TFloat64.class, seed);
  }

  public static Lab<TFloat32> float32(long seed) {
    return new Lab<>(TFloat32.class, seed);
  }

  /** Later inputs hide the size of their first axis from the graph. */
  public void hideBatch() {
    unknownBatch = true;
  }

  public Operand<T> input(FieldArray values) {
    long[] shape = values.shape();
    if (unknownBatch && shape.length > 0) {
      shape[0] = -1;
    }
    return input(values, Shape.of(shape));
  }

  /** An input that may later have other values of this shape. */
  public Operand<T> input(FieldArray values, Shape shape) {
    Operand<T> input = tf.placeholder(type, Placeholder.shape(shape));
    feeds.put(input, values);
    return input;
  }

  /** A scalar input in float64, whatever the precision of the others. */
  public Operand<TFloat64> number(double value) {
    Operand<TFloat64> input = tf.placeholder(TFloat64.class, Placeholder.shape(Shape.scalar()));
    setNumber(input, value);
    return input;
  }

  public void setNumber(Operand<TFloat64> input, double value) {
    numbers.put(input, value);
  }

  public void set(Operand<T> input, FieldArray values) {
    feeds.put(input, values);
  }

  public FieldArray valueOf(Operand<T> input) {
    return feeds.get(input);
  }

  public List<Operand<T>> inputs() {
    return List.copyOf(feeds.keySet());
  }

  public FieldArray noise(double low, double high, long... shape) {
    return FieldArray.of(
        random.doubles(Shape.of(shape).size()).map(r -> low + r * (high - low)).toArray(), shape);
  }

  public Operand<T> random(double low, double high, long... shape) {
    return input(noise(low, high, shape));
  }

  public Value randomValue(double low, double high, long... shape) {
    return Value.of(random(low, high, shape));
  }

  public Operand<T> randomField(Grid grid, int batch) {
    return random(-1, 1, batched(batch, grid.cellShape()));
  }

  public Velocity<T> randomVelocity(Grid grid, int batch, double speed) {
    return Velocity.of(
        Lists.of(grid.dims(), a -> random(-speed, speed, batched(batch, grid.faceShape(a)))));
  }

  /** A batch of one, from a formula of the position. */
  public Operand<T> field(Grid grid, ToDoubleFunction<double[]> formula) {
    return input(Fields.sample(grid, -1, formula));
  }

  /** A batch of one, from a formula of the position for each component. */
  @SafeVarargs
  public final Velocity<T> velocity(Grid grid, ToDoubleFunction<double[]>... formulas) {
    List<Operand<T>> components = new ArrayList<>();
    for (int axis = 0; axis < formulas.length; axis++) {
      components.add(input(Fields.sample(grid, axis, formulas[axis])));
    }
    return Velocity.of(components);
  }

  public static long[] batched(int batch, long[] shape) {
    return Shape.of(shape).prepend(batch).asArray();
  }

  public FieldArray run(Operand<?> operand) {
    return run(List.of(operand)).get(0);
  }

  public List<FieldArray> run(List<? extends Operand<?>> operands) {
    List<Output<?>> floats = operands.stream().<Output<?>>map(this::asFloats).toList();
    if (session == null) {
      session = new Session(graph, UNOPTIMISED);
    }
    Session.Runner runner = session.runner();
    List<Tensor> tensors = new ArrayList<>();
    feeds.forEach(
        (input, values) -> {
          tensors.add(values.toTensor(type));
          runner.feed(input, tensors.get(tensors.size() - 1));
        });
    numbers.forEach(
        (input, value) -> {
          tensors.add(TFloat64.scalarOf(value));
          runner.feed(input, tensors.get(tensors.size() - 1));
        });
    floats.forEach(runner::fetch);
    try (Result result = runner.run()) {
      return Lists.of(floats.size(), i -> FieldArray.copyOf((TFloating) result.get(i)));
    } finally {
      tensors.forEach(Tensor::close);
    }
  }

  private Output<?> asFloats(Operand<?> operand) {
    Expr value = Expr.of(tf, operand);
    return fetchable.computeIfAbsent(
        value.output(),
        unused ->
            (value.type() == DataType.DT_FLOAT ? value : value.cast(DataType.DT_DOUBLE))
                .apply("Identity")
                .output());
  }

  /** A sum of all values with random weights, so that an error in any one of them shows. */
  public Operand<T> probe(List<? extends Operand<T>> outputs, long seed) {
    Random weights = new Random(seed);
    List<Expr> terms = new ArrayList<>();
    for (Expr output : Expr.all(tf, outputs)) {
      Expr key = Expr.of(tf, tf.constant(new long[] {weights.nextLong(), 0}));
      Expr weight =
          Node.of(tf, "StatelessRandomNormal")
              .inputs(output.shape().discreteChoice(), key)
              .with(op -> op.setAttr("dtype", output.type()))
              .output()
              .discreteChoice();
      terms.add(output.times(weight).reshape(-1).reduce("Sum", 1).reshape());
    }
    return Expr.sum(terms).operand();
  }

  public List<Operand<?>> gradients(Operand<T> loss, List<? extends Operand<T>> inputs) {
    Output<?>[] wanted = inputs.stream().map(Operand::asOutput).toArray(Output<?>[]::new);
    return List.of(graph.addGradients(loss.asOutput(), wanted));
  }

  /** Compares the gradient to each input with a central difference in a random direction. */
  public void assertGradientsMatchDifferences(
      List<? extends Operand<T>> outputs, List<Operand<T>> inputs) {
    Operand<T> loss = probe(outputs, random.nextLong());
    List<FieldArray> gradients = run(gradients(loss, inputs));
    for (int i = 0; i < inputs.size(); i++) {
      Operand<T> input = inputs.get(i);
      FieldArray start = feeds.get(input);
      double[] direction = noise(-1, 1, start.shape()).toDoubles();
      double[] gradient = gradients.get(i).toDoubles();
      double along = 0;
      double squares = 0;
      for (int k = 0; k < gradient.length; k++) {
        along += gradient[k] * direction[k];
        squares += Math.pow(gradient[k] * direction[k], 2);
      }
      double allowed = 1e-6 * Math.max(Math.abs(along), Math.sqrt(squares));
      double difference = Double.NaN;
      // A long step may cross a kink, and a short one drowns in rounding.
      for (double h : new double[] {1e-5, 1e-6, 1e-7, 1e-8, 1e-9, 1e-4}) {
        difference =
            (lossAt(loss, input, start, direction, h) - lossAt(loss, input, start, direction, -h))
                / (2 * h);
        if (Math.abs(difference - along) < allowed) {
          break;
        }
      }
      if (!(Math.abs(difference - along) < allowed)) {
        // A difference cannot resolve more than the loss's own rounding over its step. That may
        // widen the bound to 1e-4.
        Operand<T> moved = input;
        DoubleUnaryOperator at = h -> lossAt(loss, moved, start, direction, h);
        double rounding =
            IntStream.rangeClosed(1, 8)
                .mapToDouble(
                    k ->
                        Math.abs(
                            at.applyAsDouble(k * 1e-9)
                                + at.applyAsDouble(-k * 1e-9)
                                - 2 * at.applyAsDouble(0)))
                .max()
                .orElseThrow();
        double strict = allowed;
        for (double h : new double[] {1e-4, 1e-5, 1e-6}) {
          difference = (at.applyAsDouble(h) - at.applyAsDouble(-h)) / (2 * h);
          allowed = Math.min(100 * strict, strict + rounding / h);
          if (Math.abs(difference - along) < allowed) {
            break;
          }
        }
      }
      set(input, start);
      assertThat(Math.abs(difference - along))
          .as("input %d, %s: gradient %s, central difference %s", i, start, along, difference)
          .isNotNaN()
          .isLessThan(allowed);
    }
  }

  private double lossAt(
      Operand<T> loss, Operand<T> input, FieldArray start, double[] direction, double h) {
    double[] moved = start.toDoubles();
    Arrays.setAll(moved, k -> moved[k] + h * direction[k]);
    set(input, FieldArray.of(moved, start.shape()));
    return run(loss).get();
  }

  @Override
  public void close() {
    if (session != null) {
      session.close();
    }
    graph.close();
  }
}
