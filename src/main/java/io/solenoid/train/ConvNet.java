package io.solenoid.train;

import io.solenoid.grid.Axis;
import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.internal.Seeds;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Gradients;
import io.solenoid.internal.tf.Mistakes;
import io.solenoid.internal.tf.Node;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.tensorflow.GraphOperation;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Variable;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.family.TFloating;

/**
 * A small convolutional network on {@code [batch, z, y, x, channels]}, in 2D or 3D, for a grid of
 * any size. Its kernels are 3 cells wide, with ELUs between them. A hidden layer that keeps the
 * number of channels adds its input to its output. The last layer starts small, so that an
 * untrained correction does little harm.
 *
 * <pre>{@code
 * ConvNet<TFloat32> net = ConvNet.of(2, 3, 16, 16, 2).build(tf, "net");   // 2D; 3 channels in, 2 out
 * }</pre>
 */
public final class ConvNet<T extends TFloating> {
  private static final int WIDTH = 3;

  private final int dims;
  private final int[] channels;
  private final List<Axis> periodic;
  private final List<Variable<T>> kernels = new ArrayList<>();
  private final List<Variable<T>> biases = new ArrayList<>();

  private ConvNet(Builder builder, Ops tf, String name, Class<T> type) {
    dims = builder.dims;
    channels = builder.channels;
    periodic = builder.periodic;
    if (dims == 3) {
      Gradients.supply("Conv3D", ConvNet::conv3dGradient);
    }
    SplittableRandom random = new SplittableRandom(Seeds.of(builder.seed, name));
    for (int layer = 0; layer + 1 < channels.length; layer++) {
      long[] shape = new long[dims + 2];
      Arrays.fill(shape, WIDTH);
      shape[dims] = channels[layer];
      shape[dims + 1] = channels[layer + 1];
      double gain = layer + 2 == channels.length ? 0.01 : adds(layer) ? 0.5 : Math.sqrt(2);
      double spread = gain / Math.sqrt(Math.pow(WIDTH, dims) * channels[layer]);
      double[] values =
          DoubleStream.generate(() -> spread * random.nextGaussian())
              .limit(Shape.of(shape).size())
              .toArray();
      kernels.add(variable(tf, name + "_kernel" + layer, FieldArray.of(values, shape), type));
      biases.add(
          variable(
              tf,
              name + "_bias" + layer,
              FieldArray.of(new double[channels[layer + 1]], channels[layer + 1]),
              type));
    }
  }

  private static <T extends TFloating> Variable<T> variable(
      Ops tf, String name, FieldArray start, Class<T> type) {
    try (T tensor = start.toTensor(type)) {
      Ops init = tf.withInitScope();
      Variable<T> variable = init.withName(name).variable(Shape.of(start.shape()), type);
      init.assign(variable, init.constantOf(tensor));
      return variable;
    }
  }

  /** A network in 2 or 3 dimensions, with the channels of its input, hidden layers and output. */
  public static Builder of(int dims, int... channels) {
    if ((dims != 2 && dims != 3)
        || channels.length < 2
        || Arrays.stream(channels).anyMatch(n -> n < 1)) {
      throw new IllegalArgumentException(
          "A network needs 2 or 3 dimensions, and then two or more channel counts, such as of(2, 3,"
              + " 16, 2).");
    }
    return new Builder(dims, channels.clone());
  }

  /** The settings of a network. */
  public static final class Builder {
    private final int dims;
    private final int[] channels;
    private List<Axis> periodic = List.of();
    private long seed;

    private Builder(int dims, int[] channels) {
      this.dims = dims;
      this.channels = channels;
    }

    /** Of the initial weights, together with the network's name. */
    public Builder seed(long value) {
      seed = value;
      return this;
    }

    /** Wraps round these axes. Beyond the other sides the network sees zeros. */
    public Builder periodic(Axis... axes) {
      periodic = List.of(axes);
      return this;
    }

    /**
     * Adds float32 variables to a graph. Their names, which saved weights go by, start with this.
     */
    public ConvNet<TFloat32> build(Ops tf, String name) {
      return build(tf, name, TFloat32.class);
    }

    /** The same in {@code TFloat32} or {@code TFloat64}. */
    public <T extends TFloating> ConvNet<T> build(Ops tf, String name, Class<T> type) {
      return new ConvNet<>(this, tf, name, type);
    }
  }

  /** The output for an input. Every call uses the same variables. */
  public Operand<T> apply(Ops tf, Operand<T> input) {
    long[] expected = new long[dims + 2];
    Arrays.fill(expected, Shape.UNKNOWN_SIZE);
    expected[dims + 1] = channels[0];
    if (!input.shape().isCompatibleWith(Shape.of(expected))) {
      throw new IllegalArgumentException(
          "The network takes [batch, %sy, x, %s], not %s. Stack the fields along a last axis."
              .formatted(dims == 3 ? "z, " : "", channels[0], input.shape()));
    }
    Mistakes.requireOnePrecision(
        new TreeMap<>(Map.of("the input", input, "the network", kernels.get(0))));
    Operand<T> x = input;
    for (int layer = 0; layer < kernels.size(); layer++) {
      Operand<T> y = convolve(tf, x, kernels.get(layer));
      y = tf.nn.biasAdd(y, biases.get(layer));
      y = layer + 1 == kernels.size() ? y : tf.nn.elu(y);
      x = adds(layer) ? tf.math.add(x, y) : y;
    }
    return x;
  }

  private boolean adds(int layer) {
    return layer > 0 && layer + 2 < channels.length && channels[layer] == channels[layer + 1];
  }

  private Operand<T> convolve(Ops tf, Operand<T> input, Operand<T> kernel) {
    Expr padded = Expr.of(tf, input);
    for (int axis = 0; axis < dims && !periodic.isEmpty(); axis++) {
      int own = axis;
      // The channels lie before x.
      padded = padded.zeroExtended(axis + 1, periodic.stream().anyMatch(a -> a.index() == own));
    }
    long[] strides = IntStream.range(0, dims + 2).mapToLong(i -> 1).toArray();
    return Node.of(tf, "Conv" + dims + "D")
        .inputs(padded, Expr.of(tf, kernel))
        .with(
            op ->
                op.setAttr("strides", strides)
                    .setAttr("padding", periodic.isEmpty() ? "SAME" : "VALID"))
        .output()
        .operand();
  }

  /** TensorFlow Java has the two ops, but does not use them. This serves any {@code Conv3D}. */
  private static List<Expr> conv3dGradient(
      Ops tf, GraphOperation op, List<Expr> inputs, List<Expr> gradients) {
    return Lists.of(
        2,
        i ->
            Node.of(tf, i == 0 ? "Conv3DBackpropInputV2" : "Conv3DBackpropFilterV2")
                .inputs(
                    i == 0 ? inputs.get(0).shape() : inputs.get(0),
                    i == 0 ? inputs.get(1) : inputs.get(1).shape(),
                    gradients.get(0))
                .attributesOf(op, "strides", "padding", "data_format", "dilations")
                .output());
  }

  /** Its kernels and biases. */
  public List<Variable<T>> variables() {
    return Lists.join(kernels, biases);
  }

  /** The number of weights. */
  public long size() {
    return variables().stream().mapToLong(variable -> variable.shape().size()).sum();
  }
}
