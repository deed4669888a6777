package io.solenoid.app.validate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.grid.FieldArray;
import io.solenoid.simulation.Simulation;
import io.solenoid.testing.Runs;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Surface tension on other cells, at other steps and with other transfers than in its cases. */
class CapillarityTest {
  private static final String BOX =
      "{fluid: liquid, cells: [24, 72], size: [24, 24], time: 80, gravity: [0, 0], viscosity: 1.5,"
          + " surface_tension: 1, liquid: [{box: {min: [5, 6], max: [19, 18]}}]}";

  private static void assertRound(Simulation drop, double radius) {
    int dims = drop.grid().dims();
    FieldArray positions = drop.get("positions").entry(0);
    assertThat(Capillarity.pressure(drop)).isCloseTo((dims - 1) / radius, withinPercentage(2));
    for (int axis = 1; axis < dims; axis++) {
      assertThat(Capillarity.elongation(positions, 0, axis)).isCloseTo(0, within(0.02));
    }
  }

  @Test
  void aBoxOnFlatCellsRelaxesToACircle() {
    try (Simulation end = Runs.of(BOX)) {
      assertRound(end, Math.sqrt(14 * 12 / Math.PI));
    }
  }

  @Test
  @Tag("long")
  void aBoxOnUnevenCellsRelaxesToASphere() {
    try (Simulation end =
        Runs.of(
            BOX,
            "cells=[20, 40, 30]",
            "size=[20, 20, 20]",
            "time=50",
            "gravity=[0, 0, 0]",
            "liquid=[{box: {min: [4, 4.5, 5], max: [16, 15.5, 15]}}]")) {
      assertRound(end, Math.cbrt(12 * 11 * 10 * 0.75 / Math.PI));
    }
  }

  private static double errorOfEnergy(double amplitude, String... overrides) {
    Oscillation wave = Capillarity.standingWave(amplitude, overrides);
    assertThat(wave.period()).isCloseTo(1, withinPercentage(3));
    return Math.abs(wave.peak(3.25) / Capillarity.waveEnergy(amplitude) - 1);
  }

  @Test
  void aSteepWaveKeepsItsEnergy() {
    assertThat(errorOfEnergy(1.5)).isLessThan(0.1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"dt=0.2", "transfer=apic", "cells=[32, 72]", "boundaries=slip"})
  @Tag("long")
  void soItDoesWithOtherSettings(String change) {
    assertThat(errorOfEnergy(1.5, change)).isLessThan(0.1);
  }

  @Test
  @Tag("long")
  void theErrorOfTheEnergyIsOfFirstOrderAtLeast() {
    assertThat(errorOfEnergy(1.5, "cells=[64, 48]")).isLessThan(errorOfEnergy(1.5) / 2);
  }

  @Test
  @Tag("long")
  void aDropOnFlatCellsKeepsItsPeriodAndItsEnergy() {
    Oscillation drop = Capillarity.swingingDrop(2, 10, "cells=[80, 30]");
    assertThat(drop.period()).isCloseTo(1, withinPercentage(3));
    assertThat(drop.peak(3)).isCloseTo(Capillarity.dropEnergy(2, 10), withinPercentage(10));
  }
}
