package io.solenoid.train;

import io.solenoid.internal.tf.Complex;
import io.solenoid.internal.tf.Expr;
import io.solenoid.physics.Backend;
import io.solenoid.train.internal.Convolve;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Variable;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.family.TFloating;

/**
 * A Fourier neural operator (Li et al. 2021) on {@code [batch, z, y, x, channels]}, in 2D or 3D.
 * Each layer mixes the channels of the lowest Fourier modes, adds a pointwise convolution, and
 * applies the activation. The same weights serve a grid of any resolution. It treats all axes as
 * periodic, and its last layer starts small.
 *
 * <pre>{@code
 * FourierNet<TFloat32> net = FourierNet.of(2, 3, 2).modes(12).width(32).build(tf, "net");
 * }</pre>
 */
public final class FourierNet<T extends TFloating> implements Network<T> {
  private final int dims;
  private final int inputs;
  private final int modes;
  private final int width;
  private final Parameters<T> parameters;
  private final List<UnaryOperator<Expr>> layers = new ArrayList<>();

  private FourierNet(Builder builder, Parameters<T> parameters) {
    this.parameters = parameters;
    dims = builder.dims;
    inputs = builder.inputs;
    modes = builder.modes;
    width = builder.width;
    Convolution linear = builder.layer;
    Activation activation = builder.activation;
    layers.add(linear.with(parameters, dims, 1, inputs, width, 1));
    long count = (long) Math.pow(2 * modes - 1, dims - 1) * modes;
    for (int i = 0; i < builder.depth; i++) {
      UnaryOperator<Expr> pointwise = linear.with(parameters, dims, 1, width, width, 1);
      Variable<T> real = parameters.kernel(0.5 / Math.sqrt(width), count, width, width);
      Variable<T> imaginary = parameters.kernel(0.5 / Math.sqrt(width), count, width, width);
      layers.add(
          x ->
              Convolve.activated(
                  pointwise
                      .apply(x)
                      .plus(spectral(x, Expr.of(x.tf(), real), Expr.of(x.tf(), imaginary))),
                  activation.kind));
    }
    layers.add(linear.activation(activation).with(parameters, dims, 1, width, 2 * width, 1));
    layers.add(linear.with(parameters, dims, 1, 2 * width, builder.outputs, Parameters.LAST_GAIN));
  }

  /** A network in 2 or 3 dimensions, with the channels of its input and its output. */
  public static Builder of(int dims, int inputs, int outputs) {
    Parameters.requireLayers("of(2, 3, 2)", dims, inputs, outputs);
    return new Builder(dims, inputs, outputs);
  }

  /** The input's cells must be known, and at least twice the modes on each axis. */
  @Override
  public Operand<T> apply(Ops tf, Operand<T> input) {
    Expr x = parameters.read(tf, input, dims, inputs);
    Shape shape = x.staticShape();
    if (IntStream.rangeClosed(1, dims).anyMatch(a -> shape.get(a) < 2L * modes)) {
      throw new IllegalArgumentException(
          "A network of %s modes needs a known size of %s cells or more on each axis, but its input is %s. Use fewer modes."
              .formatted(modes, 2 * modes, shape));
    }
    for (UnaryOperator<Expr> layer : layers) {
      x = layer.apply(x);
    }
    return x.operand();
  }

  /**
   * Multiplies each kept mode's channels by its own complex matrix: {@code [mode, inputs,
   * outputs]}.
   */
  private Expr spectral(Expr x, Expr real, Expr imaginary) {
    Ops tf = x.tf();
    long[] cells = x.staticShape().subShape(1, dims + 1).asArray();
    long all = Shape.of(cells).size();
    Shape planes = Shape.of(-1, width).append(Shape.of(cells));
    int[] kept = keptModes(cells);
    int[] places = new int[(int) all];
    Arrays.fill(places, kept.length);
    IntStream.range(0, kept.length).forEach(i -> places[kept[i]] = i);
    // The last axis keeps only frequencies from 0 up. Each above 0 stands for its conjugate too.
    Expr counts =
        Expr.of(
                tf,
                tf.constant(
                    IntStream.range(0, kept.length)
                        .mapToDouble(i -> i % modes == 0 ? 1 : 2)
                        .toArray()))
            .cast(x.type())
            .reshape(-1, 1, 1)
            .fixedTable();
    Complex low =
        Complex.of(permuted(x.reshape(-1, all, width), 0, 2, 1).reshape(planes.asArray()))
            .transformed(dims, false)
            .map(
                part ->
                    permuted(
                            part.reshape(-1, width, all).gather(Expr.of(tf, tf.constant(kept)), 2),
                            2,
                            0,
                            1)
                        .times(counts));
    BinaryOperator<Expr> product = (a, b) -> a.apply("BatchMatMulV2", b);
    Complex mixed =
        new Complex(
            product.apply(low.real(), real).minus(product.apply(low.imaginary(), imaginary)),
            product.apply(low.real(), imaginary).plus(product.apply(low.imaginary(), real)));
    Expr oneZero = Expr.of(tf, tf.constant(new int[][] {{0, 0}, {0, 0}, {0, 1}}));
    Expr back =
        mixed
            .map(
                part ->
                    permuted(part, 1, 2, 0)
                        .apply("Pad", oneZero)
                        .gather(Expr.of(tf, tf.constant(places)), 2)
                        .reshape(planes.asArray()))
            .transformed(dims, true)
            .real();
    return permuted(back.reshape(-1, width, all), 0, 2, 1)
        .reshape(Shape.of(cells).prepend(-1).append(width).asArray());
  }

  /** Their flat indices in the whole transform, in an order that does not depend on the grid. */
  private int[] keptModes(long[] cells) {
    int[] kept = {0};
    for (int axis = 0; axis < dims; axis++) {
      int n = (int) cells[axis];
      int lowest = axis + 1 == dims ? 0 : 1 - modes;
      kept =
          Arrays.stream(kept)
              .flatMap(
                  row -> IntStream.range(lowest, modes).map(k -> row * n + Math.floorMod(k, n)))
              .toArray();
    }
    return kept;
  }

  private static Expr permuted(Expr x, int... order) {
    return x.apply("Transpose", Expr.of(x.tf(), x.tf().constant(order)));
  }

  /** The settings of a network. */
  public static final class Builder {
    private final int dims;
    private final int inputs;
    private final int outputs;
    private Convolution layer = Convolution.of(Activation.NONE);
    private Activation activation = Activation.ELU;
    private int modes = 8;
    private int width = 16;
    private int depth = 4;
    private long seed;

    private Builder(int dims, int inputs, int outputs) {
      this.dims = dims;
      this.inputs = inputs;
      this.outputs = outputs;
    }

    /** It keeps the wavenumbers below this along each axis; default 8. */
    public Builder modes(int count) {
      modes = Counts.atLeast(1, count, "modes");
      return this;
    }

    /** The channels of the Fourier layers; default 16. */
    public Builder width(int channels) {
      width = Counts.atLeast(1, channels, "width");
      return this;
    }

    /** The number of Fourier layers; default 4. */
    public Builder depth(int count) {
      depth = Counts.atLeast(1, count, "depth");
      return this;
    }

    /** Of the initial weights, together with the network's name. */
    public Builder seed(long value) {
      seed = value;
      return this;
    }

    /** That of the hidden layers; default ELU. */
    public Builder activation(Activation function) {
      activation = function;
      return this;
    }

    /** See {@link Convolution#backend}. */
    public Builder backend(Backend choice) {
      layer = layer.backend(choice);
      return this;
    }

    /**
     * Adds float32 variables to a graph. Their names, which saved weights go by, start with this.
     */
    public FourierNet<TFloat32> build(Ops tf, String name) {
      return build(tf, name, TFloat32.class);
    }

    /** The same in {@code TFloat32} or {@code TFloat64}. */
    public <T extends TFloating> FourierNet<T> build(Ops tf, String name, Class<T> type) {
      return new FourierNet<>(this, new Parameters<>(tf, name, seed, type));
    }
  }

  @Override
  public List<Variable<T>> variables() {
    return parameters.all();
  }
}
