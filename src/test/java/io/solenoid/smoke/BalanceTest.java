package io.solenoid.smoke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.grid.FieldArray;
import io.solenoid.physics.Advection;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Run;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Forces, viscosity and the pressure balance as they should, at any dt. */
class BalanceTest {
  @ParameterizedTest
  @CsvSource({"maccormack, 0.01", "maccormack, 100", "semi-lagrangian, 0.3"})
  void aForcedChannelHasPoiseuillesMeanSpeed(String scheme, double dt) {
    String scene =
        "cells: [16, 3, 4], size: [1, 1, 1], viscosity: 1, force: [0, 0, 12], boundaries: {y:"
            + " periodic, z: periodic}, steps: 100";
    try (Run run = new Run(scene, "advection=" + scheme, "dt=" + dt).toEnd()) {
      assertThat(run.range("w").getAverage()).isCloseTo(1, withinPercentage(1));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.02, 2})
  void aPipesPressureDropIsPoiseuilles(double dt) {
    String scene =
        "cells: [32, 16], size: [4, 1], viscosity: 1, steps: 300, boundaries: {x-: {type: inflow,"
            + " velocity: [0.01, 0], profile: parabolic}, x+: open}";
    try (Run run = new Run(scene, "dt=" + dt).toEnd()) {
      FieldArray pressure = run.simulation.get("pressure");
      assertThat(pressure.get(0, 8, 12) - pressure.get(0, 8, 20))
          .isCloseTo(0.12, withinPercentage(1.5));
    }
  }

  @Test
  void aForcedFlowThroughAnArrayOfDiscsDoesNotDependOnDt() {
    String scene =
        "cells: [24, 20], viscosity: 2, force: [0.0002, 0], boundaries: periodic, obstacles:"
            + " [{sphere: {center: [12, 10], radius: 5}}], steps: 150";
    try (Run shorter = new Run(scene, "dt=1").toEnd();
        Run longer = new Run(scene, "dt=100").toEnd()) {
      assertThat(longer.range("u").getAverage())
          .isCloseTo(shorter.range("u").getAverage(), withinPercentage(1));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"SEMI_LAGRANGIAN", "MACCORMACK"})
  void aStratifiedFluidStaysAtRestFromItsFirstStepAndWhileItDiffuses(Advection scheme) {
    String scene =
        "cells: [14, 18], dt: 1, steps: 30, viscosity: 3, diffusivity: 0.5, force: [0.2, -1],"
            + " buoyancy: {temperature: [0, 0.05]}";
    try (Run run =
        new Run(scene, Run.scheme(scheme)).set("temperature", at -> Math.tanh(at[1] / 2 - 4))) {
      run.toEnd(() -> assertThat(run.speed()).isLessThan(2e-5));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"SEMI_LAGRANGIAN", "MACCORMACK"})
  void theTorqueOfCouetteFlowConvergesOnWholeCells(Advection scheme) {
    String scene =
        "size: [24, 24], dt: 1, steps: 40, viscosity: 1, obstacles: [{sphere: {center: [12, 12],"
            + " radius: 4}, spin: 0.05}, {difference: [{box: {min: [-2, -2], max: [26, 26]}},"
            + " {sphere: {center: [12, 12], radius: 10}}]}]";
    try (Run run = new Run(scene + ", cells: [120, 144]", Run.scheme(scheme)).toEnd()) {
      assertThat(run.load(0, "torque", 0)).isCloseTo(-11.97, withinPercentage(2));
      assertThat(run.load(1, "torque", 0)).isCloseTo(11.97, withinPercentage(2));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "cells: [20, 16], force: [0, -1], obstacles: [{box: {min: [6.3, 5.1], max: [13.1, 10.4]}}];"
            + " 36.04",
        "cells: [20, 16], force: [0, -1], advection: van-leer, dt: 0.1, obstacles: [{sphere:"
            + " {center: [9.3, 8.1], radius: 5}}]; 78.54",
        "cells: [20, 18, 16], force: [0, -1, 0], viscosity: 1, obstacles: [{sphere: {center: [9.3,"
            + " 8.1, 8], radius: 5}}]; 523.6",
        "fluid: liquid, cells: [16, 20], gravity: [0, -1], liquid: [{box: {min: [0, 0], max: [16,"
            + " 14]}}], obstacles: [{box: {min: [6, 3], max: [10, 7]}}]; 16",
        "fluid: liquid, cells: [16, 20, 14], gravity: [0, -1, 0], liquid: [{box: {min: [0, 0, 0],"
            + " max: [16, 16, 14]}}], obstacles: [{sphere: {center: [8, 7.2, 7], radius: 5}}];"
            + " 523.6"
      })
  void aSubmergedBodyFeelsTheWeightOfWhatItDisplaces(String scene, double volume) {
    try (Run run = new Run(scene, "steps=3").toEnd()) {
      assertThat(run.load(0, "force", 1)).isCloseTo(volume, withinPercentage(2));
    }
  }

  @ParameterizedTest
  @CsvSource({"central, 0.25, 0", "quick, 0.05, 0", "van-leer, 0.25, 0.5"})
  void theDragOfAMovingDiscIsSmoothAndIsTheMomentumThatTheFluidGains(
      String scheme, double dt, double upward) {
    String scene =
        "cells: [56, 40], time: 10, viscosity: 0.1, boundaries: periodic, obstacles: [{sphere:"
            + " {center: [40, 18.2], radius: 8}, velocity: [-0.9, "
            + upward
            + "]}]";
    try (Run run = new Run(scene, "advection=" + scheme, "dt=" + dt).toEnd()) {
      double before = momentum(run);
      DoubleSummaryStatistics drag = new DoubleSummaryStatistics();
      // The disc crosses two cells, in which the drag also decays a little.
      for (int step = 0; step < Math.round(2 / dt); step++) {
        run.simulation.step(dt);
        drag.accept(run.load(0, "force", 0));
      }
      assertThat((drag.getMax() - drag.getMin()) / 2).isLessThan(0.05 * drag.getAverage());
      assertThat((before - momentum(run)) / 2).isCloseTo(drag.getAverage(), withinPercentage(5));
    }
  }

  private static double momentum(Run run) {
    FieldArray u = run.simulation.get("u");
    return Fields.sum(u)
        - IntStream.range(0, run.grid.cells(1)).mapToDouble(j -> u.get(0, j, 0)).sum();
  }

  @ParameterizedTest
  @CsvSource({"central, -1", "van-leer, 0", "maccormack, 0"})
  void thePartOfAnInflowThatAnObstacleCoversPassesNothing(String scheme, double from) {
    String scene =
        "cells: [40, 20], size: [4, 2], dt: 0.02, steps: 5, viscosity: 0.01, boundaries: {x-:"
            + " {type: inflow, velocity: [1, 0]}, x+: open}, obstacles: [{box: {min: ["
            + from
            + ", 0], max: [2, 1]}}]";
    try (Run run = new Run(scene, "advection=" + scheme).toEnd()) {
      FieldArray u = run.simulation.get("u");
      for (int section : new int[] {0, 10, 35}) {
        assertThat(IntStream.range(0, 20).mapToDouble(j -> 0.1 * u.get(0, j, section)).sum())
            .isCloseTo(1, within(1e-3));
      }
    }
  }
}
