package io.solenoid.smoke;

import static io.solenoid.testing.Fields.distance;
import static io.solenoid.testing.Fields.peak;
import static io.solenoid.testing.Fields.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.grid.FieldArray;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.testing.Fields;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole runs with the finite-volume schemes, open sides and loads. */
class FiniteVolumeTest {
  private static <R> R end(String text, Function<Simulation, R> read, String... overrides) {
    Scene scene =
        Scene.parse("{precision: float64, solver: {tolerance: 1e-10}, " + text + "}", overrides);
    try (Simulation simulation = scene.start()) {
      scene.schedule().run(simulation, step -> {});
      return read.apply(simulation);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"central", "quick"})
  void theErrorFallsAtLeastWithTheSquareOfDtNextToEveryKindOfSide(String scheme) {
    String scene =
        "cells: [16, 12, 4], time: 2, viscosity: 0.2, diffusivity: 0.1, noise: {speed: 0.2, scale:"
            + " 12}, buoyancy: {temperature: [0, 0.2, 0]}, boundaries: {x-: {type: inflow,"
            + " velocity: [0.01, 0, 0]}, x+: open, y-: {type: wall, temperature: 1}, y+: slip, z:"
            + " periodic}";
    List<FieldArray> ends = new ArrayList<>();
    for (double dt : new double[] {0.2, 0.1, 0.05}) {
      ends.add(end(scene, s -> s.get("v"), "dt=" + dt, "advection=" + scheme));
    }
    assertThat(distance(ends.get(0), ends.get(1)) / distance(ends.get(1), ends.get(2)))
        .isGreaterThan(3.7);
  }

  @Test
  void anUnstableDtIsRefusedAndTheOneThatItNamesWorks() {
    String scene =
        "cells: [32, 24], advection: central, viscosity: 0.01, boundaries: periodic, noise: {speed:"
            + " 1, scale: 30}, steps: 1";
    Throwable refusal = catchThrowable(() -> end(scene, s -> 0, "dt=5"));
    assertThat(refusal).hasMessageContainingAll("A dt of 5 is unstable", "cfl");
    double largest =
        Double.parseDouble(
            refusal.getMessage().replaceFirst("(?s).*works now is ([\\d.]+)\\. .*", "$1"));
    double energy = end(scene, s -> s.statistics().get(0).kineticEnergy(), "dt=" + largest);
    assertThat(energy).as("of 384 at the start").isBetween(350.0, 384.0);
    assertThatThrownBy(() -> end(scene, s -> 0, "dt=" + 1.02 * largest))
        .hasMessageContaining("unstable");
  }

  @ParameterizedTest
  @ValueSource(strings = {"quick", "maccormack"})
  void cflSetsEachStepFromRestAndEndsAtTheTime(String scheme) {
    Scene scene =
        Scene.parse(
            "{cells: [24, 32], size: [0.75, 1], cfl: 0.5, time: 1, buoyancy: {density: [0, 4]},"
                + " advection: "
                + scheme
                + ", sources: [{sphere: {center: [0.4, 0.2], radius: 0.1}, set: {density: 1}}]}");
    try (Simulation simulation = scene.start()) {
      double[] before = {0};
      List<Double> crossed = new ArrayList<>();
      scene
          .schedule()
          .run(
              simulation,
              step -> {
                crossed.add(32 * peak(simulation.get("v")) * (simulation.time() - before[0]));
                before[0] = simulation.time();
              });
      assertThat(simulation.time()).isCloseTo(1, within(1e-12));
      assertThat(crossed).allMatch(cells -> cells < 0.75).anyMatch(cells -> cells > 0.4);
    }
  }

  @ParameterizedTest
  @CsvSource({"central, 0.2", "quick, 0.2", "maccormack, 0.4"})
  void eddiesLeaveAnOpenBoxAndTheEnergyNeverGrows(String scheme, double dt) {
    Scene scene =
        Scene.parse(
            "{cells: [40, 28], boundaries: open, noise: {speed: 0.6, scale: 30}, precision:"
                + " float64, viscosity: 0.01, time: 200}",
            "advection=" + scheme,
            "dt=" + dt);
    try (Simulation simulation = scene.start()) {
      double start = simulation.statistics().get(0).kineticEnergy();
      double[] least = {start};
      scene
          .schedule()
          .run(
              simulation,
              step -> {
                double energy = simulation.statistics().get(0).kineticEnergy();
                assertThat(energy).isLessThan(1.001 * least[0]);
                least[0] = Math.min(least[0], energy);
              });
      assertThat(least[0]).isLessThan(start / 4);
    }
  }

  @Test
  void aScalarIsConservedRoundAnObstacleAndPassesNoWall() {
    Scene scene =
        Scene.parse(
            "{cells: [24, 16], dt: 0.3, steps: 60, advection: quick, precision: float64, viscosity:"
                + " 0.05, solver: {tolerance: 1e-12}, diffusivity: 0.2, noise: {speed: 0.3, scale:"
                + " 16}, obstacles: [{box: {min: [14, -1], max: [17, 17]}}, {sphere: {center: [6.3,"
                + " 8.2], radius: 2.5}}]}");
    try (Simulation simulation = scene.start()) {
      simulation.step(0.3);
      FieldArray start = Fields.sample(scene.smoke().domain().grid(), -1, at -> at[0] < 3 ? 1 : 0);
      simulation.set("density", start);
      simulation.step(0.3, 150);
      FieldArray density = simulation.get("density");
      assertThat(sum(density)).isCloseTo(sum(start), withinPercentage(1e-8));
      assertThat(density.get(0, 3, 12)).isGreaterThan(0.01);
      assertThat(density.get(0, 3, 18)).isZero();
      assertThat(simulation.statistics().get(0).maxDivergence()).isLessThan(1e-4);
    }
  }

  /** Circular Couette flow: the torque is 4 pi viscosity spin over (1/inner^2 - 1/outer^2). */
  @Test
  void aSpinningDiscInARoundHoleFeelsTheExactTorque() {
    List<Map<String, FieldArray>> loads =
        end(
            "cells: [52, 48], dt: 0.25, steps: 800, viscosity: 1, obstacles: [{sphere: {center:"
                + " [26.3, 24.1], radius: 10}, spin: 0.01}, {difference: [{box: {min: [-3.7, -5.9],"
                + " max: [56.3, 54.1]}}, {sphere: {center: [26.3, 24.1], radius: 21}}]}]",
            Simulation::loads,
            "advection=central");
    double exact = 4 * Math.PI * 0.01 / (1 / 100.0 - 1 / 441.0);
    assertThat(loads.get(0).get("torque").get(0, 0)).isCloseTo(-exact, withinPercentage(1));
    assertThat(loads.get(1).get("torque").get(0, 0)).isCloseTo(exact, withinPercentage(1));
  }

  @Test
  void theViscousAndPressureDragOfWholeCellsBalancesTheForceThatDrivesTheFlow() {
    // The box takes 6 x 4 of the 20 x 14 cells.
    FieldArray force =
        end(
            "cells: [20, 14], dt: 0.05, steps: 4000, viscosity: 1, force: [1e-5, 0], boundaries:"
                + " periodic, obstacles: [{box: {min: [7, 5], max: [13, 9]}}]",
            s -> s.loads().get(0).get("force"));
    assertThat(force.get(0, 0)).isCloseTo(1e-5 * (280 - 24), withinPercentage(2));
  }

  @ParameterizedTest
  @CsvSource({"central", "maccormack"})
  void aBallUnderWaterFeelsArchimedesForce(String scheme) {
    FieldArray force =
        end(
            "cells: [20, 24, 18], dt: 0.1, steps: 2, force: [0, -2, 0], obstacles: [{sphere:"
                + " {center: [9.7, 11.2, 9.1], radius: 6}}]",
            s -> s.loads().get(0).get("force"),
            "advection=" + scheme);
    assertThat(force.get(0, 1)).isCloseTo(2 * Math.PI * 36 * 8, withinPercentage(2));
    assertThat(force.get(0, 0)).isCloseTo(0, within(1e-4));
  }

  @Test
  void aDiscThatMovesThroughTheFluidFeelsTheDragOfOneInAStream() {
    double[] drags = new double[2];
    for (int moving = 0; moving < 2; moving++) {
      Scene scene =
          Scene.parse(
              "{cells: [96, 48], dt: 0.25, steps: 140, advection: central, viscosity: 0.3,"
                  + " boundaries: {x: periodic, y: slip}, obstacles: [{sphere: {center: [20, 24],"
                  + " radius: 6}, velocity: ["
                  + -moving
                  + ", 0]}]}");
      try (Simulation simulation = scene.start()) {
        double stream = 1 - moving;
        simulation.set("u", Fields.sample(scene.smoke().domain().grid(), 0, at -> stream));
        List<Double> forces = new ArrayList<>();
        scene
            .schedule()
            .run(simulation, step -> forces.add(simulation.loads().get(0).get("force").get(0, 0)));
        drags[moving] = forces.stream().skip(100).mapToDouble(f -> f).average().orElseThrow();
      }
    }
    assertThat(drags[1])
        .as(Arrays.toString(drags))
        .isCloseTo(drags[0], withinPercentage(2))
        .isGreaterThan(5);
  }
}
