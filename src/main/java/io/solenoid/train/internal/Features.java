package io.solenoid.train.internal;

import io.solenoid.grid.Grid;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.fused.KernelCall;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Gradients;
import io.solenoid.internal.tf.Node;
import java.util.List;
import java.util.stream.IntStream;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/**
 * A network's tensors, {@code [batch, z, y, x, channels]}. Only their rank and channels need be
 * known.
 */
public final class Features {
  private Features() {}

  static int dims(Expr features) {
    return features.staticShape().numDimensions() - 2;
  }

  /** The kernels read the grid from their input, so this states only its periodic axes. */
  static KernelCall call(Kernel kernel, Expr input, List<Boolean> periodic) {
    int[] cells = IntStream.range(0, periodic.size()).map(a -> 1).toArray();
    return kernel
        .on(
            new FieldFactory(input.tf(), input.type(), periodic.size()),
            new Lattice(Grid.of(cells), periodic, Lattice.CENTRED))
        .input("input", input);
  }

  /** States a static shape, of which any axes may be unknown. */
  public static Expr shaped(Expr tensor, Shape shape) {
    Gradients.supply("EnsureShape", (tf, op, inputs, gradients) -> gradients);
    return Node.of(tensor.tf(), "EnsureShape")
        .inputs(tensor)
        .with(op -> op.setAttr("shape", shape))
        .output();
  }

  static Expr whole(Ops tf, int value) {
    return Expr.number(tf, DataType.DT_INT32, value);
  }

  /** The samples from {@code first} to {@code beyond} past the end of an axis, in steps. */
  static Expr places(Expr features, int arrayAxis, int first, int beyond, int step) {
    Ops tf = features.tf();
    return whole(tf, first).apply("Range", size(features, arrayAxis).plus(beyond), whole(tf, step));
  }

  static Expr size(Expr features, int arrayAxis) {
    return features.shape().discreteChoice().gather(whole(features.tf(), arrayAxis), 0);
  }
}
