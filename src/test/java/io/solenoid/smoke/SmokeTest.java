package io.solenoid.smoke;

import static io.solenoid.testing.Fields.assertClose;
import static io.solenoid.testing.Fields.distance;
import static io.solenoid.testing.Fields.peak;
import static io.solenoid.testing.Fields.sample;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Axis;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.physics.Backend;
import io.solenoid.physics.Source;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.simulation.Simulation;
import io.solenoid.testing.Lab;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.tensorflow.EagerSession;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;

class SmokeTest {
  private static SmokeBuilder busy(Grid grid) {
    return Smoke.on(grid)
        .boundaries(Boundaries.channel(1))
        .obstacle(Obstacle.of(Sphere.at(10, 7).radius(3)).withVelocity(Value.of(0.5, 0)))
        .source(
            Source.in(Sphere.at(4, 8).radius(2)).set(Scalar.DENSITY, 1).add(Scalar.TEMPERATURE, 1))
        .buoyancy(Scalar.TEMPERATURE, 0, 0.1)
        .viscosity(0.1);
  }

  private static FieldArray after(Smoke smoke, int steps, String field) {
    try (Simulation simulation = Simulation.start(smoke)) {
      simulation.step(0.5, steps);
      return simulation.get(field);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"NATIVE", "GRAPH"})
  void eagerModeGivesWhatAGraphGives(Backend backend) {
    Smoke smoke = busy(Grid.of(24, 14)).backend(backend).build();
    try (EagerSession session = EagerSession.create()) {
      Ops tf = Ops.create(session);
      SmokeState<TFloat32> state = smoke.start(tf, 1);
      for (int step = 0; step < 3; step++) {
        state = smoke.step(tf, state, 0.5);
      }
      try (Simulation graph = Simulation.start(smoke)) {
        graph.step(0.5, 3);
        assertClose(FieldArray.copyOf(state.velocity().get(1).asTensor()), graph.get("v"), 1e-4);
        assertClose(FieldArray.copyOf(state.density().asTensor()), graph.get("density"), 1e-4);
      }
    }
  }

  @Test
  void theGraphBackendUsesOnlyStockOps() {
    try (var lab = Lab.float32(1)) {
      Smoke smoke = busy(Grid.of(24, 14)).backend(Backend.GRAPH).build();
      var start = smoke.placeholders(lab.tf, TFloat32.class);
      lab.gradients(smoke.step(lab.tf, start, 1).pressure(), start.velocity().components());
      assertThat(lab.graph.toGraphDef().getNodeList())
          .noneMatch(node -> node.getOp().startsWith("Solenoid"));
    }
  }

  @Test
  void eachEntryOfABatchOfUnknownSizeRunsAsItWouldAlone() {
    try (var lab = Lab.float32(1)) {
      lab.hideBatch();
      var speeds = lab.input(FieldArray.of(new double[] {1, 2, 0.5}, 3));
      var viscosities = lab.input(FieldArray.of(new double[] {0, 0.1, 7}, 3));
      Smoke smoke =
          busy(Grid.of(24, 14))
              .boundaries(Boundaries.channel(Value.of(speeds)))
              .viscosity(viscosities)
              .build();
      var state = smoke.start(lab.tf, lab.tf.size(speeds), TFloat32.class);
      for (int step = 0; step < 4; step++) {
        state = smoke.step(lab.tf, state, 0.5);
      }
      assertThat(state.density().shape().asArray()).containsExactly(-1, 14, 24);
      for (int entry = 0; entry < 3; entry++) {
        Smoke alone =
            busy(Grid.of(24, 14))
                .boundaries(Boundaries.channel(lab.run(speeds).get(entry)))
                .viscosity(lab.run(viscosities).get(entry))
                .build();
        assertClose(
            lab.run(state.velocity().get(0)).entry(entry), after(alone, 4, "u").entry(0), 1e-4);
      }
    }
  }

  @Test
  @Tag("native")
  void sessionsOnSeveralThreadsAtOnceGiveTheSameBits() throws Exception {
    List<Smoke> smokes = Lists.of(3, i -> busy(Grid.of(150 + i, 90)).build());
    List<FieldArray> expected = smokes.stream().map(smoke -> after(smoke, 8, "u")).toList();
    ExecutorService threads = Executors.newFixedThreadPool(6);
    try {
      List<Future<FieldArray>> results =
          threads.invokeAll(
              Lists.<Callable<FieldArray>>of(12, i -> () -> after(smokes.get(i % 3), 8, "u")));
      for (int i = 0; i < results.size(); i++) {
        assertThat(distance(results.get(i).get(), expected.get(i % 3))).isZero();
      }
    } finally {
      threads.shutdown();
    }
  }

  @Test
  void aStratifiedFluidStaysAtRestUnderItsHydrostaticPressure() {
    Grid grid = Grid.of(10, 16).withSize(3, 2);
    Smoke smoke =
        Smoke.on(grid)
            .viscosity(0.1)
            .buoyancy(Scalar.DENSITY, 0, -2)
            .solver(PressureSolver.auto().withTolerance(1e-12))
            .build();
    try (Simulation simulation = Simulation.start(smoke, 1, TFloat64.class)) {
      simulation.set("density", sample(grid, -1, p -> 2 - p[1]));
      simulation.step(0.1, 20);
      assertThat(peak(simulation.get("v"))).isLessThan(1e-10);
      double mean = 4.0 / 3 - Math.pow(grid.spacing(1), 2) / 12;
      assertClose(
          simulation.get("pressure"), sample(grid, -1, p -> Math.pow(2 - p[1], 2) - mean), 1e-9);
    }
  }

  @Test
  void aForcedChannelSettlesIntoPoiseuillesParabola() {
    Grid grid = Grid.of(4, 32).withSize(1, 2);
    Smoke smoke =
        Smoke.on(grid)
            .boundaries(Boundaries.closed().with(Axis.X, Boundary.periodic()))
            .viscosity(1)
            .force(Value.of(2, 0))
            .build();
    try (Simulation simulation = Simulation.start(smoke)) {
      simulation.step(0.004, 1000);
      // The force acts after the viscosity, which leaves a slip of force times dt.
      assertClose(simulation.get("u"), sample(grid, 0, p -> p[1] * (2 - p[1])), 0.01);
    }
  }

  @Test
  void aFailedStepLeavesTheStateAsItWas() {
    Grid grid = Grid.of(8, 6);
    try (Simulation simulation =
        Simulation.start(Smoke.on(grid).buoyancy(Scalar.DENSITY, 0, 1).build())) {
      simulation.step(0.25);
      simulation.set("density", sample(grid, -1, p -> Double.NaN));
      assertThatThrownBy(() -> simulation.step(1)).hasMessageContaining("NaN");
      assertThat(simulation.time()).isEqualTo(0.25);
    }
  }

  @Test
  void mistakesAreNamed() {
    Simulation simulation = Simulation.start(Smoke.on(Grid.of(8, 6)).build());
    assertThatThrownBy(() -> simulation.get("smoke"))
        .hasMessageContaining("[u, v, density, pressure]");
    assertThatThrownBy(() -> simulation.set("u", FieldArray.of(new float[48], 6, 8)))
        .hasMessageContaining("[1, 6, 9]");
    assertThatThrownBy(() -> simulation.step(0)).hasMessageContaining("dt must be a positive");
    simulation.close();
    assertThatThrownBy(() -> simulation.step(1)).hasMessageContaining("closed");
  }
}
