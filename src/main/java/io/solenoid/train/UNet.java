package io.solenoid.train;

import io.solenoid.grid.Axis;
import io.solenoid.internal.tf.Expr;
import io.solenoid.physics.Backend;
import io.solenoid.train.internal.Rescale;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Variable;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.family.TFloating;

/**
 * A U-Net (Ronneberger et al. 2015) on {@code [batch, z, y, x, channels]}, in 2D or 3D. Each level
 * has two convolutions of width 3, and half the cells of the one above, by average pooling. On the
 * way up, cells are repeated and joined with that level's channels, and pass two more convolutions.
 * A last layer of width 1 starts small.
 *
 * <pre>{@code
 * UNet<TFloat32> net = UNet.of(2, 3, 2).levels(16, 32, 64).build(tf, "net");   // 3 channels in, 2 out
 * }</pre>
 */
public final class UNet<T extends TFloating> implements Network<T> {
  private final int dims;
  private final int inputs;
  private final Convolution layer;
  private final Parameters<T> parameters;
  private final List<Function<Expr, Expr>> down = new ArrayList<>();
  private final List<Function<Expr, Expr>> up = new ArrayList<>();
  private final UnaryOperator<Expr> last;

  private UNet(Builder builder, Parameters<T> parameters) {
    this.parameters = parameters;
    dims = builder.dims;
    inputs = builder.inputs;
    layer = builder.layer;
    int[] levels = builder.levels;
    BiFunction<Integer, Integer, Function<Expr, Expr>> pair =
        (from, to) ->
            layer
                .with(parameters, dims, 3, from, to, Parameters.HIDDEN_GAIN)
                .andThen(layer.with(parameters, dims, 3, to, to, 1));
    for (int i = 0; i < levels.length; i++) {
      down.add(pair.apply(i == 0 ? inputs : levels[i - 1], levels[i]));
    }
    for (int i = 0; i + 1 < levels.length; i++) {
      up.add(pair.apply(levels[i] + levels[i + 1], levels[i]));
    }
    last =
        layer
            .activation(Activation.NONE)
            .with(parameters, dims, 1, levels[0], builder.outputs, Parameters.LAST_GAIN);
  }

  /** A network in 2 or 3 dimensions, with the channels of its input and its output. */
  public static Builder of(int dims, int inputs, int outputs) {
    Parameters.requireLayers("of(2, 3, 2)", dims, inputs, outputs);
    return new Builder(dims, inputs, outputs);
  }

  /** The cells on each axis must be divisible by 2 for each level below the first. */
  @Override
  public Operand<T> apply(Ops tf, Operand<T> input) {
    Expr x = parameters.read(tf, input, dims, inputs);
    Shape shape = x.staticShape();
    if (IntStream.rangeClosed(1, dims)
        .anyMatch(a -> shape.get(a) > 0 && shape.get(a) % (1L << up.size()) != 0)) {
      throw new IllegalArgumentException(
          "A U-Net of %s levels needs a multiple of %s cells on each axis, but its input is %s. Use fewer levels, or pad the input."
              .formatted(down.size(), 1L << up.size(), shape));
    }
    return last.apply(level(0, x)).operand();
  }

  private Expr level(int index, Expr input) {
    Expr own = down.get(index).apply(input);
    if (index == up.size()) {
      return own;
    }
    Expr below = level(index + 1, new Rescale(own, false).build(layer.implementation()));
    return up.get(index)
        .apply(Expr.concat(0, own, new Rescale(below, true).build(layer.implementation())));
  }

  /** The settings of a network. */
  public static final class Builder {
    private final int dims;
    private final int inputs;
    private final int outputs;
    private Convolution layer = Convolution.of(Activation.ELU);
    private int[] levels = {16, 32, 64};
    private long seed;

    private Builder(int dims, int inputs, int outputs) {
      this.dims = dims;
      this.inputs = inputs;
      this.outputs = outputs;
    }

    /** The channels of each level, from the finest on; default 16, 32, 64. */
    public Builder levels(int... channels) {
      Counts.atLeast(1, channels.length, "number of levels");
      levels =
          Arrays.stream(channels)
              .map(count -> Counts.atLeast(1, count, "channels of a level"))
              .toArray();
      return this;
    }

    /** Of the initial weights, together with the network's name. */
    public Builder seed(long value) {
      seed = value;
      return this;
    }

    /** Wraps round these axes. Beyond the other sides the network sees zeros. */
    public Builder periodic(Axis... axes) {
      layer = layer.periodic(axes);
      return this;
    }

    /** That of the hidden layers; default ELU. */
    public Builder activation(Activation function) {
      layer = layer.activation(function);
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
    public UNet<TFloat32> build(Ops tf, String name) {
      return build(tf, name, TFloat32.class);
    }

    /** The same in {@code TFloat32} or {@code TFloat64}. */
    public <T extends TFloating> UNet<T> build(Ops tf, String name, Class<T> type) {
      return new UNet<>(this, new Parameters<>(tf, name, seed, type));
    }
  }

  @Override
  public List<Variable<T>> variables() {
    return parameters.all();
  }
}
