package io.solenoid.liquid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.grid.FieldArray;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.testing.Runs;
import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A liquid's first state, and what is measured on its grid. */
class LiquidFieldsTest {
  private static final String TANK =
      "{fluid: liquid, precision: float64, solver: {tolerance: 1e-10}, cells: [12, 10], dt: 0.3,"
          + " steps: 20, gravity: [0, -1], liquid: [{box: {min: [0, 0], max: [12, 6.2]}}]}";

  private static double filled(Simulation simulation) {
    return Arrays.stream(simulation.get("fill").toDoubles()).sum();
  }

  @Test
  void theFillIsTheParticlesBeforeTheFirstStep() {
    try (Simulation simulation = Scene.parse(TANK).start()) {
      assertThat(filled(simulation)).isCloseTo(12 * 6, within(1e-9));
      assertThat(simulation.get("fill").get(0, 2, 5)).isCloseTo(1, within(1e-9));

      simulation.restore(Map.of("positions", FieldArray.of(new double[] {3.5, 8.5}, 1, 2)), 0);
      assertThat(filled(simulation)).isCloseTo(0.25, within(1e-9));
      assertThat(simulation.get("fill").get(0, 8, 3)).isCloseTo(0.25, within(1e-9));
    }
  }

  @Test
  void theDivergenceLeavesOutWhatASourceAdds() {
    Scene tap =
        Scene.parse(
            TANK, "sources=[{box: {min: [4, 7], max: [7, 9]}, set: {velocity: [0, -0.5]}}]");
    Runs.watched(tap, now -> assertThat(now.statistics().get(0).maxDivergence()).isLessThan(1e-7))
        .close();
  }

  @Test
  void surfaceTensionLeavesALevelBetweenTwoRowsOfParticlesAtRest() {
    try (Simulation end = Runs.of(TANK, "surface_tension=1")) {
      assertThat(Runs.largest(end, "velocities")).isLessThan(1e-7);
    }
  }
}
