package io.solenoid.train;

import static io.solenoid.testing.Fields.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.grid.Axis;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.smoke.Smoke;
import io.solenoid.testing.Lab;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.op.Ops;
import org.tensorflow.op.nn.Conv3d;
import org.tensorflow.types.TFloat64;

class NetworkToolsTest {
  private final Lab<TFloat64> lab = Lab.float64(1);
  private final Ops tf = lab.tf;

  @AfterEach
  void close() {
    lab.close();
  }

  @Test
  void conv3dHasAGradientToItsInputAndItsKernel() {
    var net = ConvNet.of(3, 2, 3, 3, 1).periodic(Axis.Y).build(tf, "net", TFloat64.class);
    var input = lab.random(-1, 1, 2, 4, 5, 6, 2);
    var kernel = lab.random(-1, 1, 2, 3, 3, 2, 4);
    Conv3d<TFloat64> strided = tf.nn.conv3d(input, kernel, List.of(1L, 1L, 2L, 1L, 1L), "SAME");
    lab.assertGradientsMatchDifferences(List.of(strided), List.of(input, kernel));
    lab.assertGradientsMatchDifferences(List.of(net.apply(tf, input)), List.of(input));
    assertThat(net.size()).isEqualTo(27 * (6 + 9 + 3) + 7);
  }

  @Test
  void aPeriodicNetworkCommutesWithAShiftAlongThatAxis() {
    var net = ConvNet.of(2, 1, 4, 1).periodic(Axis.X).build(tf, "net", TFloat64.class);
    var input = lab.random(-1, 1, 1, 5, 7, 1);
    var shift = tf.constant(3);
    var x = tf.constant(2);
    assertClose(
        lab.run(net.apply(tf, tf.roll(input, shift, x))),
        lab.run(tf.roll(net.apply(tf, input), shift, x)),
        1e-15);
    assertThatThrownBy(() -> net.apply(tf, lab.random(-1, 1, 1, 5, 7)))
        .hasMessageContaining("[batch, y, x, 1]");
  }

  @Test
  void clippingShortensLongGradientsTogetherAndLeavesShortOnes() {
    var a = lab.input(FieldArray.of(new double[] {3}));
    var b = lab.input(FieldArray.of(new double[] {4}));
    var gradients = Optimizers.gradients(tf.math.mul(a, b), List.of(a, b));
    assertThat(lab.run(Optimizers.clip(tf, gradients, 1).get(0).getGradient()).get())
        .isCloseTo(0.8, within(1e-15));
    assertThat(lab.run(Optimizers.clip(tf, gradients, 9).get(1).getGradient()).get()).isEqualTo(3);
  }

  @Test
  void theGradientCheckPassesARightGradientAndCatchesAWrongOne() {
    double[] errors =
        GradientCheck.errors(
            (ops, in) ->
                List.of(
                    ops.math.sin(in.get(0)),
                    ops.math.mul(in.get(1), ops.stopGradient(in.get(1))),
                    ops.math.sqrt(in.get(3))),
            lab.noise(-1, 1, 4, 3),
            lab.noise(-1, 1, 5),
            lab.noise(-1, 1),
            FieldArray.of(new double[1]));
    assertThat(errors[0]).isLessThan(1e-8);
    assertThat(errors[1]).isGreaterThan(0.01);
    assertThat(errors[2]).as("an input that nothing uses").isZero();
    assertThat(errors[3]).as("an infinite gradient").isNaN();
  }

  @Test
  void anExportWithNativeOpsOrAMissingInputNamesTheMend(@TempDir Path folder) {
    Smoke smoke = Smoke.on(Grid.of(8, 6)).build();
    var state = smoke.placeholders(tf, TFloat64.class);
    Operand<TFloat64> next = smoke.step(tf, state, 1).density();
    try (Session session = new Session(lab.graph)) {
      assertThatThrownBy(
              () -> SavedModels.export(session, state.fields(), Map.of("next", next), folder))
          .hasMessageContaining("Backend.GRAPH");
      assertThatThrownBy(
              () ->
                  SavedModels.export(
                      session, Map.of(), Map.of("half", tf.math.neg(state.density())), folder))
          .hasMessageContaining("placeholder density");
    }
    assertThat(folder).isEmptyDirectory();
  }
}
