package io.solenoid.smoke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.testing.Run;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The bodies are so heavy that the fluid does not matter. */
class SpringTest {
  private static final String LIQUID =
      "fluid: liquid, gravity: [0, -0.1], liquid: [{box: {min: [0, 0], max: [24, 16]}}]";

  /** A disc with a mass m and an inertia i, on these springs and dampers. */
  private static Run disc(String keys, String start, String mechanics) {
    return new Run(
        ("constants: {m: 1e9*pi*16, i: 1e9*pi*16*8}, precision: float64, cells: [24, 20], %s,"
                + " obstacles: [{sphere: {center: [12, 10], radius: 4}, %s, free: {mass_ratio: 1e9,"
                + " lock: [y], %s}}]")
            .formatted(keys, start, mechanics));
  }

  private static double body(Run run, String field) {
    return run.simulation.get("body_" + field).get(0, 0, 0);
  }

  /** The fluid has 1e-9 of the mass, and takes no more than that share in each of 1000 steps. */
  private static void assertEnergyStays(String keys) {
    try (Run run =
        disc(
            keys + ", time: 200",
            "velocity: [0.1, 0], spin: 0.02",
            "spring: 0.04*m, torsion_spring: 0.09*i")) {
      run.toEnd(
          () -> {
            assertThat(Math.hypot(body(run, "velocities"), 0.2 * (body(run, "centers") - 12)))
                .isCloseTo(0.1, within(1e-7));
            assertThat(Math.hypot(body(run, "spins"), 0.3 * body(run, "orientations")))
                .isCloseTo(0.02, within(2e-8));
          });
    }
  }

  @Test
  void springsKeepTheirEnergy() {
    assertEnergyStays("cfl: 1");
  }

  @Tag("long")
  @ParameterizedTest
  @ValueSource(strings = {"dt: 20", "dt: 1, " + LIQUID})
  void theyDoSoAtAnyStepAndInALiquid(String keys) {
    assertEnergyStays(keys);
  }

  @ParameterizedTest
  @ValueSource(doubles = {2, 1e6})
  void aDamperIsExactAtAnyStrength(double rate) {
    String mechanics =
        "damper: %s*m, torsion_damper: %s*i, force: [0.1*m, 0]".formatted(rate, rate);
    try (Run run = disc("dt: 0.5, steps: 3", "velocity: [1, 0], spin: 0.3", mechanics).toEnd()) {
      double left = Math.exp(-1.5 * rate);
      double terminal = 0.1 / rate;
      assertThat(body(run, "velocities")).isCloseTo(terminal + (1 - terminal) * left, within(1e-7));
      assertThat(body(run, "centers") - 12)
          .isCloseTo(1.5 * terminal + (1 - terminal) * (1 - left) / rate, within(1e-6 / rate));
      assertThat(body(run, "orientations")).isCloseTo(0.3 * (1 - left) / rate, within(1e-6 / rate));
    }
  }

  /** x'' + x' + x = cos t has the solution sin t. */
  @Tag("long")
  @Test
  void aForcedOscillatorIsOfSecondOrder() {
    double[] errors = new double[2];
    for (int i = 0; i < 2; i++) {
      try (Run run =
          disc(
                  "time: 4, dt: " + 0.2 / (1 + i),
                  "velocity: [1, 0]",
                  "spring: m, damper: m, force: [m*cos(t), 0]")
              .toEnd()) {
        errors[i] =
            Math.hypot(
                body(run, "centers") - 12 - Math.sin(4), body(run, "velocities") - Math.cos(4));
      }
    }
    assertThat(Math.log(errors[0] / errors[1]) / Math.log(2)).isCloseTo(2, within(0.25));
  }

  @Tag("long")
  @ParameterizedTest
  @ValueSource(doubles = {10, 100, 1e4})
  void anUnresolvedSpringHoldsALightPlate(double stiffness) {
    try (Run run =
        new Run(
                ("cells: [24, 20], steps: 300, obstacles: [{box: {min: [6, 9], max: [18, 12]},"
                        + " velocity: [0, 0.1], spin: 0.01, free: {mass_ratio: 0.2, spring: %s,"
                        + " torsion_spring: 10*%s}}]")
                    .formatted(stiffness, stiffness))
            .toEnd()) {
      assertThat(Math.abs(run.simulation.get("body_velocities").get(0, 0, 1))).isLessThan(0.1);
      assertThat(Math.abs(body(run, "spins"))).isLessThan(0.01);
    }
  }
}
