package io.solenoid.smoke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.grid.FieldArray;
import io.solenoid.scene.Scene;
import io.solenoid.testing.Run;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A body that moves, or that is free to, meets the fluid as a fixed one does. */
class MovingBodyTest {
  private static final String RING =
      "{difference: [{box: {min: [-2, -2], max: [38, 38]}}, {sphere: {center: [18, 18], radius:"
          + " 16}}]}";

  /** Circular Couette flow. The body is too heavy to slow down. */
  @ParameterizedTest
  @CsvSource({"central, 2", "maccormack, 10"})
  void aSpinningFreeDiscFeelsCouettesTorque(String scheme, double percent) {
    try (Run run =
        new Run(
                "cells: [36, 36], dt: 1, time: 70, viscosity: 1, diffusion: implicit, advection: "
                    + scheme
                    + ", obstacles: [{sphere: {center: [18, 18], radius: 8}, spin: 0.01, free:"
                    + " {mass_ratio: 1.0e9}}, "
                    + RING
                    + "]")
            .toEnd()) {
      assertThat(run.load(0, "torque", 0))
          .isCloseTo(-4 * Math.PI * 0.01 / (1.0 / 64 - 1.0 / 256), withinPercentage(percent));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.2})
  void aLockedFreeBodyIsTheFixedObstacle(double viscosity) {
    String keys =
        "cells: [30, 22], dt: 0.25, steps: 12, precision: float64, solver: {tolerance: 1.0e-10},"
            + " advection: quick, diffusivity: 0.2, viscosity: "
            + viscosity
            + ", boundaries: {x-: {type: inflow, velocity: [1, 0]}, x+: open}, obstacles: [{sphere:"
            + " {center: [11.2, 10.3], radius: 5}, temperature: 1%s}]";
    try (Run fixed = new Run(keys.formatted("")).toEnd();
        Run locked =
            new Run(keys.formatted(", free: {mass_ratio: 2, lock: [x, y, spin]}")).toEnd()) {
      assertThat(locked.load(0, "force", 0))
          .isCloseTo(fixed.load(0, "force", 0), withinPercentage(1e-4));
      assertThat(locked.total("temperature"))
          .isCloseTo(fixed.total("temperature"), withinPercentage(1e-4));
    }
  }

  /**
   * By how much a disc between walls three diameters apart misses the speed of Faxen's (1946) drag,
   * 35.32 nu U.
   */
  private static double settlingError(int across, String scheme, double dt) {
    try (Run run =
        new Run(
                "cells: [%d, %d], size: [36, 84], dt: %s, time: 40, viscosity: 6, diffusion: implicit, gravity: [0, -0.1], advection: %s, obstacles: [{sphere: {center: [18, 44], radius: 6}, free: {mass_ratio: 2}}]"
                    .formatted(3 * across, 7 * across, dt, scheme))
            .toEnd()) {
      return Math.abs(
          -run.simulation.get("body_velocities").get(0, 0, 1) / (0.1 * Math.PI * 36 / (35.32 * 6))
              - 1);
    }
  }

  @Test
  void aDiscSettlesAtFaxensSpeedUnderTheDefaultScheme() {
    assertThat(settlingError(12, "maccormack", 1)).isLessThan(0.1);
  }

  @Tag("long")
  @Test
  void theSettlingSpeedIsOfSecondOrder() {
    double fine = settlingError(16, "central", 0.5);
    assertThat(fine).isLessThan(0.02);
    assertThat(settlingError(8, "central", 1) / fine).isGreaterThan(Math.pow(2, 1.5));
  }

  /**
   * In a periodic box in which it fills the share phi, its added mass is (1 - phi) / (1 + phi) of
   * the displaced fluid.
   */
  @Test
  void aLightDiscKeepsItsAddedMassOverTwoDiameters() {
    double area = Math.PI * 64;
    double phi = area / (80 * 72);
    try (Run run =
        new Run(
            "cells: [80, 72], dt: 0.5, time: 58, boundaries: periodic, advection: central, obstacles: [{sphere: {center: [30.2, 30.3], radius: 8}, free: {mass_ratio: 0.1, force: [%s, %s]}}]"
                .formatted(0.016 * area, 0.012 * area))) {
      run.toEnd(
          () -> {
            FieldArray velocity = run.simulation.get("body_velocities");
            double added =
                0.02
                        * run.simulation.time()
                        / Math.hypot(velocity.get(0, 0, 0), velocity.get(0, 0, 1))
                    - 0.1;
            assertThat(added).isCloseTo((1 - phi) / (1 + phi), withinPercentage(2));
          });
    }
  }

  /**
   * Only the belt's top is wet, so it feels plane Couette flow. It lies in a bed, on it, or on the
   * side.
   */
  @ParameterizedTest
  @CsvSource({"maccormack, 6, true", "central, 8, true", "central, 8.2, true", "central, 0, false"})
  void aBuriedSurfaceFeelsNothing(String scheme, double bottom, boolean bed) {
    try (Run run =
        new Run(
                "cells: [8, 40], dt: 4, time: 200, viscosity: 2, diffusion: implicit, boundaries:"
                    + " {x: periodic}, advection: "
                    + scheme
                    + ", obstacles: [{box: {min: [-100, "
                    + bottom
                    + "], max: [100, 16]}, velocity: [0.1, 0]}"
                    + (bed
                        ? ", {box: {min: [-2, -2], max: [10, " + Math.max(8, bottom) + "]}}]"
                        : "]"))
            .toEnd()) {
      assertThat(run.load(0, "force", 0)).isCloseTo(-2 * 0.1 * 8 / 24, withinPercentage(1));
    }
  }

  /** A slab on the floor is pulled against the shear of the fluid above it alone. */
  @Test
  void norDoesThatOfAFreeBody() {
    try (Run run =
        new Run(
                "cells: [8, 24], dt: 1, time: 150, viscosity: 4, boundaries: {x: periodic},"
                    + " obstacles: [{box: {min: [-100, 0], max: [100, 8]}, free: {mass_ratio: 0.01,"
                    + " force: [0.2, 0], lock: [y, spin]}}]")
            .toEnd()) {
      assertThat(run.simulation.get("body_velocities").get(0, 0, 0))
          .isCloseTo(0.2 * 16 / (4 * 8), withinPercentage(2));
    }
  }

  /** Carslaw and Jaeger (1959, 13.5) give 204 for a disc in still fluid. */
  @ParameterizedTest
  @ValueSource(strings = {"maccormack", "central"})
  void aHotDiscThatRidesAStreamHeatsItAsOneAtRestDoes(String scheme) {
    try (Run run =
        new Run(
                "cells: [48, 48], dt: 0.5, time: 48, diffusivity: 0.2, boundaries: periodic,"
                    + " initial: {u: 1, v: 0}, advection: "
                    + scheme
                    + ", obstacles: [{sphere: {center: [24, 24], radius: 8}, velocity: [1, 0],"
                    + " temperature: 1}]")
            .toEnd()) {
      assertThat(run.range("temperature").getSum()).isCloseTo(204, withinPercentage(10));
    }
  }

  @Test
  void firstOrderBacktracesGetAWarningForThat() {
    assertThat(
            Scene.parse(
                    "{cells: [24, 24], advection: semi-lagrangian, obstacles: [{sphere: {center:"
                        + " [12, 12], radius: 5}, free: {mass_ratio: 2}}]}")
                .warnings())
        .singleElement()
        .asString()
        .contains("obstacles.0", "smears", "maccormack");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "dt: 5, viscosity: 6; 12; Lower dt to 2.16",
        "dt: 1; 0; reaches through the side x-"
      })
  void soDoAStepThatOutrunsTheViscosityAndABodyInAWall(String keys, double x, String message) {
    assertThat(
            Scene.parse(
                    "{cells: [24, 24], "
                        + keys
                        + ", obstacles: [{sphere: {center: ["
                        + x
                        + ", 12], radius: 6}, free: {mass_ratio: 2}}]}")
                .warnings())
        .singleElement()
        .asString()
        .contains(message);
  }

  /**
   * The cells in the corners between the two are nearly sealed. The fluid's drag is a
   * ten-thousandth of what would stop it.
   */
  @Test
  void aHeavyPlateTurnsOnItsHub() {
    try (Run run =
        new Run(
                "cells: [64, 56], dt: 0.5, time: 50, obstacles: [{box: {min: [32, 26], max: [52,"
                    + " 30]}, spin: 0.05, free: {mass_ratio: 1.0e4, hinge: [32, 28]}}, {sphere:"
                    + " {center: [32, 28], radius: 9}}]")
            .toEnd()) {
      assertThat(run.simulation.get("body_spins").get(0, 0, 0))
          .isCloseTo(0.05, withinPercentage(1));
    }
  }

  /** Nothing but the floor can stop it, and contact begins at 1.4 radians. */
  @Tag("long")
  @Test
  void aFlapFallsThroughTheWedgeAtItsRoot() {
    try (Run run =
        new Run(
                "cells: [48, 28], dt: 0.25, time: 14, advection: central, viscosity: 0.1, gravity:"
                    + " [0, -0.2], obstacles: [{box: {min: [22, 0], max: [26, 20]}, angle: 1.1,"
                    + " free: {mass_ratio: 20, hinge: [24, 0]}}]")
            .toEnd()) {
      assertThat(run.simulation.get("body_orientations").get(0, 0, 0)).isBetween(1.38, Math.PI / 2);
    }
  }

  /** The fluid has 560 to 575 whole cells as the disc moves, so its sum may vary by that share. */
  @ParameterizedTest
  @ValueSource(strings = {"van-leer", "central"})
  void anInsulatedDiscSoaksUpNoScalar(String scheme) {
    try (Run run =
        new Run(
                "cells: [32, 24], dt: 0.4, time: 120, viscosity: 0.1, diffusivity: 0.3, initial:"
                    + " {density: 'step(x - 24)'}, advection: "
                    + scheme
                    + ", obstacles: [{sphere: {center: ['15 - 4*cos(2*pi*t/40)', 12], radius: 8}}]")
            .toEnd()) {
      assertThat(run.range("density").getSum()).isCloseTo(192, withinPercentage(100 * 15.0 / 560));
      assertThat(run.total("density"))
          .isCloseTo(run.range("density").getSum(), withinPercentage(1e-3));
    }
  }

  /**
   * The fluid moves as a plug, so the dye that lay beyond x = 22 has left, and the rest is there.
   */
  @ParameterizedTest
  @ValueSource(strings = {"van-leer", "maccormack"})
  void aPistonThatEntersThroughASidePushesOutWhatItDisplaces(String scheme) {
    try (Run run =
        new Run(
                "cells: [32, 4], dt: 0.5, time: 20, boundaries: {x+: open, y: periodic}, initial:"
                    + " {u: 0.5, density: '2 - x/16'}, advection: "
                    + scheme
                    + ", obstacles: [{box: {min: [-30, -9], max: [4, 13]}, velocity: [0.5, 0]}]")
            .toEnd()) {
      assertThat(run.range("density").getSum())
          .isCloseTo(4 * 18 * (2 - 13.0 / 16), withinPercentage(2));
    }
  }
}
