package io.solenoid.scene;

import static io.solenoid.testing.Fields.assertClose;
import static io.solenoid.testing.Fields.distance;
import static io.solenoid.testing.Fields.peak;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.grid.FieldArray;
import io.solenoid.io.BadInputException;
import io.solenoid.simulation.Simulation;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ranges and noise in a scene. */
class RangesTest {
  @Test
  void drawsFollowTheirDistributions() {
    Scene scene =
        Scene.parse(
            "{cells: [8, 6], viscosity: {log-uniform: [1e-4, 1]}, force: [0, {uniform: [-1, 3]}]}");
    List<Map<String, Double>> draws =
        LongStream.range(0, 4000).mapToObj(scene::parameters).toList();
    assertThat(draws)
        .allMatch(
            d ->
                d.get("viscosity") >= 1e-4
                    && d.get("viscosity") <= 1
                    && Math.abs(d.get("force.1") - 1) <= 2);
    // Each half holds half, and the two keys are independent.
    assertThat(
            draws.stream().filter(d -> d.get("viscosity") < 0.01 && d.get("force.1") < 1).count())
        .isBetween(900L, 1100L);
  }

  @Test
  void aRunUsesTheDrawsOfTheScenesSeed() {
    Scene scene =
        Scene.parse(
            "{cells: [8, 6], boundaries: periodic, force: [0, {uniform: [1, 2]}], seed: 7}");
    try (Simulation simulation = scene.start()) {
      simulation.step(1);
      assertThat(simulation.get("v").get(0, 2, 3))
          .isCloseTo(scene.parameters(7).get("force.1"), within(1e-6));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"cells: [20, 14], size: [5, 7]", "cells: [10, 14, 9], boundaries: {y: periodic}"})
  void noiseHasItsSpeedAndAProjectionLeavesItAlone(String grid) {
    Scene scene = Scene.parse("{" + grid + ", precision: float64, noise: {speed: 0.7, scale: 6}}");
    try (Simulation simulation = scene.start()) {
      var size = scene.smoke().domain().grid();
      double volume = size.size(0) * size.size(1) * (size.dims() == 3 ? size.size(2) : 1);
      assertThat(simulation.statistics().get(0).maxDivergence()).isLessThan(1e-13);
      assertThat(Math.sqrt(2 * simulation.statistics().get(0).kineticEnergy() / volume))
          .isCloseTo(0.7, within(0.03));
      FieldArray before = simulation.get("v");
      simulation.step(1e-12);
      assertClose(simulation.get("v"), before, 1e-10);
      assertThat(distance(scene.initialFields(1).get("v"), before.entry(0)))
          .isGreaterThan(peak(before) / 2);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "viscosity: {uniform: [-1, 1000]} | must be 0 or more",
        "viscosity: {uniform: [2, 1]} | runs backward",
        "viscosity: {log_uniform: [0, 1]} | viscosity.log_uniform.0: must be more than 0",
        "viscosity: {uniform: 1} | write a range as",
        "viscosity: {unifrom: [0, 1]} | uniform",
        "obstacles: [{sphere: {center: [1, 1], radius: {uniform: [0, 1]}}}] | radius: must be more"
            + " than 0",
        "noise: {speed: 1} | 'scale' is missing",
        "dt: {uniform: [1, 2]} | dt: expected a number"
      })
  void aBadRangeNamesItsKeyAndTheMend(String line, String message) {
    assertThatThrownBy(() -> Scene.parse("cells: [8, 6]\n" + line))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("scene:2", message);
  }
}
