package io.solenoid.train;

import io.solenoid.internal.tf.Expr;
import io.solenoid.train.internal.Convolve;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Variable;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.family.TFloating;

/**
 * A fully connected network on {@code [batch, features]}, such as a controller from probes to
 * actions. Its last layer has no activation, and starts small.
 *
 * <pre>{@code
 * Mlp<TFloat32> policy = Mlp.of(12, 64, 64, 1).build(tf, "policy");   // 12 features in, 1 out
 * }</pre>
 */
public final class Mlp<T extends TFloating> implements Network<T> {
  private final int inputs;
  private final Parameters<T> parameters;
  private final List<UnaryOperator<Expr>> layers = new ArrayList<>();

  private Mlp(Builder builder, Parameters<T> parameters) {
    this.parameters = parameters;
    int[] sizes = builder.sizes;
    inputs = sizes[0];
    for (int i = 0; i + 1 < sizes.length; i++) {
      boolean last = i + 2 == sizes.length;
      Activation activation = last ? Activation.NONE : builder.activation;
      double gain =
          last ? Parameters.LAST_GAIN : activation == Activation.TANH ? 1 : Parameters.HIDDEN_GAIN;
      Variable<T> kernel = parameters.kernel(gain / Math.sqrt(sizes[i]), sizes[i], sizes[i + 1]);
      Variable<T> bias = parameters.bias(sizes[i + 1]);
      layers.add(
          x ->
              Convolve.activated(
                  x.apply("MatMul", Expr.of(x.tf(), kernel))
                      .apply("BiasAdd", Expr.of(x.tf(), bias)),
                  activation.kind));
    }
  }

  /** A network with the sizes of its input, hidden layers and output. */
  public static Builder of(int... sizes) {
    Counts.atLeast(2, sizes.length, "number of a network's sizes");
    return new Builder(
        Arrays.stream(sizes).map(size -> Counts.atLeast(1, size, "size of a layer")).toArray());
  }

  @Override
  public Operand<T> apply(Ops tf, Operand<T> input) {
    Expr x = parameters.read(tf, input, 0, inputs);
    for (UnaryOperator<Expr> layer : layers) {
      x = layer.apply(x);
    }
    return x.operand();
  }

  /** The settings of a network. */
  public static final class Builder {
    private final int[] sizes;
    private Activation activation = Activation.TANH;
    private long seed;

    private Builder(int[] sizes) {
      this.sizes = sizes;
    }

    /** Of the initial weights, together with the network's name. */
    public Builder seed(long value) {
      seed = value;
      return this;
    }

    /** That of the hidden layers; default tanh. */
    public Builder activation(Activation function) {
      activation = function;
      return this;
    }

    /**
     * Adds float32 variables to a graph. Their names, which saved weights go by, start with this.
     */
    public Mlp<TFloat32> build(Ops tf, String name) {
      return build(tf, name, TFloat32.class);
    }

    /** The same in {@code TFloat32} or {@code TFloat64}. */
    public <T extends TFloating> Mlp<T> build(Ops tf, String name, Class<T> type) {
      return new Mlp<>(this, new Parameters<>(tf, name, seed, type));
    }
  }

  @Override
  public List<Variable<T>> variables() {
    return parameters.all();
  }
}
