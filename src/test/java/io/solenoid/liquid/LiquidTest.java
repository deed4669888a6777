package io.solenoid.liquid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.geometry.Box;
import io.solenoid.geometry.Mask;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.io.BadInputException;
import io.solenoid.physics.Backend;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Lab;
import io.solenoid.testing.Solvers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tensorflow.EagerSession;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;

class LiquidTest {
  private static Simulation start(String keys, String... overrides) {
    return Scene.parse("{fluid: liquid, " + keys + "}", overrides).start();
  }

  private static FieldArray positions(Simulation simulation) {
    return simulation.frame(0).get("positions");
  }

  private static double[] column(FieldArray rows, int axis) {
    return IntStream.range(0, (int) rows.shape()[0]).mapToDouble(i -> rows.get(i, axis)).toArray();
  }

  /** The first surface passes through the cells' centres, and the others along their faces. */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "cells: [20, 14], size: [2, 1.4], liquid: [{box: {min: [0, 0], max: [2, 0.85]}}]; 0.85",
        "cells: [10, 12, 6], size: [2, 1.2, 1], transfer: apic, liquid: [{box: {min: [0, 0, 0],"
            + " max: [2, 0.8, 1]}}]; 0.8",
        "cells: [20, 14], size: [2, 1.4], boundaries: {x: periodic, y+: open}, liquid: [{box: {min:"
            + " [0, 0], max: [2, 0.8]}}], obstacles: [{box: {min: [0.8, 0.2], max: [1.2, 1.2]}}];"
            + " 0.8"
      })
  void aTankStaysAtRestWithHydrostaticPressure(String keys, double depth) {
    try (Simulation tank = start(keys)) {
      tank.step(0.01, 1000);
      assertThat(Fields.peak(tank.get("velocities"))).isLessThan(1e-4);
      FieldArray pressure = tank.get("pressure").entry(0);
      for (int j = 0; j < 8; j++) {
        assertThat(pressure.shape().length == 2 ? pressure.get(j, 1) : pressure.get(2, j, 1))
            .isCloseTo(9.81 * (depth - 0.1 * (j + 0.5)), withinPercentage(1));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"flip", "apic"})
  void aBlobInFreeFallNeedsNoIterationAndKeepsItsShape(String transfer) {
    try (Simulation fall =
        start(
            "cells: [30, 70, 12], liquid: [{sphere: {center: [6, 60, 6], radius: 3}, velocity: [5,"
                + " 0, 0]}]",
            "transfer=" + transfer)) {
      double[] before = column(positions(fall), 1);
      for (int step = 0; step < 60; step++) {
        fall.step(0.05);
        assertThat(fall.statistics().get(0).iterations()).as("step %d", step).isZero();
      }
      double drop = 9.81 * 0.05 * 0.05 * 60 * 61 / 2;
      assertThat(column(positions(fall), 1))
          .containsExactly(Arrays.stream(before).map(y -> y - drop).toArray(), within(1e-3));
    }
  }

  @ParameterizedTest
  @EnumSource(
      value = Backend.class,
      names = {"NATIVE", "GRAPH"})
  void noLiquidAtAllRuns(Backend backend) {
    Liquid none =
        Liquid.on(Grid.of(9, 6)).obstacle(Sphere.at(4, 3).radius(2)).backend(backend).build();
    try (Simulation empty = Simulation.start(none, 2, TFloat32.class)) {
      empty.step(empty.dtFor(1), 2);
      assertThat(empty.frame(1).get("positions").shape()).containsExactly(0, 2);
      assertThat(empty.surface(0).volume()).isZero();
      assertThat(empty.statistics().get(0).kineticEnergy()).isZero();
    }
  }

  @Test
  void aFullClosedTankRuns() {
    try (Simulation full =
        start("cells: [9, 6, 4], liquid: [{box: {min: [0, 0, 0], max: [9, 6, 4]}}]")) {
      full.step(0.05, 50);
      assertThat(Fields.peak(full.get("velocities"))).isLessThan(1e-4);
      assertThat(full.get("pressure").get(0, 1, 0, 2)).isCloseTo(9.81 * 2.5, withinPercentage(0.1));
      assertThat(full.surface(0).volume()).isCloseTo(9 * 6 * 4, withinPercentage(0.2));
    }
  }

  /** A standing wave of length L on a depth h has the period 2 pi / sqrt(g k tanh(k h)). */
  @Test
  void aSloshingTankHasTheLinearWavesPeriod() {
    try (Simulation tank =
        start(
            "cells: [48, 36], size: [1, 0.75], gravity: [0.5, -9.81], liquid: [{box: {min: [0, 0],"
                + " max: [1, 0.5]}}]")) {
      List<Double> centres = new ArrayList<>();
      for (int step = 0; step < 200; step++) {
        tank.step(0.005);
        centres.add(Arrays.stream(column(positions(tank), 0)).average().orElseThrow());
      }
      double period = 2 * Math.PI / Math.sqrt(9.81 * Math.PI * Math.tanh(Math.PI / 2));
      assertThat(2 * 0.005 * (1.5 + centres.indexOf(Collections.max(centres))))
          .isCloseTo(period, withinPercentage(3));
    }
  }

  @Test
  void particlesStayOutOfMovingAndTurningObstacles() {
    try (Simulation tank =
        start(
            "cells: [40, 24], jitter: 1, liquid: [{box: {min: [0, 0], max: [40, 10]}}], obstacles:"
                + " [{box: {min: [2, 0], max: [7, 14]}, velocity: [3, 0]}, {sphere: {center: [30,"
                + " 16], radius: 3}, velocity: [0, -3], spin: 2}]")) {
      long count = positions(tank).shape()[0];
      for (int step = 1; step <= 80; step++) {
        tank.step(0.05);
        FieldArray at = positions(tank);
        double t = tank.time();
        assertThat(IntStream.range(0, (int) at.shape()[0]))
            .as("step %d", step)
            .noneMatch(
                i ->
                    Math.hypot(at.get(i, 0) - 30, at.get(i, 1) - 16 + 3 * t) < 3
                        || (Math.abs(at.get(i, 0) - 4.5 - 3 * t) < 2.5 && at.get(i, 1) < 14));
      }
      assertThat(positions(tank).shape()[0]).isEqualTo(count);
    }
  }

  @Test
  void aMaskOneCellThickHoldsTheLiquid() {
    float[] wall = new float[20 * 30];
    IntStream.range(0, 20).forEach(j -> wall[30 * j + 17] = 1);
    Liquid liquid =
        Liquid.on(Grid.of(30, 20))
            .obstacle(Mask.of(FieldArray.of(wall, 20, 30)))
            .liquid(Box.between(Value.ZERO, Value.of(6, 14)))
            .build();
    try (Simulation tank = Simulation.start(liquid)) {
      tank.step(0.05, 100);
      assertThat(column(positions(tank), 0)).hasSize(6 * 14 * 4);
      assertThat(Arrays.stream(column(positions(tank), 0)).max().orElseThrow())
          .isBetween(16.0, 17.0);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.013, 0.1})
  void aSourcePoursItsCrossSectionTimesItsSpeedAndAnOpenSideDrains(double dt) {
    try (Simulation jet =
        start(
            "cells: [30, 12], gravity: [0, 0], boundaries: {x+: open}, sources: [{box: {min: [1,"
                + " 4], max: [5, 8]}, set: {velocity: [10, 0]}}]")) {
      jet.step(dt, (int) (2 / dt));
      assertThat(Fields.sum(jet.get("present")) / 4)
          .isCloseTo(4 * (4 + 10 * jet.time()), withinPercentage(3));
      jet.step(dt, (int) (3 / dt));
      assertThat(Fields.sum(jet.get("present")) / 4).isCloseTo(4 * 29, withinPercentage(3));
      assertThat(jet.get("present").size()).as("the arrays stop growing").isLessThan(4 * 4 * 32);
    }
  }

  @Test
  void eachBatchEntryIsItsOwnLiquid() {
    try (var lab = Lab.float64(1)) {
      Function<Value, List<FieldArray>> run =
          radius -> {
            Liquid liquid =
                Liquid.on(Grid.of(16, 12))
                    .liquid(Sphere.at(6, 3).radius(radius))
                    .solver(PressureSolver.auto().withTolerance(1e-20))
                    .build();
            LiquidState<TFloat64> state =
                liquid.start(lab.tf, radius.quantity().isFixed() ? 1 : 2, TFloat64.class);
            state = liquid.step(lab.tf, liquid.step(lab.tf, state, 0.2), 0.2);
            return lab.run(List.of(state.particles().center(lab.tf), state.pressure()));
          };
      List<FieldArray> both =
          run.apply(Value.of(lab.input(FieldArray.of(new double[] {5, 3.5}, 2))));
      List<FieldArray> alone = run.apply(Value.of(3.5));
      assertThat(Fields.peak(alone.get(1))).isGreaterThan(1);
      for (int i = 0; i < 2; i++) {
        assertThat(both.get(i).entry(1).toDoubles())
            .containsExactly(alone.get(i).toDoubles(), within(1e-7));
      }
    }
  }

  @Test
  void aStepRunsEagerly() {
    try (EagerSession session = EagerSession.create()) {
      Ops tf = Ops.create(session);
      Liquid liquid =
          Liquid.on(Grid.of(12, 9))
              .liquid(Sphere.at(6, 5).radius(2))
              .obstacle(Sphere.at(1, 1).radius(1))
              .build();
      LiquidState<TFloat32> state = liquid.step(tf, liquid.start(tf, 1), 0.1);
      assertThat(state.particles().center(tf).asTensor().getFloat(0, 1))
          .isCloseTo(5 - 0.0981f, within(1e-4f));
    }
  }

  @Test
  @Tag("cuda")
  void everyConvergingSolverGivesTheSameFlow() {
    List<double[]> flows =
        Solvers.general()
            .map(
                solver -> {
                  Liquid liquid =
                      Liquid.on(Grid.of(14, 9))
                          .liquid(Box.between(Value.ZERO, Value.of(5, 7)))
                          .solver(solver.withTolerance(1e-14))
                          .build();
                  try (Simulation dam = Simulation.start(liquid, 1, TFloat64.class)) {
                    dam.step(0.1, 5);
                    return dam.get("positions").toDoubles();
                  }
                })
            .toList();
    flows.forEach(flow -> assertThat(flow).containsExactly(flows.get(0), within(1e-6)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "damping=1; damping: this key is for smoke",
        "viscosity=x; cannot vary in space",
        "surface_tension=-1; must be 0 or more",
        "solver=direct; cannot solve a liquid",
        "gravity=[0, 1, 2]; gravity: a 2D scene needs [x, y]",
        "transfer.pic=2; from 0 to 1",
        "sources=[{sphere: {center: [1, 1], radius: 1}, set: {density: 1}}]; sources.0.set.density:"
            + " unknown key",
        "boundaries={x-: {type: wall, patches: [{box: {min: [0, 0], max: [0, 1]}, type: open}]}};"
            + " Use a drain",
        "fluid=smoke; Add fluid: liquid"
      })
  void aSceneThatCannotWorkSaysWhy(String override, String advice) {
    assertThatThrownBy(() -> Scene.load("dam-break-2d", override))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(advice);
  }
}
