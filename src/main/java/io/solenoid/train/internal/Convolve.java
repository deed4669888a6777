package io.solenoid.train.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.fused.Backward;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.runtime.SharedConstants.Nonlinearity;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Gradients;
import io.solenoid.internal.tf.Node;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.tensorflow.GraphOperation;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;

/**
 * A layer of a network: {@code activation(kernel * input + bias)}, plus the input if it is
 * residual. The output has the input's cells.
 *
 * @param kernel {@code [width, (width), width, inputs, outputs]}, with an odd width
 * @param periodic for each axis, whether it wraps round; beyond other sides lie zeros
 */
@SuppressWarnings("EnumOrdinal") // The native enum is generated from Nonlinearity.
public record Convolve(
    Expr input,
    Expr kernel,
    Expr bias,
    List<Boolean> periodic,
    int dilation,
    Nonlinearity activation,
    boolean residual)
    implements FusedOp<Expr> {
  private static final Kernel KERNEL =
      Kernel.of("Convolve", Backward::adjoint).portable(Convolve::exported);

  @Override
  public Expr definition() {
    return Features.shaped(stock(kernel.staticShape()), outputShape());
  }

  private Shape outputShape() {
    return input
        .staticShape()
        .take(periodic.size() + 1)
        .append(kernel.staticShape().get(periodic.size() + 1));
  }

  private Expr stock(Shape weights) {
    int dims = periodic.size();
    if (dims == 3) {
      supplyConv3dGradient();
    }
    int reach = (int) weights.get(0) / 2 * dilation;
    boolean wraps = reach > 0 && periodic.contains(true);
    Expr sums =
        Node.of(input.tf(), "Conv" + dims + "D")
            .inputs(wraps ? padded(reach) : input, dilated(weights))
            .with(
                op ->
                    op.setAttr("strides", IntStream.range(0, dims + 2).mapToLong(i -> 1).toArray())
                        .setAttr("padding", wraps ? "VALID" : "SAME"))
            .output();
    Expr output = activated(sums.apply("BiasAdd", bias), activation);
    return residual ? output.plus(input) : output;
  }

  public static Expr activated(Expr sums, Nonlinearity activation) {
    return switch (activation) {
      case LINEAR -> sums;
      case RELU -> sums.apply("Relu");
      case ELU -> sums.apply("Elu");
      case HYPERBOLIC -> sums.apply("Tanh");
    };
  }

  private Expr padded(int reach) {
    Ops tf = input.tf();
    int dims = periodic.size();
    int[][] zeros = new int[dims + 2][2];
    Expr padded = input;
    for (int a = 0; a < dims; a++) {
      int axis = dims - a;
      if (periodic.get(a)) {
        padded =
            padded.gather(
                Features.places(input, axis, -reach, reach, 1)
                    .apply("FloorMod", Features.size(input, axis))
                    .discreteChoice(),
                axis);
      } else {
        Arrays.fill(zeros[axis], reach);
      }
    }
    return periodic.contains(false) ? padded.apply("Pad", Expr.of(tf, tf.constant(zeros))) : padded;
  }

  /**
   * With zeros between its taps, since TensorFlow Java's gradient of a dilated convolution is
   * wrong.
   */
  private Expr dilated(Shape weights) {
    int width = (int) weights.get(0);
    if (dilation == 1 || width == 1) {
      return kernel;
    }
    Ops tf = input.tf();
    Expr wide = kernel.apply("Identity");
    for (int axis = 0; axis < periodic.size(); axis++) {
      int[][] zeros = new int[periodic.size() + 2][2];
      zeros[axis][1] = 1;
      int[] taps =
          IntStream.rangeClosed(0, (width - 1) * dilation)
              .map(i -> i % dilation == 0 ? i / dilation : width)
              .toArray();
      wide =
          wide.apply("Pad", Expr.of(tf, tf.constant(zeros)))
              .gather(Expr.of(tf, tf.constant(taps)), axis);
    }
    return wide;
  }

  @Override
  public Expr fused() {
    return Features.shaped(
        Features.call(KERNEL, input, periodic)
            .input("kernel", kernel)
            .input("bias", bias)
            .attribute("dilation", dilation)
            .attribute("activation", activation.ordinal())
            .attribute("residual", residual ? 1 : 0)
            .outputs()
            .get("output"),
        outputShape());
  }

  private static List<Expr> exported(GraphOperation op, List<Expr> inputs) {
    var given = op.attributes();
    return List.of(
        new Convolve(
                inputs.get(0),
                inputs.get(1),
                inputs.get(2),
                Arrays.stream(given.getAttrIntList("periodic"))
                    .mapToObj(flag -> flag != 0)
                    .toList(),
                (int) given.getAttrInt("dilation"),
                Nonlinearity.values()[(int) given.getAttrInt("activation")],
                given.getAttrInt("residual") != 0)
            .stock(op.input(1).shape()));
  }

  /** TensorFlow Java has the two ops of that gradient, but does not use them. */
  public static void supplyConv3dGradient() {
    Gradients.supply(
        "Conv3D",
        (tf, op, inputs, gradients) ->
            Lists.of(
                2,
                i ->
                    Node.of(tf, i == 0 ? "Conv3DBackpropInputV2" : "Conv3DBackpropFilterV2")
                        .inputs(
                            i == 0 ? inputs.get(0).shape() : inputs.get(0),
                            i == 0 ? inputs.get(1) : inputs.get(1).shape(),
                            gradients.get(0))
                        .attributesOf(op, "strides", "padding", "data_format", "dilations")
                        .output()));
  }
}
