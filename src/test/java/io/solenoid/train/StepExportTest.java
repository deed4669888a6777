package io.solenoid.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.geometry.Box;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Side;
import io.solenoid.grid.Value;
import io.solenoid.internal.tf.Expr;
import io.solenoid.io.Npz;
import io.solenoid.liquid.Liquid;
import io.solenoid.liquid.LiquidState;
import io.solenoid.physics.Advection;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.smoke.Smoke;
import io.solenoid.smoke.SmokeState;
import io.solenoid.testing.Lab;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Result;
import org.tensorflow.SavedModelBundle;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/**
 * Each case stays in {@code target/python-cases}, with the results of a graph that never saw the
 * export. {@code python/tests} compares the three frameworks with those.
 */
class StepExportTest {
  private static final Path CASES = Path.of("target/python-cases");
  private static final int STEPS = 3;

  private static final String WAKE =
      """
      constants: {Re: 40, n: 12, U: 1, nu: 1/Re, unused: 3, r: {uniform: [0.15, 0.25]}}
      cells: [2*n, n]
      size: [2, 1]
      dt: 0.01
      advection: central
      viscosity: nu
      solver: {tolerance: 1.0e-6}
      boundaries: {x-: {type: inflow, velocity: [U, 0]}, x+: open}
      obstacles: [{sphere: {center: [0.6, 0.45], radius: r}}]
      """;

  /** What is given to three steps of a batch of two, and what Java computes from it. */
  private static final class Reference<T extends TFloating> {
    final Lab<T> lab;
    final Map<String, Operand<T>> given = new LinkedHashMap<>();

    Reference(Lab<T> lab) {
      this.lab = lab;
    }

    Operand<T> give(String name, double low, double high, long... shape) {
      given.put(name, lab.random(low, high, shape));
      return given.get(name);
    }

    void write(String name, Map<String, Operand<T>> results) throws IOException {
      Npz file = new Npz();
      given.forEach(
          (key, input) ->
              file.put("given/" + key, lab.run(lab.tf.math.neg(lab.tf.math.neg(input)))));
      List<Expr> terms = new ArrayList<>();
      results.forEach(
          (key, result) -> {
            FieldArray value = lab.run(result);
            Operand<T> weight = lab.noise(-1, 1, value.shape()).toOperand(lab.tf, lab.type);
            file.put("result/" + key, value).put("weight/" + key, lab.run(weight));
            terms.add(
                Expr.of(lab.tf, lab.tf.math.mul(result, weight)).reshape(-1).reduce("Sum", 1));
          });
      List<FieldArray> gradients =
          lab.run(lab.gradients(Expr.sum(terms).operand(), List.copyOf(given.values())));
      List<String> names = List.copyOf(given.keySet());
      names.forEach(key -> file.put("gradient/" + key, gradients.get(names.indexOf(key))));
      file.write(CASES.resolve(name).resolve("java.npz"));
    }
  }

  @Test
  void aScenesRangesAndConstantsAreInputsUnlessTheySetItsGrid() throws IOException {
    assertThat(StepExport.write(Scene.parse(WAKE), CASES.resolve("wake")))
        .containsExactlyInAnyOrder("dt", "constants.re", "constants.u", "constants.r");
    try (Lab<TFloat32> lab = Lab.float32(1)) {
      Reference<TFloat32> java = new Reference<>(lab);
      Ops tf = lab.tf;
      Operand<TFloat32> speed = java.give("input/U", 0.5, 1, 2);
      Smoke smoke =
          Smoke.on(Grid.of(24, 12).withSize(2, 1))
              .advection(Advection.CENTRAL)
              .solver(PressureSolver.auto().withTolerance(1e-6))
              .viscosity(Value.of(tf.math.reciprocal(java.give("input/Re", 30, 60, 2))))
              .boundaries(
                  Boundaries.closed()
                      .with(Side.X_LOW, Boundary.inflow(Value.vector(Value.of(speed), Value.of(0))))
                      .with(Side.X_HIGH, Boundary.open()))
              .obstacle(
                  Sphere.at(0.6, 0.45)
                      .radius(Value.of(java.give("input/constants.r", 0.15, 0.25, 2))))
              .build();
      SmokeState<TFloat32> state =
          smoke.state(tf, Map.of("u", java.give("state/u", 0, 1, 2, 12, 25)));
      Value dt = Value.of(java.give("input/dt", 0.005, 0.01, 2));
      for (int step = 0; step < STEPS; step++) {
        state = smoke.step(tf, state, dt);
      }
      java.write(
          "wake",
          Map.of(
              "u",
              state.velocity().get(0),
              "v",
              state.velocity().get(1),
              "force",
              tf.expandDims(smoke.loads(tf, state).get(0).force(), tf.constant(1))));
    }
  }

  @Test
  void aStepBuiltInJavaTakesItsVariablesAndItsControls() throws IOException {
    Grid grid = Grid.of(8, 6, 5);
    Smoke smoke =
        Smoke.on(grid)
            .force(Value.vector(Value.of(0), Value.control("lift", 0), Value.of(0)))
            .boundaries(Boundaries.all(Boundary.periodic()))
            .build();
    BiFunction<
            Ops,
            Operand<TFloat64>,
            BiFunction<SmokeState<TFloat64>, Operand<TFloat64>, SmokeState<TFloat64>>>
        stepper =
            (tf, gain) ->
                (state, lift) -> {
                  Operand<TFloat64> mixed = tf.math.tanh(tf.math.mul(state.density(), gain));
                  return smoke.step(
                      tf, state.withDensity(mixed), Value.of(0.5), Map.of("lift", Value.of(lift)));
                };
    try (Graph graph = new Graph();
        Session session = new Session(graph, true)) {
      Ops tf = Ops.create(graph);
      Operand<TFloat64> gain = tf.variable(tf.withInitScope().constant(1.5));
      StepExport<SmokeState<TFloat64>> export =
          StepExport.from(session, smoke.start(tf, 1, TFloat64.class));
      export.input("unread", 1);
      Operand<TFloat64> ink =
          export.input("ink", FieldArray.of(new double[240], 5, 6, 8), TFloat64.class);
      SmokeState<TFloat64> next =
          stepper
              .apply(tf, gain)
              .apply(
                  export.state().withDensity(tf.math.add(export.state().density(), ink)),
                  export.input("lift", 0));
      assertThat(export.write(next, CASES.resolve("control-3d"))).containsExactly("ink", "lift");
    }
    try (Lab<TFloat64> lab = Lab.float64(2)) {
      Reference<TFloat64> java = new Reference<>(lab);
      SmokeState<TFloat64> state =
          smoke.state(lab.tf, Map.of("w", java.give("state/w", -1, 1, 2, 6, 6, 8)));
      Operand<TFloat64> ink = java.give("input/ink", 0, 1, 2, 5, 6, 8);
      Operand<TFloat64> lift = java.give("input/lift", 0, 1, 2);
      for (int step = 0; step < STEPS; step++) {
        state =
            stepper
                .apply(lab.tf, lab.tf.constant(1.5))
                .apply(state.withDensity(lab.tf.math.add(state.density(), ink)), lift);
      }
      java.write("control-3d", Map.of("v", state.velocity().get(1), "density", state.density()));
    }
  }

  @Test
  void aLiquidStartsWithItsParticles() throws IOException {
    String tank =
        "{fluid: liquid, precision: float64, cells: [12, 9], dt: 0.1, constants: {g: 2}, gravity:"
            + " [0, -g], jitter: 0, liquid: [{box: {min: [0, 0], max: [5, 6]}}]}";
    assertThat(StepExport.write(Scene.parse(tank), CASES.resolve("liquid")))
        .containsExactly("dt", "constants.g");
    StepExport.write(
        Scene.parse(
            tank, "sources=[{sphere: {center: [9, 6], radius: 1.5}, set: {velocity: [0, -3]}}]"),
        CASES.resolve("tap"));
    try (Lab<TFloat64> lab = Lab.float64(3)) {
      Reference<TFloat64> java = new Reference<>(lab);
      Liquid liquid =
          Liquid.on(Grid.of(12, 9))
              .jitter(0, 0)
              .gravity(
                  Value.vector(
                      Value.of(0), Value.of(lab.tf.math.neg(java.give("input/g", 1, 3, 2)))))
              .liquid(Box.between(Value.of(0, 0), Value.of(5, 6)))
              .build();
      LiquidState<TFloat64> state = liquid.start(lab.tf, 2, TFloat64.class);
      state =
          state.withFields(Map.of("velocities", java.give("state/velocities", -1, 1, 2, 2, 120)));
      Value dt = Value.of(java.give("input/dt", 0.05, 0.1, 2));
      for (int step = 0; step < STEPS; step++) {
        state = liquid.step(lab.tf, state, dt);
      }
      java.write(
          "liquid",
          Map.of(
              "positions",
              state.particles().positions(),
              "velocities",
              state.particles().velocities()));
    }
  }

  @Test
  void javaRunsTheExportToo() throws IOException {
    Scene scene = Scene.load("examples/python/flow.yaml");
    StepExport.write(scene, CASES.resolve("example"));
    Scene blocked =
        Scene.parse(
            "{cells: [16, 10], constants: {r: 3}, boundaries: {x-: {type: inflow, velocity: [1,"
                + " 0]}, x+: open}, obstacles: [{sphere: {center: [7, 5], radius: r}}]}");
    Path folder = CASES.resolve("whole-cells");
    StepExport.write(blocked, folder);
    try (SavedModelBundle model = SavedModelBundle.load(folder.toString());
        Result start = model.function("start").call(Map.of());
        Simulation simulation = blocked.start()) {
      Map<String, Tensor> given = new HashMap<>();
      start.forEach(each -> given.put(each.getKey(), each.getValue()));
      simulation.step(1);
      try (Result next = model.function("step").call(given)) {
        assertThat(FieldArray.copyOf((TFloat32) next.get("state_u").orElseThrow()).toDoubles())
            .containsExactly(simulation.get("u").toDoubles(), within(1e-5));
      }
    }
  }

  @Test
  void anotherModelIsNotReplaced(@TempDir Path folder) throws IOException {
    Files.writeString(folder.resolve("saved_model.pb"), "mine");
    assertThatThrownBy(() -> StepExport.write(Scene.parse("cells: [8, 6]"), folder))
        .hasMessageContaining("holds another SavedModel");
    assertThat(folder.resolve("saved_model.pb")).hasContent("mine");
  }

  @Test
  @Tag("cuda")
  void theCudaSolverIsRefused(@TempDir Path folder) {
    assertThatThrownBy(() -> StepExport.write(Scene.parse("{cells: [8, 6], solver: cuda}"), folder))
        .hasMessageContaining("needs Java");
  }
}
