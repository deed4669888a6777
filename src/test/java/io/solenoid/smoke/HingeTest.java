package io.solenoid.smoke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.geometry.Box;
import io.solenoid.geometry.FreeBody;
import io.solenoid.geometry.Obstacle;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.io.BadInputException;
import io.solenoid.physics.Advection;
import io.solenoid.physics.BodyState;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.scene.Scene;
import io.solenoid.testing.Estimates;
import io.solenoid.testing.Lab;
import io.solenoid.testing.Run;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tensorflow.types.TFloat64;

/** The bodies are so heavy that the fluid does not matter. */
class HingeTest {
  private static final double GRAVITY = 0.1;

  /**
   * The complete elliptic integral K(1/2): a quarter period from the level, times the frequency.
   */
  private static final double QUARTER = 1.8540746773;

  private static double[] body(Run run, String field) {
    return run.simulation.get("body_" + field).toDoubles();
  }

  /**
   * A sphere of radius 3 falls from the level of a hinge 7 away to straight below it. The error of
   * second order is below {@code (omega dt)^2} of the arc.
   */
  private static void assertSwingsDown(String keys, double... below) {
    double inertia = 49 + (below.length == 2 ? 0.5 : 0.4) * 9;
    double frequency = Math.sqrt(GRAVITY * 7 / inertia);
    try (Run run = new Run("dt: 0.25, time: " + QUARTER / frequency + ", " + keys).toEnd()) {
      double[] centre = body(run, "centers");
      assertThat(centre)
          .containsExactly(below, within(7 * Math.PI / 2 * Math.pow(frequency * 0.25, 2)));
      double squared = 0;
      for (int a = 0; a < centre.length; a++) {
        squared += Math.pow(centre[a] - 12, 2);
      }
      assertThat(Math.sqrt(squared)).isCloseTo(7, within(1e-5));
    }
  }

  @Test
  void aPendulumStartsAtItsAngleAndStaysOnItsHinge() {
    assertSwingsDown(
        "cells: [24, 24], gravity: [0, -0.1], obstacles: [{sphere: {center: [12, 5], radius: 3},"
            + " angle: pi/2, free: {mass_ratio: 1e9, hinge: [12, 12]}}]",
        12,
        5);
  }

  @Tag("long")
  @Test
  void itDoesSoAboutAnyAxisAndInALiquid() {
    assertSwingsDown(
        "cells: [24, 16, 24], gravity: [0, -0.1, 0], obstacles: [{sphere: {center: [12, 5, 12],"
            + " radius: 3}, angle: pi/2, free: {mass_ratio: 1e9, hinge: [12, 12, 12], hinge_axis:"
            + " [3, 0, 4]}}]",
        12,
        5,
        12);
    assertSwingsDown(
        "fluid: liquid, liquid: [{box: {min: [0, 0], max: [24, 10]}}], cells: [24, 24], gravity:"
            + " [0, -0.1], obstacles: [{sphere: {center: [19, 12], radius: 3}, free: {mass_ratio:"
            + " 1e9, hinge: [12, 12]}}]",
        12,
        5);
  }

  /** The force has a moment of 7 cos(angle), and the spring is critically damped. */
  @Tag("long")
  @Test
  void loadsAndTheTorsionSpringActAboutTheHinge() {
    try (Run run =
        new Run(
                "constants: {i: 1e9*pi*9*53.5}, precision: float64, cells: [24, 24], dt: 0.5, time:"
                    + " 100, obstacles: [{sphere: {center: [19, 12], radius: 3}, spin: 0.05, free:"
                    + " {mass_ratio: 1e9, hinge: [12, 12], torsion_spring: 0.04*i, torsion_damper:"
                    + " 0.4*i, torque: 0.01*i, force: [0, 0.002*i]}}]")
            .toEnd()) {
      double angle = body(run, "orientations")[0];
      assertThat(0.04 * angle).isCloseTo(0.01 + 0.014 * Math.cos(angle), within(1e-7));
    }
  }

  /** Its root is buried in a side, in a flat obstacle or in a round one, or touches an obstacle. */
  @Tag("long")
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "-2 | 0 | ''",
        "3 | 5 | ', {box: {min: [-2, -2], max: [50, 5]}}'",
        "5 | 5 | ', {box: {min: [-2, -2], max: [50, 5]}}'",
        "10 | 10 | ', {sphere: {center: [24, 10], radius: 9}}'"
      })
  void aFlapTurnsInItsMount(int root, int hinge, String mount) {
    String keys =
        "cells: [48, 32], dt: 0.5, time: 20, obstacles: [{box: {min: [22, %d], max: [26, %d]},"
            + " spin: 0.05, free: {mass_ratio: 1e12, hinge: [24, %d]}}%s]";
    try (Run run = new Run(keys.formatted(root, hinge + 18, hinge, mount)).toEnd()) {
      assertThat(body(run, "orientations")[0]).isCloseTo(1, within(1e-4));
    }
  }

  @Tag("long")
  @Test
  void aMountedFlapComesToRestOnAStop() {
    try (Run run =
        new Run(
                "cells: [40, 28], dt: 0.5, time: 80, gravity: [0, -0.1], obstacles: [{box: {min:"
                    + " [-2, 12], max: [24, 16]}, angle: 0.3, free: {mass_ratio: 1e9, hinge: [0,"
                    + " 14]}}, {sphere: {center: [10, 9], radius: 3}}]")
            .toEnd()) {
      assertThat(body(run, "orientations")[0]).isCloseTo(0, within(Estimates.CONTACT_BLUR / 10));
    }
  }

  @Tag("long")
  @ParameterizedTest
  @CsvSource({"2, 1", "3, 1", "3, 1e4"})
  void gradientsReachTheHinge(int dims, double heavy) {
    try (Lab<TFloat64> lab = Lab.float64(dims)) {
      lab.hideBatch();
      FreeBody mechanics =
          FreeBody.of(Value.of(lab.tf.math.mul(lab.random(1, 2, 2), lab.tf.constant(heavy))))
              .withTorsionSpring(Value.of(40 * heavy), Value.of(20 * heavy))
              .withForce(
                  Value.of(
                      lab.tf.math.mul(lab.random(0.5, 1, 2, dims), lab.tf.constant(10 * heavy))));
      Value hinge = lab.randomValue(3.1, 3.4, 2, dims);
      Smoke smoke =
          Smoke.on(Grid.of(Arrays.copyOf(new int[] {16, 13, 9}, dims)))
              .solver(PressureSolver.auto().withTolerance(1e-16))
              .advection(Advection.CENTRAL)
              .gravity(Value.of(Arrays.copyOf(new double[] {0, -0.1, 0}, dims)))
              .obstacle(
                  Obstacle.of(
                          Box.between(
                              Value.of(Arrays.copyOf(new double[] {5.3, 3.2, 2.4}, dims)),
                              Value.of(Arrays.copyOf(new double[] {11.4, 7.1, 6.9}, dims))))
                      .withAngle(lab.randomValue(0.1, 0.2, 2))
                      .free(
                          dims == 2
                              ? mechanics.hingedAt(hinge)
                              : mechanics.hingedAt(hinge, 0.1, 0.2, 1)))
              .build();
      SmokeState<TFloat64> state = smoke.start(lab.tf, 2, TFloat64.class);
      state = smoke.step(lab.tf, smoke.step(lab.tf, state, 0.6), 0.6);
      BodyState<TFloat64> bodies = state.bodies();
      lab.assertGradientsMatchDifferences(
          List.of(bodies.centers(), bodies.spins(), state.velocity().get(0)), lab.inputs());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "free: {mass_ratio: 2, hinge: [4, 4, 4], lock: [x]} | Remove the lock",
        "free: {mass_ratio: 2, hinge: [4, 4, 4], spring: 1} | Use the torsion spring",
        "free: {mass_ratio: 2, hinge: [4, 4, 4]}, velocity: [1, 0, 0] | Give it a spin",
        "free: {mass_ratio: 2, hinge: [4, 4, 4]}, spin: [1, 0, 0] | along that axis",
        "free: {mass_ratio: 2, hinge: [4, 4, 4]}, angle: 1, axis: x | to the hinge alone",
        "free: {mass_ratio: 2, hinge: [4, 4, 4], hinge_axis: x} | runs through the domain",
        "free: {mass_ratio: 2, hinge: [4, 4, 4], hinge_axis: [0, 0, 0]} | needs a direction",
        "free: {mass_ratio: 2, hinge_axis: x} | Add hinge",
        "free: {mass_ratio: 2, hinge: [4, t, 4]} | cannot depend on the time"
      })
  void aKeyThatConflictsWithItNamesTheRemedy(String keys, String message) {
    assertThatThrownBy(
            () ->
                Scene.parse(
                    "{cells: [12, 10, 8], obstacles: [{cylinder: {center: [6, 5, 4], radius: 3,"
                        + " axis: z}, "
                        + keys
                        + "}]}"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("obstacles.0")
        .hasMessageContaining(message);
  }
}
