package io.solenoid.train.internal;

import io.solenoid.internal.fused.Backward;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.tf.Expr;
import java.util.Collections;
import java.util.List;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;

/**
 * Moves a network's tensor to a grid with twice the cells by repeating them, or with half by their
 * mean.
 */
public record Rescale(Expr input, boolean up) implements FusedOp<Expr> {
  private static final Kernel KERNEL =
      Kernel.of("Rescale", Rescale::gradient)
          .portable(
              (op, inputs) ->
                  List.of(
                      new Rescale(inputs.get(0), op.attributes().getAttrInt("up") != 0)
                          .stock(op.attributes().getAttrIntList("cells").length)));

  @Override
  public Expr definition() {
    return shaped(stock(Features.dims(input)));
  }

  private Expr stock(int dims) {
    Ops tf = input.tf();
    Expr result = input;
    for (int axis = 1; axis <= dims; axis++) {
      if (up) {
        Expr fine =
            Features.whole(tf, 0)
                .apply("Range", Features.size(input, axis).times(2), Features.whole(tf, 1));
        result =
            result.gather(fine.apply("FloorDiv", Features.whole(tf, 2)).discreteChoice(), axis);
      } else {
        Expr even = Features.places(input, axis, 0, 0, 2).discreteChoice();
        result =
            result
                .gather(even, axis)
                .plus(result.gather(even.plus(1).discreteChoice(), axis))
                .times(0.5);
      }
    }
    return result;
  }

  @Override
  public Expr fused() {
    int dims = Features.dims(input);
    return shaped(call(input, dims, up, up ? 1 : 1 << dims));
  }

  private Expr shaped(Expr output) {
    long[] shape = input.staticShape().asArray();
    for (int axis = 1; axis < shape.length - 1; axis++) {
      shape[axis] = shape[axis] < 0 ? -1 : up ? 2 * shape[axis] : shape[axis] / 2;
    }
    return Features.shaped(output, Shape.of(shape));
  }

  private static Expr call(Expr input, int dims, boolean up, long divisor) {
    return Features.call(KERNEL, input, Collections.nCopies(dims, false))
        .attribute("up", up ? 1 : 0)
        .attribute("divisor", divisor)
        .outputs()
        .get("output");
  }

  private static void gradient(Backward backward) {
    backward.set(
        "input",
        call(
            backward.gradients().get("output"),
            backward.factory().dims(),
            backward.attribute("up") == 0,
            backward.attribute("divisor")));
  }
}
