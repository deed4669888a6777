package io.solenoid.smoke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.geometry.Box;
import io.solenoid.geometry.FreeBody;
import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Region;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.physics.Advection;
import io.solenoid.physics.Backend;
import io.solenoid.physics.BodyState;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.testing.Lab;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tensorflow.Operand;
import org.tensorflow.types.TFloat64;

class FreeBodyGradientTest {
  private static final PressureSolver TIGHT = PressureSolver.auto().withTolerance(1e-16);

  private static Value around(Lab<TFloat64> lab, double... middle) {
    return Value.of(
        lab.input(
            FieldArray.stack(
                Lists.of(
                    2,
                    entry ->
                        FieldArray.of(
                            Arrays.stream(middle)
                                .map(x -> x * (1 + 0.02 * lab.random.nextDouble()))
                                .toArray(),
                            middle.length == 1 ? new long[0] : new long[] {middle.length})))));
  }

  /**
   * An input near 1 for a value near 40, whose own gradient would drown in the differences'
   * rounding.
   */
  private static Value strong(Lab<TFloat64> lab) {
    return Value.of(lab.tf.math.mul(lab.random(1, 1.1, 2), lab.tf.constant(40.0)));
  }

  /**
   * A light box on springs, and a heavy lumpy body that presses on the floor. Each is a batch of
   * two.
   */
  private static SmokeBuilder twoBodies(Lab<TFloat64> lab, int dims) {
    Function<double[], Value> vector = numbers -> around(lab, Arrays.copyOf(numbers, dims));
    Function<double[], Value> turning =
        numbers -> around(lab, Arrays.copyOf(numbers, dims == 2 ? 1 : 3));
    Obstacle box =
        Obstacle.of(
                Box.between(
                    vector.apply(new double[] {2.3, 5.2, 2.4}),
                    vector.apply(new double[] {7.4, 9.1, 6.9})))
            .withAngle(around(lab, 0.2))
            .withVelocity(vector.apply(new double[] {0.2, -0.1, 0.1}))
            .withSpin(turning.apply(new double[] {0.05, 0.02, -0.03}))
            .free(
                FreeBody.of(around(lab, 0.2))
                    .withSpring(around(lab, 0.5), around(lab, 0.3))
                    .withTorsionSpring(strong(lab), strong(lab))
                    .withForce(vector.apply(new double[] {0.4, 0.2, -0.3}))
                    .withTorque(turning.apply(new double[] {0.5, -0.2, 0.3})));
    Region lump =
        Sphere.at(vector.apply(new double[] {12.1, 2.72, 4.6}))
            .radius(around(lab, 2.6))
            .union(Sphere.at(Arrays.copyOf(new double[] {12.9, 4.3, 4.2}, dims)).radius(2.1));
    return Smoke.on(Grid.of(Arrays.copyOf(new int[] {18, 13, 9}, dims)))
        .solver(TIGHT)
        .viscosity(around(lab, 0.05))
        .gravity(vector.apply(new double[] {0.01, -0.1, 0.02}))
        .obstacle(box)
        .obstacle(Obstacle.of(lump).free(FreeBody.of(around(lab, 4))));
  }

  private static List<Operand<TFloat64>> after(Lab<TFloat64> lab, Smoke smoke, int steps) {
    SmokeState<TFloat64> state = smoke.start(lab.tf, 2, TFloat64.class);
    for (int step = 0; step < steps; step++) {
      state = smoke.step(lab.tf, state, 0.6);
    }
    BodyState<TFloat64> bodies = state.bodies();
    return List.of(
        bodies.centers(),
        bodies.orientations(),
        bodies.velocities(),
        bodies.spins(),
        state.velocity().get(0));
  }

  @ParameterizedTest
  @CsvSource({"2, CENTRAL, 3", "2, SEMI_LAGRANGIAN, 2", "3, CENTRAL, 2"})
  void gradientsMatchCentralDifferences(int dims, Advection scheme, int steps) {
    try (Lab<TFloat64> lab = Lab.float64(dims)) {
      lab.hideBatch();
      Smoke smoke = twoBodies(lab, dims).advection(scheme).build();
      lab.assertGradientsMatchDifferences(after(lab, smoke, steps), lab.inputs());
    }
  }

  @Tag("long")
  @Test
  void stockOpsGiveTheSameSteps() {
    try (Lab<TFloat64> lab = Lab.float64(5)) {
      Smoke smoke = twoBodies(lab, 2).advection(Advection.QUICK).build();
      List<FieldArray> fused = lab.run(after(lab, smoke, 2));
      List<FieldArray> stock = lab.run(after(lab, smoke.withBackend(Backend.GRAPH), 2));
      IntStream.range(0, fused.size())
          .forEach(
              i ->
                  assertThat(stock.get(i).toDoubles())
                      .containsExactly(fused.get(i).toDoubles(), within(1e-9)));
    }
  }

  /** At rest, conjugate gradients have no direction of their own. */
  @Test
  void aControlHasAGradientWhileNothingMoves() {
    try (Lab<TFloat64> lab = Lab.float64(6)) {
      Operand<TFloat64> push = lab.input(FieldArray.of(new double[] {0}));
      Smoke smoke =
          Smoke.on(Grid.of(28, 24))
              .advection(Advection.CENTRAL)
              .solver(TIGHT)
              .obstacle(
                  Obstacle.of(Box.between(Value.of(9.2, 9.1), Value.of(17.3, 14.4)))
                      .free(
                          FreeBody.of(Value.of(0.1))
                              .withForce(Value.vector(Value.of(0), Value.control("push", 0)))))
              .build();
      SmokeState<TFloat64> state = smoke.start(lab.tf, 1, TFloat64.class);
      for (int step = 0; step < 4; step++) {
        state = smoke.step(lab.tf, state, Value.of(0.5), Map.of("push", Value.of(push)));
      }
      Operand<TFloat64> speed =
          lab.tf.reduceSum(state.bodies().velocities(), lab.tf.array(0, 1, 2));
      double gradient = lab.run(lab.gradients(speed, List.of(push))).get(0).get();
      lab.set(push, FieldArray.of(new double[] {1e-3}));
      assertThat(gradient).isCloseTo(lab.run(speed).get() / 1e-3, withinPercentage(1));
    }
  }

  @Test
  void aMassRatioThatTrainingMadeNegativeFailsTheRun() {
    try (Lab<TFloat64> lab = Lab.float64(7)) {
      Smoke smoke =
          Smoke.on(Grid.of(16, 12))
              .obstacle(Obstacle.of(Sphere.at(8, 6).radius(3)).free(FreeBody.of(around(lab, -0.2))))
              .build();
      assertThatThrownBy(() -> lab.run(after(lab, smoke, 1)))
          .hasMessageContaining("A mass ratio is negative");
    }
  }
}
