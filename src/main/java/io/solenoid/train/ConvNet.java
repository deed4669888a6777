package io.solenoid.train;

import io.solenoid.grid.Axis;
import io.solenoid.internal.tf.Expr;
import io.solenoid.physics.Backend;
import io.solenoid.train.internal.Convolve;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Variable;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.family.TFloating;

/**
 * A convolutional network on {@code [batch, z, y, x, channels]}, in 2D or 3D, for a grid of any
 * size. By default its kernels are 3 cells wide, with ELUs between them. A hidden layer that keeps
 * the number of channels adds its input to its output. The last layer starts small, so that an
 * untrained correction does little harm.
 *
 * <pre>{@code
 * ConvNet<TFloat32> net = ConvNet.of(2, 3, 16, 16, 2).build(tf, "net");   // 2D; 3 channels in, 2 out
 * }</pre>
 */
public final class ConvNet<T extends TFloating> implements Network<T> {
  private final int dims;
  private final int inputs;
  private final Parameters<T> parameters;
  private final List<UnaryOperator<Expr>> layers = new ArrayList<>();

  private ConvNet(Builder builder, Parameters<T> parameters) {
    this.parameters = parameters;
    int[] channels = builder.channels;
    dims = builder.dims;
    inputs = channels[0];
    if (dims == 3) {
      Convolve.supplyConv3dGradient();
    }
    for (int i = 0; i + 1 < channels.length; i++) {
      boolean last = i + 2 == channels.length;
      boolean adds = i > 0 && !last && channels[i] == channels[i + 1];
      Convolution layer =
          last
              ? builder.layer.activation(Activation.NONE)
              : adds ? builder.layer.residual() : builder.layer;
      layers.add(
          layer
              .dilation(builder.dilations[i])
              .with(
                  parameters,
                  dims,
                  builder.widths[i],
                  channels[i],
                  channels[i + 1],
                  last ? Parameters.LAST_GAIN : adds ? 0.5 : Parameters.HIDDEN_GAIN));
    }
  }

  /** A network in 2 or 3 dimensions, with the channels of its input, hidden layers and output. */
  public static Builder of(int dims, int... channels) {
    Parameters.requireLayers("of(2, 3, 16, 2)", dims, channels);
    return new Builder(dims, channels.clone());
  }

  @Override
  public Operand<T> apply(Ops tf, Operand<T> input) {
    Expr x = parameters.read(tf, input, dims, inputs);
    for (UnaryOperator<Expr> layer : layers) {
      x = layer.apply(x);
    }
    return x.operand();
  }

  @Override
  public long size() {
    return Network.super.size();
  }

  /** The settings of a network. */
  public static final class Builder {
    private final int dims;
    private final int[] channels;
    private Convolution layer = Convolution.of(Activation.ELU);
    private int[] widths;
    private int[] dilations;
    private long seed;

    private Builder(int dims, int[] channels) {
      this.dims = dims;
      this.channels = channels;
      widths = eachLayer(channels, "kernel width", 3);
      dilations = eachLayer(channels, "dilation", 1);
    }

    /** The odd width of the kernels, such as 1, 3 or 5: one for all layers, or one for each. */
    public Builder kernels(int... cells) {
      if (Arrays.stream(cells).anyMatch(width -> width % 2 == 0)) {
        throw new IllegalArgumentException(
            "A kernel's width must be odd, such as 1, 3 or 5, not " + Arrays.toString(cells) + ".");
      }
      widths = eachLayer(channels, "kernel width", cells);
      return this;
    }

    /** How many cells apart the taps lie: one number for all layers, or one for each. Default 1. */
    public Builder dilations(int... cells) {
      dilations = eachLayer(channels, "dilation", cells);
      return this;
    }

    private static int[] eachLayer(int[] channels, String name, int... given) {
      int count = channels.length - 1;
      if (given.length != 1 && given.length != count) {
        throw new IllegalArgumentException(
            "The network has %s layers. Give one %s, or one for each, not %s."
                .formatted(count, name, given.length));
      }
      return IntStream.range(0, count)
          .map(i -> Counts.atLeast(1, given[i % given.length], name))
          .toArray();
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
    public ConvNet<TFloat32> build(Ops tf, String name) {
      return build(tf, name, TFloat32.class);
    }

    /** The same in {@code TFloat32} or {@code TFloat64}. */
    public <T extends TFloating> ConvNet<T> build(Ops tf, String name, Class<T> type) {
      return new ConvNet<>(this, new Parameters<>(tf, name, seed, type));
    }
  }

  @Override
  public List<Variable<T>> variables() {
    return parameters.all();
  }
}
