package io.solenoid.liquid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.testing.Fields;
import io.solenoid.testing.Run;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A source pours its cross-section times its speed. */
class LiquidSourceTest {
  private static double volume(Run run) {
    double particle =
        IntStream.range(0, run.grid.dims())
            .mapToDouble(a -> run.grid.spacing(a) / 2)
            .reduce(1, (a, b) -> a * b);
    return (double) run.simulation.frame(0).get("positions").shape()[0] * particle;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        // Slow, in the air.
        "cells: [32, 24], size: [1, 0.75], time: 2, sources: [{box: {min: [0.44, 0.5], max: [0.55,"
            + " 0.62]}, set: {velocity: [0, -0.05]}}]; 0.011; false",
        // Thinner than the way of a step.
        "cells: [32, 24], dt: 0.1, time: 1, sources: [{box: {min: [3, 12], max: [3.7, 15.3]}, set:"
            + " {velocity: [25, 0]}}]; 82.5; false",
        "cells: [32, 24], time: 3, sources: [{sphere: {center: [8, 16], radius: 1.7}, set:"
            + " {velocity: [8, -6]}}]; 102; false",
        // Under water, and open at the back.
        "cells: [32, 24], time: 8, liquid: [{box: {min: [0, 0], max: [32, 10]}}], sources: [{box:"
            + " {min: [8, 3], max: [12, 6.3]}, set: {velocity: [4, 0]}}]; 105.6; true",
        "cells: [12, 14, 10], time: 4, liquid: [{box: {min: [0, 0, 0], max: [12, 5, 10]}}],"
            + " sources: [{sphere: {center: [6, 2.5, 5], radius: 2}, set: {velocity: [0, 5, 0]}}];"
            + " 251.3; true"
      })
  void itPoursSectionTimesSpeed(String scene, double expected, boolean pool) {
    try (Run run = new Run("fluid: liquid, " + scene)) {
      double particles = volume(run);
      double enclosed = run.simulation.surface(0).volume();
      run.toEnd();
      assertThat(volume(run) - particles).isCloseTo(expected, withinPercentage(3));
      if (pool) {
        assertThat(run.simulation.surface(0).volume() - enclosed)
            .isCloseTo(expected, withinPercentage(5));
      }
    }
  }

  /**
   * A jet cannot make the pool faster than itself, however many steps it takes. Twice its speed
   * allows for the noise of FLIP.
   */
  @Test
  void aSourceUnderTheSurfaceAddsNoEnergyWithEachStep() {
    try (Run run =
        new Run(
                "fluid: liquid, cells: [16, 14], size: [2, 1.61], dt: 0.00125, steps: 112, gravity:"
                    + " [0, -3], transfer: {type: flip, pic: 0}, liquid: [{box: {min: [0, 0], max:"
                    + " [2, 1.38]}}], sources: [{box: {min: [0.1, 0.322], max: [0.44, 0.805]}, set:"
                    + " {velocity: [0, 0.4]}}]")
            .toEnd()) {
      assertThat(Fields.peak(run.simulation.get("velocities"))).isLessThan(0.8);
    }
  }
}
