package io.solenoid.smoke;

import static io.solenoid.testing.Fields.peak;
import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.internal.step.Field;
import io.solenoid.physics.Advection;
import io.solenoid.physics.Backend;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.testing.Lab;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.tensorflow.Operand;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

class RolloutGradientTest {
  private static final PressureSolver EXACT = PressureSolver.auto().withTolerance(1e-15);

  private static <T extends TFloating> SmokeState<T> start(
      Lab<T> lab, Smoke smoke, int batch, double size) {
    Map<String, Operand<T>> fields = new HashMap<>();
    for (Field field : smoke.fluid().schema().fields()) {
      if (field.prognostic()) {
        fields.put(
            field.name(), lab.random(-size, size, Lab.batched(batch, field.shape().asArray())));
      }
    }
    return smoke.state(lab.tf, fields);
  }

  private static <T extends TFloating> SmokeState<T> roll(
      Lab<T> lab, Smoke smoke, SmokeState<T> start, Value dt, int steps) {
    SmokeState<T> state = start;
    for (int step = 0; step < steps; step++) {
      state = smoke.step(lab.tf, state, dt);
    }
    return state;
  }

  @ParameterizedTest
  @CsvSource({
    "2, NATIVE, MACCORMACK, 20",
    "3, NATIVE, SEMI_LAGRANGIAN, 10",
    "2, GRAPH, SEMI_LAGRANGIAN, 4"
  })
  void manyStepsMatchCentralDifferences(int dims, Backend backend, Advection scheme, int steps) {
    try (var lab = Lab.float64(3)) {
      Grid grid = dims == 2 ? Grid.of(14, 9).withSize(14, 7) : Grid.of(10, 6, 5);
      lab.hideBatch();
      Smoke smoke =
          Smoke.on(grid)
              .boundaries(Boundaries.channel(lab.randomValue(0.5, 1, 2)))
              .obstacle(Sphere.at(Arrays.copyOf(new double[] {4, 3, 2}, dims)).radius(1.4))
              .viscosity(lab.random(0.05, 0.2, 2))
              .buoyancy(Scalar.DENSITY, lab.randomValue(-0.2, 0.2, 1, dims))
              .force(lab.randomValue(-0.1, 0.1, 2, dims))
              .force(lab.randomVelocity(grid, 1, 0.1))
              .advection(scheme)
              .solver(EXACT)
              .backend(backend)
              .build();
      SmokeState<TFloat64> end =
          roll(lab, smoke, start(lab, smoke, 2, 0.5), lab.randomValue(0.3, 0.4), steps);
      lab.assertGradientsMatchDifferences(List.copyOf(end.fields().values()), lab.inputs());
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"NATIVE", "GRAPH"})
  void gradientsAreFiniteAtRestAndZeroForAZeroIncomingGradient(Backend backend) {
    try (var lab = Lab.float32(1)) {
      Smoke smoke =
          Smoke.on(Grid.of(12, 9))
              .obstacle(Sphere.at(5, 4).radius(2))
              .viscosity(lab.random(0.1, 0.2))
              .diffusivity(lab.randomValue(0.1, 0.2))
              .vorticityConfinement(lab.randomValue(0.1, 0.2))
              .buoyancy(Scalar.TEMPERATURE, 0, 1)
              .backend(backend)
              .build();
      var end = roll(lab, smoke, start(lab, smoke, 1, 0), Value.of(0.5), 2);
      var loss = lab.probe(List.copyOf(end.fields().values()), 1);
      var inputs = lab.inputs();
      var factor = lab.input(FieldArray.of(new double[] {1}));
      List<Operand<?>> gradients = lab.gradients(lab.tf.math.mul(loss, factor), inputs);
      assertThat(lab.run(gradients))
          .allMatch(g -> Double.isFinite(peak(g)))
          .anyMatch(g -> peak(g) > 0);
      lab.set(factor, FieldArray.of(new double[] {0}));
      assertThat(lab.run(gradients)).allMatch(g -> peak(g) == 0);
    }
  }
}
