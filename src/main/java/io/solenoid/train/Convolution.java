package io.solenoid.train;

import static org.tensorflow.internal.c_api.global.tensorflow.TF_DeleteBuffer;
import static org.tensorflow.internal.c_api.global.tensorflow.TF_GetRegisteredKernelsForOp;

import com.google.protobuf.InvalidProtocolBufferException;
import io.solenoid.grid.Axis;
import io.solenoid.internal.Lists;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.UsageErrors;
import io.solenoid.physics.Backend;
import io.solenoid.train.internal.Convolve;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.internal.c_api.TF_Buffer;
import org.tensorflow.internal.c_api.TF_Status;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Variable;
import org.tensorflow.proto.KernelList;
import org.tensorflow.types.family.TFloating;

/**
 * One convolutional layer on {@code [batch, z, y, x, channels]} as one fused op: padding,
 * convolution, bias, activation and a residual connection. The output has the input's cells.
 * Immutable; it holds no weights, so networks of your own can be built from it.
 *
 * <pre>{@code
 * Convolution layer = Convolution.of(Activation.ELU).periodic(Axis.X).dilation(2);
 * Operand<TFloat32> y = layer.apply(tf, x, kernel, bias);
 * }</pre>
 */
public final class Convolution {
  private final Activation activation;
  private final List<Axis> periodic;
  private final int dilation;
  private final boolean residual;
  private final Backend backend;

  private Convolution(
      Activation activation, List<Axis> periodic, int dilation, boolean residual, Backend backend) {
    this.activation = activation;
    this.periodic = periodic;
    this.dilation = dilation;
    this.residual = residual;
    this.backend = backend;
  }

  /** A layer that sees zeros beyond the sides. */
  public static Convolution of(Activation activation) {
    return new Convolution(activation, List.of(), 1, false, Backend.AUTO);
  }

  Convolution activation(Activation other) {
    return new Convolution(other, periodic, dilation, residual, backend);
  }

  /** Wraps round these axes. */
  public Convolution periodic(Axis... axes) {
    return new Convolution(activation, List.of(axes), dilation, residual, backend);
  }

  /** The kernel's taps lie so many cells apart; default 1. */
  public Convolution dilation(int cells) {
    return new Convolution(
        activation, periodic, Counts.atLeast(1, cells, "dilation"), residual, backend);
  }

  /** Adds the input to the output, after the activation. Both need the same channels. */
  public Convolution residual() {
    return new Convolution(activation, periodic, dilation, true, backend);
  }

  /**
   * Under TensorFlow's GPU build, the default of {@code AUTO} builds stock ops, which run on the
   * GPU.
   */
  public Convolution backend(Backend choice) {
    return new Convolution(activation, periodic, dilation, residual, choice);
  }

  /**
   * The layer's output.
   *
   * @param kernel {@code [width, width, inputs, outputs]}, with a third width in 3D; the width is
   *     odd
   * @param bias {@code [outputs]}
   */
  public <T extends TFloating> Operand<T> apply(
      Ops tf, Operand<T> input, Operand<T> kernel, Operand<T> bias) {
    Map<String, Operand<T>> given =
        new TreeMap<>(Map.of("the input", input, "the kernel", kernel, "the bias", bias));
    given.forEach((name, operand) -> UsageErrors.requireUsable(tf, name.substring(4), operand));
    UsageErrors.requireOnePrecision(given);
    Shape weights = kernel.shape();
    int dims = weights.numDimensions() - 2;
    if ((dims != 2 && dims != 3)
        || weights.hasUnknownDimension()
        || weights.get(0) % 2 == 0
        || IntStream.range(1, dims).anyMatch(a -> weights.get(a) != weights.get(0))
        || weights.get(0) * dilation > SharedConstants.WIDEST_KERNEL) {
      throw new IllegalArgumentException(
          "The kernel has shape %s, but must be [width, width, inputs, outputs], with a third width in 3D. The width must be odd, and at most %s with the dilation."
              .formatted(weights, SharedConstants.WIDEST_KERNEL));
    }
    Shape shape = input.shape();
    long outputs = weights.get(dims + 1);
    if (shape.numDimensions() != dims + 2
        || shape.get(dims + 1) != weights.get(dims)
        || !bias.shape().isCompatibleWith(Shape.of(outputs))
        || (residual && weights.get(dims) != outputs)) {
      throw new IllegalArgumentException(
          "A kernel of shape %s needs an input of [batch, %sy, x, %s] and a bias of [%s], not %s and %s. A residual layer must keep its channels."
              .formatted(
                  weights,
                  dims == 3 ? "z, " : "",
                  weights.get(dims),
                  outputs,
                  shape,
                  bias.shape()));
    }
    return apply(Expr.of(tf, input), kernel, bias).operand();
  }

  private Expr apply(Expr input, Operand<?> kernel, Operand<?> bias) {
    List<Boolean> wraps =
        Lists.of(
            kernel.shape().numDimensions() - 2,
            a -> periodic.stream().anyMatch(axis -> axis.index() == a));
    return new Convolve(
            input,
            Expr.of(input.tf(), kernel),
            Expr.of(input.tf(), bias),
            wraps,
            dilation,
            activation.kind,
            residual)
        .build(implementation());
  }

  /** This layer with new weights, whose spread is the gain over the root of the terms in a sum. */
  UnaryOperator<Expr> with(
      Parameters<?> parameters, int dims, int width, int inputs, int outputs, double gain) {
    long[] shape = new long[dims + 2];
    Arrays.fill(shape, width);
    shape[dims] = inputs;
    shape[dims + 1] = outputs;
    Variable<?> kernel = parameters.kernel(gain / Math.sqrt(Math.pow(width, dims) * inputs), shape);
    Variable<?> bias = parameters.bias(outputs);
    return input -> apply(input, kernel, bias);
  }

  Implementation implementation() {
    return Implementation.chosen(
        backend == Backend.NATIVE || (backend == Backend.AUTO && !Build.HAS_GPU),
        backend == Backend.NATIVE);
  }

  private static final class Build {
    static final boolean HAS_GPU = hasGpuKernel();

    private static boolean hasGpuKernel() {
      TF_Buffer kernels;
      try (TF_Status status = TF_Status.newStatus()) {
        kernels = TF_GetRegisteredKernelsForOp("Conv2D", status);
      }
      try {
        return KernelList.parseFrom(kernels.dataAsByteBuffer()).getKernelList().stream()
            .anyMatch(kernel -> kernel.getDeviceType().equals("GPU"));
      } catch (InvalidProtocolBufferException e) {
        throw new IllegalStateException(e);
      } finally {
        TF_DeleteBuffer(kernels);
      }
    }
  }
}
