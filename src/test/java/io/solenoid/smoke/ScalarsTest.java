package io.solenoid.smoke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Side;
import io.solenoid.grid.Value;
import io.solenoid.io.Npz;
import io.solenoid.physics.Advection;
import io.solenoid.simulation.Simulation;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Lab;
import io.solenoid.testing.Run;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Scalars keep their totals and their bounds, whatever their offset. */
class ScalarsTest {
  private static double puff(double[] at) {
    return Math.hypot(at[0] - 11, at[1] - 8) < 5 && at[2] < 5 ? 1 : 0;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "cells: [28, 36], dt: 1, time: 120, buoyancy: {density: [0, 0.1]}",
        "cells: [28, 36], dt: 8, time: 160, buoyancy: {density: [0, 0.1]}",
        "cells: [20, 24, 9], time: 40, buoyancy: {density: [0, 0.1, 0]}, boundaries: {x: periodic},"
            + " obstacles: [{sphere: {center: [12, 18, 4], radius: 3}}]",
        "cells: [28, 36], cfl: 2, time: 120, advection: van-leer, buoyancy: {density: [0, 0.1]},"
            + " diffusivity: 0.01, obstacles: [{sphere: {center: [12, 22], radius: 4}}]",
        "cells: [20, 24, 9], cfl: 2, time: 40, advection: van-leer, buoyancy: {density: [0, 0.1,"
            + " 0]}"
      })
  void aPuffInAClosedBoxKeepsItsTotalAndItsBounds(String scene) {
    try (Run run = new Run(scene).set("density", ScalarsTest::puff)) {
      double start = run.total("density");
      assertThat(start).isEqualTo(Fields.sum(run.simulation.get("density")));
      run.toEnd(
          () -> {
            assertThat(run.total("density")).isCloseTo(start, withinPercentage(0.01));
            assertThat(run.range("density").getMin()).isGreaterThan(-1e-6);
            assertThat(run.range("density").getMax()).isLessThan(1 + 1e-5);
          });
      assertThat(run.speed()).isGreaterThan(0.2);
    }
  }

  @Test
  void aStirredPuffKeepsItsTotal() {
    String scene =
        "cells: [40, 24], dt: 0.5, time: 50, obstacles: [{sphere: {center: [30, 9], radius: 4},"
            + " velocity: [-0.45, 0.05]}]";
    try (Run run = new Run(scene).set("density", ScalarsTest::puff)) {
      double start = run.total("density");
      // The fluid's cells vary in number by about 0.5%, and the mean of a cell stays.
      run.toEnd(() -> assertThat(run.total("density")).isCloseTo(start, withinPercentage(0.7)));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MACCORMACK", "VAN_LEER"})
  void theTotalGrowsByTheInflowAndFallsByTheOutflow(Advection scheme) {
    String scene =
        "cells: [60, 12], size: [6, 1.5], dt: 0.04, time: 1.6, boundaries: {x-: {type: inflow,"
            + " velocity: [1, 0], density: 2}, x+: open}, obstacles: [{sphere: {center: [0.8, 0.7],"
            + " radius: 0.25}}]";
    try (Run run =
        new Run(scene, Run.scheme(scheme)).set("density", at -> at[0] > 3.5 ? 1 : 0).toEnd()) {
      // The first step of a finite-volume scheme sees the inflow in its later stages alone.
      assertThat(run.total("density"))
          .isCloseTo(
              2.5 * 1.5 + (2 - 1) * 1.5 * 1.6,
              withinPercentage(scheme.isFiniteVolume() ? 0.1 : 1.1));
      assertThat(run.range("density").getMax()).isLessThan(2 + 1e-5);
      assertThat(run.range("density").getMin()).isGreaterThan(-1e-6);
    }
  }

  @Test
  void vanLeerCarriesASmoothWaveFarBetterThanFirstOrderWould() {
    try (Run run =
        new Run("cells: [64, 4], dt: 0.8, time: 64, advection: van-leer, boundaries: periodic")
            .set("u", at -> 1)
            .set("density", at -> Math.sin(Math.PI * at[0] / 32))) {
      FieldArray start = run.simulation.get("density");
      // Upwind differences would lose 27% of the amplitude.
      Fields.assertClose(run.toEnd().simulation.get("density"), start, 0.04);
    }
  }

  @ParameterizedTest
  @EnumSource(Advection.class)
  void kelvinGivesTheFlowOfCelsiusInFloat32(Advection scheme) {
    String room =
        "cells: [24, 20], size: [3, 2.5], dt: 0.1, time: 4, viscosity: 0.002, diffusivity: 0.002,"
            + " buoyancy: {temperature: [0, 0.0335]}, obstacles: [{sphere: {center: [1.4, 1.6],"
            + " radius: 0.3}}]";
    ToDoubleFunction<double[]> warm =
        at -> 5 * Math.exp(-8 * Math.pow(Math.hypot(at[0] - 1.2, at[1] - 0.6), 2));
    try (Run celsius = new Run(room, Run.scheme(scheme)).set("temperature", warm).toEnd();
        Run kelvin =
            new Run(room, Run.scheme(scheme))
                .set("temperature", at -> 273 + warm.applyAsDouble(at))
                .toEnd()) {
      assertThat(celsius.speed()).isGreaterThan(0.1);
      Fields.assertClose(
          kelvin.simulation.get("v"), celsius.simulation.get("v"), 0.005 * celsius.speed());
      assertThat(kelvin.range("temperature").getMax() - 273)
          .isCloseTo(celsius.range("temperature").getMax(), within(0.01));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MACCORMACK", "QUICK"})
  void ambientAirIsTheStartWhatFlowsInAndTheZeroOfBuoyancy(Advection scheme) {
    String scene =
        "cells: [20, 16], dt: 0.5, steps: 60, buoyancy: {temperature: [0, 0.03]}, ambient:"
            + " {temperature: 293}";
    try (Run still = new Run(scene, Run.scheme(scheme), "boundaries={x: open, y+: open}").toEnd();
        Run flushed =
            new Run(
                    scene,
                    Run.scheme(scheme),
                    "buoyancy={}",
                    "boundaries={x-: open, x+: {type: inflow, velocity: [1, 0]}}")
                .set("temperature", at -> 300)
                .toEnd();
        Run fed =
            new Run(
                    scene,
                    Run.scheme(scheme),
                    "boundaries={x-: {type: inflow, velocity: [1, 0]}, x+: open}")
                .toEnd()) {
      assertThat(still.speed()).isZero();
      assertThat(still.range("temperature").getAverage()).isEqualTo(293);
      assertThat(flushed.range("temperature").getAverage()).isCloseTo(293, within(0.05));
      assertThat(fed.range("temperature").getMin()).isCloseTo(293, within(1e-3));
    }
  }

  @Test
  void withoutAnAmbientValueAnOpenSceneTakesItsBackgroundAndSaysSo(@TempDir Path folder)
      throws IOException {
    Path start = folder.resolve("start.npz");
    new Npz().put("temperature", Fields.sample(Grid.of(12, 8), -1, at -> 293)).write(start);
    try (Run run =
        new Run(
                "cells: [12, 8], steps: 5, buoyancy: {temperature: [0, 0.03]}, boundaries: {x:"
                    + " open, y+: open}",
                "initial=" + start)
            .toEnd()) {
      assertThat(run.speed()).isZero();
      assertThat(run.scene.warnings())
          .singleElement()
          .asString()
          .contains("buoyancy", "ambient: {temperature: 293.0}");
    }
  }

  @ParameterizedTest
  @EnumSource(Advection.class)
  void aScalarLeavesThroughSuctionAlsoWhereTheVelocityIsAnOperand(Advection scheme) {
    Grid grid = Grid.of(4, 10);
    try (var lab = Lab.float64(1)) {
      // Upward in the first entry, and downward in the second.
      Value fed = Value.of(lab.input(FieldArray.of(new double[] {0, 1, 0, -1}, 2, 2)));
      for (Value velocity : List.of(fed, Value.of(0, 1))) {
        Boundaries sides =
            Boundaries.closed()
                .with(Side.Y_LOW, Boundary.inflow(velocity).with(Scalar.DENSITY, Value.of(1)))
                .with(Side.Y_HIGH, Boundary.inflow(velocity));
        Smoke smoke = Smoke.on(grid).boundaries(sides).advection(scheme).diffusivity(0.1).build();
        FieldArray start =
            FieldArray.stack(
                List.of(
                    Fields.sample(grid, -1, at -> 1).entry(0),
                    Fields.sample(grid, -1, at -> velocity.equals(fed) ? 0 : 1).entry(0)));
        var state = smoke.state(lab.tf, Map.of("density", lab.input(start)));
        state = smoke.step(lab.tf, smoke.step(lab.tf, state, 0.4), 0.4);
        Fields.assertClose(lab.run(state.density()), start, 1e-9);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(Advection.class)
  void cellsThatABodyUncoversTakeTheirNeighboursValues(Advection scheme) {
    String scene =
        "cells: [18, 12, 10], dt: 0.5, steps: 16, obstacles: [{sphere: {center: [5, 6, 5], radius:"
            + " 3}, velocity: [0.8, 0, 0]}], ambient: {temperature: 0}";
    try (Run run = new Run(scene, Run.scheme(scheme)).set("temperature", at -> 20).toEnd()) {
      assertThat(run.range("temperature").getMin()).isCloseTo(20, within(1e-4));
      assertThat(run.range("temperature").getMax()).isCloseTo(20, within(1e-4));
    }
  }

  @Test
  void theTotalHoldsWhileABodyCrossesWholeCells() {
    String scene =
        "cells: [26, 20], steps: 30, buoyancy: {density: [0, 0.1]}, obstacles: [{sphere: {center:"
            + " [6, 10], radius: 3.3}, velocity: [0.37, 0.06]}]";
    try (Run run =
        new Run(scene).set("density", at -> Math.hypot(at[0] - 15, at[1] - 7) < 3 ? 1 : 0)) {
      double total = run.total("density");
      run.toEnd(() -> assertThat(run.total("density")).isCloseTo(total, withinPercentage(0.01)));
    }
  }

  /**
   * The source makes the dye sin(t) sin(x). The limiter's error on 128 cells is below 0.1%, and a
   * first-order source's 2.5%.
   */
  @Test
  void vanLeerTakesASourceAtSecondOrder() {
    try (Run run =
        new Run(
                "cells: [128, 4], size: [2*pi, pi/16], advection: van-leer, dt: 0.05, time: 2,"
                    + " boundaries: periodic, initial: {u: 1}, sources: [{box: {min: [0, 0], max:"
                    + " [2*pi, pi/16]}, add: {density: 'cos(t)*sin(x) + sin(t)*cos(x)'}}]")
            .toEnd()) {
      double[] found = run.simulation.get("density").toDoubles();
      double[] exact = Fields.sample(run.grid, -1, at -> Math.sin(2) * Math.sin(at[0])).toDoubles();
      double squares =
          IntStream.range(0, exact.length).mapToDouble(i -> Math.pow(found[i] - exact[i], 2)).sum();
      double error = Math.sqrt(squares / Arrays.stream(exact).map(value -> value * value).sum());

      assertThat(error).isLessThan(1e-3);
    }
  }

  @Test
  void theAmbientAndTheNeutralValueMayComeInEitherOrder() {
    Scalar heat = Scalar.TEMPERATURE;
    for (UnaryOperator<SmokeBuilder> calls :
        List.<UnaryOperator<SmokeBuilder>>of(
            box -> box.ambient(heat, 20).neutral(heat, Value.of(10)),
            box -> box.neutral(heat, Value.of(10)).ambient(heat, 20))) {
      SmokeBuilder box =
          Smoke.on(Grid.of(6, 4))
              .boundaries(Boundaries.all(Boundary.periodic()))
              .buoyancy(heat, 0, 0.1);
      try (Simulation simulation = Simulation.start(calls.apply(box).build())) {
        simulation.step(0.25, 4);
        assertThat(simulation.get("v").get(0, 2, 3)).isCloseTo(0.1 * (20 - 10), within(1e-5));
      }
    }
  }
}
