package io.solenoid.scene;

import static io.solenoid.testing.Fields.peak;
import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.simulation.Simulation;
import io.solenoid.simulation.Statistics;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The default solver settings never fail on an ordinary float32 scene. */
class DefaultsTest {
  @ParameterizedTest
  @CsvSource({
    "plume, 8 8, 300, auto", "plume, 31 17, 300, auto", "plume, 256 256, 300, auto",
    "plume, 1024 1024, 12, auto", "plume, 2048 2048, 6, auto", "plume, 2048 16, 50, auto",
    "plume, 8 8, 100, graph", "plume, 128 96, 10, graph", "plume-3d, 40 48 24, 100, auto",
    "eight-jets, 512 512, 30, auto", "wake, 32 8, 300, auto", "wake, 256 64, 300, auto",
    "wake, 2048 512, 4, auto"
  })
  void theSceneRunsAndItsFlowHasNoDivergence(String name, String cells, int steps, String solver) {
    Scene scene = Scene.load(name, "cells=[" + cells.replace(' ', ',') + "]", "solver=" + solver);
    try (Simulation simulation = scene.start()) {
      simulation.step(scene.schedule().dt(1), steps);
      Statistics end = simulation.statistics().get(0);
      double shear = peak(simulation.get("v")) / scene.smoke().domain().grid().spacing(1);
      assertThat(end.kineticEnergy()).isPositive().isFinite();
      assertThat(end.maxDivergence()).isLessThan(1e-3 * shear);
    }
  }
}
