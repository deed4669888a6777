package io.solenoid.train.internal;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.runtime.SharedConstants.Nonlinearity;
import io.solenoid.internal.tf.Expr;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Implementations;
import io.solenoid.testing.Kernels;
import io.solenoid.testing.Lab;
import io.solenoid.testing.RandomDomain;
import io.solenoid.testing.Sampled;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.nn.Conv2d;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;

@Tag("native")
@SuppressWarnings("EnumOrdinal")
@Sampled
class ConvolveTest {
  private static final int[] CHANNELS = {1, 2, 3, 4, 8, 8, 11, 16, 19};

  private static Convolve layer(Lab<?> lab, RandomDomain setting) {
    Random random = lab.random;
    int dims = setting.grid().dims();
    int inputs = CHANNELS[random.nextInt(CHANNELS.length)];
    boolean residual = random.nextInt(3) == 0;
    int outputs = residual ? inputs : CHANNELS[random.nextInt(CHANNELS.length)];
    int width = 1 + 2 * random.nextInt(3);
    long[] shape =
        LongStream.concat(
                LongStream.generate(() -> width).limit(dims), LongStream.of(inputs, outputs))
            .toArray();
    double size = 2 / Math.sqrt(inputs * Math.pow(width, dims));
    return new Convolve(
        Expr.of(
            lab.tf,
            lab.random(
                -1,
                1,
                Shape.of(Lab.batched(setting.batch(), setting.grid().cellShape()))
                    .append(inputs)
                    .asArray())),
        known(lab, lab.random(-size, size, shape), shape),
        known(lab, lab.random(-1, 1, outputs), outputs),
        Lists.of(dims, a -> random.nextBoolean()),
        width == 5 && dims == 3 ? 1 : 1 + random.nextInt(5 - dims),
        Nonlinearity.values()[random.nextInt(4)],
        residual);
  }

  /** The lab may hide an input's first axis. */
  private static Expr known(Lab<?> lab, Operand<?> input, long... shape) {
    return Expr.of(lab.tf, input).reshape(shape);
  }

  @Property(tries = 30, seed = "19")
  void theKernelEqualsTheDefinition(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      Random random = lab.random;
      RandomDomain setting =
          RandomDomain.in(
              lab,
              random.nextBoolean()
                  ? Grid.of(random.nextInt(1, 38), random.nextInt(1, 9))
                  : Grid.of(random.nextInt(1, 20), random.nextInt(1, 4), random.nextInt(1, 7)));
      Implementations.compare(lab, setting, 1e-12, layer(lab, setting), List::of);
    }
  }

  @Property(tries = 6, seed = "20")
  void soItDoesInFloat32OnSeveralTiles(@ForAll long seed) {
    try (var lab = Lab.float32(seed)) {
      RandomDomain setting =
          RandomDomain.in(lab, lab.random.nextInt(4) > 0 ? Grid.of(53, 23) : Grid.of(17, 3, 6));
      Convolve layer = layer(lab, setting);
      Implementations.compare(lab, setting, 2e-5, layer, List::of);
      Operand<TFloat32> output = layer.fused().operand();
      List<Operand<?>> all =
          Lists.join(
              List.of(output),
              lab.gradients(lab.probe(Lists.join(List.of(output), lab.inputs()), 1), lab.inputs()));
      Fields.assertAllClose(
          Kernels.onThreads(3, () -> lab.run(all)),
          Kernels.onThreads(1, () -> lab.run(all)),
          0,
          setting.summary());
    }
  }

  /** TensorFlow's own dilated convolution is right in its values. */
  @Property(tries = 1, seed = "21")
  void aDilatedLayerEqualsTensorFlowsAndHasTheRightGradient(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      var input = lab.random(-1, 1, 2, 7, 9, 3);
      var kernel = lab.random(-1, 1, 3, 3, 3, 2);
      var bias = lab.input(FieldArray.of(new double[2], 2));
      Operand<TFloat64> own =
          new Convolve(
                  Expr.of(lab.tf, input),
                  Expr.of(lab.tf, kernel),
                  Expr.of(lab.tf, bias),
                  List.of(false, false),
                  2,
                  Nonlinearity.LINEAR,
                  false)
              .build(Implementation.chosen(true, true))
              .operand();
      var stock =
          lab.tf.nn.conv2d(
              input,
              kernel,
              List.of(1L, 1L, 1L, 1L),
              "SAME",
              Conv2d.dilations(List.of(1L, 2L, 2L, 1L)));
      Fields.assertAllClose(List.of(lab.run(own)), List.of(lab.run(stock)), 1e-13, "values");
      lab.assertGradientsMatchDifferences(List.of(own), lab.inputs());
    }
  }
}
