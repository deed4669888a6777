package io.solenoid.smoke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.geometry.Box;
import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.physics.Advection;
import io.solenoid.physics.Calculus;
import io.solenoid.physics.Source;
import io.solenoid.physics.Term;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.simulation.Simulation;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Lab;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Stack;
import org.tensorflow.types.TFloat64;

/** A user's terms, inside the step. */
class TermTest {
  private static final Grid GRID = Grid.of(12, 9).withSize(6, 5);
  private static final PressureSolver EXACT = PressureSolver.auto().withTolerance(1e-14);

  private final Lab<TFloat64> lab = Lab.float64(1);
  private final Ops tf = lab.tf;

  @AfterEach
  void close() {
    lab.close();
  }

  private static SmokeBuilder periodic(Advection scheme) {
    return Smoke.on(GRID)
        .boundaries(Boundaries.all(Boundary.periodic()))
        .advection(scheme)
        .solver(EXACT);
  }

  @ParameterizedTest
  @EnumSource(Advection.class)
  void buoyancyOfOnesOwnEqualsTheBuiltInOne(Advection scheme) {
    Term<TFloat64> own =
        stage -> {
          var upward = tf.math.mul(stage.scalar(Scalar.DENSITY), tf.constant(0.3));
          var vectors = tf.stack(List.of(tf.zerosLike(upward), upward), Stack.axis(-1L));
          return stage.addAcceleration(Calculus.staggered(tf, stage.domain(), vectors));
        };
    Supplier<SmokeBuilder> scene =
        () ->
            Smoke.on(GRID)
                .advection(scheme)
                .solver(EXACT)
                // Implicit viscosity knows the hydrostatic pressure of the built-in forces a step
                // sooner.
                .viscosity(scheme.isFiniteVolume() ? 0.05 : 0)
                .obstacle(Sphere.at(3, 3).radius(0.9))
                .source(Source.in(Sphere.at(2, 1).radius(0.8)).set(Scalar.DENSITY, 1));
    List<List<FieldArray>> results = new ArrayList<>();
    for (Smoke smoke :
        List.of(
            scene.get().term(own).build(), scene.get().buoyancy(Scalar.DENSITY, 0, 0.3).build())) {
      var state = smoke.start(tf, 1, TFloat64.class);
      for (int step = 0; step < 3; step++) {
        state = smoke.step(tf, state, 0.2);
      }
      results.add(lab.run(List.copyOf(state.fields().values())));
    }
    assertThat(Fields.peak(results.get(0).get(1))).isGreaterThan(0.01);
    Fields.assertAllClose(results.get(0), results.get(1), 1e-10, scheme.toString());
  }

  /** ds/dt = -s + t from s = 1 has the solution t - 1 + 2 exp(-t). */
  private double errorAtTimeOne(Advection scheme, int steps) {
    Smoke smoke =
        periodic(scheme)
            .<TFloat64>term(
                stage ->
                    stage.addRate(
                        Scalar.DENSITY, tf.math.sub(stage.time(), stage.scalar(Scalar.DENSITY))))
            .build();
    var state = smoke.state(tf, Map.of("density", lab.field(GRID, at -> 1)));
    for (int step = 0; step < steps; step++) {
      state = smoke.step(tf, state, 1.0 / steps);
    }
    return Math.abs(lab.run(state.density()).get(0, 4, 5) - 2 / Math.E);
  }

  @Test
  void aTermSeesEachStagesTimeAndStateSoItIsOfSecondOrder() {
    assertThat(errorAtTimeOne(Advection.CENTRAL, 3) / errorAtTimeOne(Advection.CENTRAL, 6))
        .isGreaterThan(3.8);
    assertThat(errorAtTimeOne(Advection.MACCORMACK, 6) / errorAtTimeOne(Advection.MACCORMACK, 12))
        .isBetween(1.5, 3.0);
  }

  @Test
  void aTermSeesTheObstaclesWhereTheyAreAtItsTime() {
    List<Operand<?>> seen = new ArrayList<>();
    Smoke smoke =
        periodic(Advection.CENTRAL)
            .obstacle(
                Obstacle.of(Box.between(Value.of(0, 0), Value.of(1, 5)))
                    .withVelocity(Value.of(1, 0)))
            .term(
                stage -> {
                  seen.addAll(List.of(stage.time(), stage.domain().solid(tf)));
                  return stage;
                })
            .build();
    smoke.step(
        tf, smoke.start(tf, 1, TFloat64.class).withTime(tf.constant(new double[] {2.15})), 0.24);
    List<FieldArray> values = lab.run(seen);
    double[] times = {2.15, 2.23, 2.27};
    for (int stage = 0; stage < 3; stage++) {
      assertThat(values.get(2 * stage).get(0)).isCloseTo(times[stage], within(1e-12));
      // The box uncovers the centre at x = 2.25.
      assertThat(values.get(2 * stage + 1).get(0, 3, 4)).isEqualTo(stage < 2 ? 1 : 0);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MACCORMACK", "QUICK"})
  void gradientsReachAControlAndWhatATermCaptures(Advection scheme) {
    var shape = lab.randomVelocity(GRID, 1, 0.5);
    Smoke smoke =
        periodic(scheme)
            .<TFloat64>term(
                stage -> {
                  var gain = tf.reshape(stage.control("gain"), tf.array(-1, 1, 1));
                  return stage.addAcceleration(
                      Velocity.of(
                          Lists.of(
                              2,
                              a ->
                                  tf.math.mul(
                                      gain,
                                      tf.math.mul(
                                          shape.get(a), tf.math.tanh(stage.velocity().get(a)))))));
                })
            .build();
    var flow = lab.randomVelocity(GRID, 2, 0.3);
    var state = smoke.state(tf, Map.of("u", flow.get(0), "v", flow.get(1)));
    for (int step = 0; step < 2; step++) {
      state = smoke.step(tf, state, Value.of(0.2), Map.of("gain", lab.randomValue(0.5, 1, 2)));
    }
    lab.assertGradientsMatchDifferences(state.velocity().components(), lab.inputs());
  }

  @Test
  void aSimulationRunsATermWithItsFallbackAndItsCflNumberSeesIt() {
    Smoke smoke =
        periodic(Advection.MACCORMACK)
            .term(
                stage ->
                    stage.addAcceleration(
                        Velocity.of(
                            stage
                                .tf()
                                .math
                                .add(
                                    stage.tf().zerosLike(stage.velocity().get(0)),
                                    stage.control("push", 8)),
                            stage.tf().zerosLike(stage.velocity().get(1)))))
            .build();
    try (Simulation simulation = Simulation.start(smoke)) {
      assertThat(simulation.dtFor(1)).isCloseTo(Math.sqrt(0.5 / 8), within(1e-6));
      simulation.step(0.25);
      assertThat(simulation.get("u").get(0, 2, 3)).isCloseTo(2, within(1e-6));
    }
  }

  @Test
  void mistakesAreNamed() {
    Smoke smoke =
        periodic(Advection.CENTRAL)
            .term(
                stage ->
                    stage.addRate(
                        Scalar.DENSITY,
                        tf.math.mul(stage.control("rate"), stage.scalar(Scalar.DENSITY))))
            .build();
    var start = smoke.start(tf, 1);
    assertThatThrownBy(() -> smoke.step(tf, start, Value.of(1), Map.of("rat", Value.of(1))))
        .hasMessageContainingAll("'rat'", "[rate]");
    assertThatThrownBy(
            () -> periodic(Advection.CENTRAL).term(stage -> null).build().step(tf, start, 1))
        .hasMessageContaining("must return the stage");
    assertThatThrownBy(
            () ->
                periodic(Advection.CENTRAL)
                    .term(stage -> stage.addRate(Scalar.DENSITY, stage.velocity().get(0)))
                    .build()
                    .step(tf, start, 1))
        .hasMessageContainingAll("rate of the density", "[batch, 9, 12]");
    assertThatThrownBy(() -> start.withFields(Map.of("salt", start.density())))
        .hasMessageContaining("no field 'salt'");
  }
}
