package io.solenoid.smoke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.testing.Fields;
import io.solenoid.testing.Run;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What {@code cfl} makes of a flow that starts from rest, with a dt of 1 as its only other limit.
 */
class AdaptiveStepTest {
  /** The centre of a scalar along x. */
  private static double centre(Run run, String scalar) {
    double[] values = run.simulation.get(scalar).toDoubles();
    double[] x = Fields.sample(run.grid, -1, at -> at[0]).toDoubles();
    return IntStream.range(0, x.length).mapToDouble(i -> values[i] * x[i]).sum()
        / Arrays.stream(values).sum();
  }

  /**
   * Each step moves the dye at its start's speed, which loses half the sum of dt^2. The steps are
   * about 0.03 long.
   */
  @Test
  void anInflowThatGrowsCarriesDyeByItsIntegral() {
    try (Run run =
        new Run(
                "cells: [128, 4], size: [4, 0.125], cfl: 0.5, time: 2, boundaries: {x-: {type:"
                    + " inflow, velocity: [t, 0]}, x+: open, y: slip}, initial: {density: 'exp(-((x"
                    + " - 0.75)/0.2)^2)'}")
            .toEnd()) {
      assertThat(centre(run, "density") - 0.75).isCloseTo(2, within(0.03));
    }
  }

  /**
   * With s = t - 1 the flow is u = 6 s^2 and v = 3 s^2 sin(2 pi (x - 2 s^3)). Central differences
   * lag by (k h)^2 / 6 of two periods.
   */
  @Test
  void aForceThatSetsInLaterIsFollowed() {
    try (Run run =
        new Run(
                "cells: [64, 4], size: [1, 0.0625], advection: central, cfl: 1, time: 2,"
                    + " boundaries: periodic, force: ['12*max(0, t - 1)', '6*max(0, t -"
                    + " 1)*sin(2*pi*(x - 2*max(0, t - 1)^3))']")
            .toEnd()) {
      assertThat(run.range("u").getAverage()).isCloseTo(6, withinPercentage(0.1));
      assertThat(
              Fields.distance(
                  run.simulation.get("v"),
                  Fields.sample(run.grid, 1, at -> 3 * Math.sin(2 * Math.PI * at[0]))))
          .isLessThan(3 * 4 * Math.PI * Math.pow(2 * Math.PI / 64, 2) / 6);
    }
  }

  /**
   * None of these moves the fluid by a cell, so only their own variation limits the step. Their
   * integrals are all 0.001.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "0.001*pi*5*sin(pi*10*t); 1.5",
        "0.001/(0.1*sqrt(pi))*exp(-((t - 2.3)/0.1)^2); 5",
        "0.001*exp(-20*t)*20; 3"
      })
  void aWeakForceIsResolvedInTime(String force, double time) {
    try (Run run =
        new Run(
            "cells: [4, 4], precision: float64, advection: central, cfl: 0.5, boundaries: periodic,"
                + " time: "
                + time
                + ", force: ['"
                + force
                + "', 0]")) {
      assertThat(run.scene.schedule().run(run.simulation, step -> {})).isLessThan(600);
      // The midpoint rule errs by a 24th of the square of a step's phase, which is at most 0.15.
      assertThat(run.range("u").getAverage()).isCloseTo(0.001, withinPercentage(0.5));
    }
  }

  @Test
  void aShortPulseOfASourceIsNotSteppedOver() {
    try (Run run =
        new Run(
                "cells: [8, 8], cfl: 1, time: 2, sources: [{box: {min: [2, 2], max: [4, 4]}, set:"
                    + " {density: 1}, from: 0.7, until: 0.71}]")
            .toEnd()) {
      assertThat(run.total("density")).isCloseTo(4, within(1e-5));
    }
  }

  /**
   * The first step leaves a flow whose own CFL number in that step is of the size that was asked
   * for.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "obstacles: [{sphere: {center: [0.5, 0.5], radius: 0.15}, acceleration: [2, 0]}]",
        "obstacles: [{sphere: {center: [0.5, 0.5], radius: 0.15}, velocity: [2, 0]}]",
        "obstacles: [{sphere: {center: [0.5, 0.5], radius: 0.15}, path: ['0.1*(1 - cos(9*t))',"
            + " 0]}]",
        "buoyancy: {temperature: [0, 50]}, sources: [{sphere: {center: [0.5, 0.3], radius: 0.15},"
            + " add: {temperature: 3}}]",
        "buoyancy: {temperature: [0, 50]}, diffusivity: 0.1, boundaries: {x-: {type: wall,"
            + " temperature: 1}}",
        "viscosity: 0.1, boundaries: {y+: {type: wall, velocity: [3, 0]}}"
      })
  void theFirstStepKnowsWhatIsAboutToMoveTheFluid(String cause) {
    try (Run run = new Run("cells: [24, 20], size: [1.2, 1], cfl: 1, time: 9, " + cause)) {
      double dt = run.scene.schedule().next(run.simulation, 0);
      run.simulation.step(dt);
      // The fluid is up to twice as fast as a body that it flows round.
      assertThat(run.speed() * dt / 0.05).isBetween(1e-4, 2.5);
    }
  }

  @Test
  void aLiquidAtRestKnowsOfTheGravityToCome() {
    try (Run run =
        new Run(
                "fluid: liquid, cells: [8, 32], size: [0.25, 1], cfl: 1, time: 0.7, gravity: [0,"
                    + " '-60*max(0, t - 0.4)'], liquid: [{box: {min: [0.06, 0.75], max: [0.19,"
                    + " 0.88]}}]")
            .toEnd()) {
      // The first-order sum of the gravity misses half a step's worth, and a step is at most a
      // tenth of those 0.3.
      assertThat(-run.simulation.get("velocities").get(0, 1, 0))
          .isCloseTo(30 * 0.3 * 0.3, withinPercentage(10));
    }
  }

  /** A force of 1000 would allow a step of 0.01, but against this damping it gives a speed of 1. */
  @Test
  void aDampedForceLimitsTheStepByItsTerminalSpeed() {
    try (Run run =
        new Run(
            "cells: [8, 8], size: [1, 1], advection: central, boundaries: periodic, force: [1000,"
                + " 0], damping: 1000")) {
      assertThat(run.simulation.dtFor(1)).isCloseTo(1.0 / 8, withinPercentage(2));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "initial: {u: 9}, viscosity: 0.01; The advection sets; maccormack",
        "initial: {u: 0.1}, viscosity: 9; The viscosity sets; diffusion implicit",
        "viscosity: 0.1, scalars: {salt: {diffusivity: 9}}; The diffusivity of the salt sets;"
            + " diffusion implicit"
      })
  void aRefusalNamesTheTermThatSetsTheLimit(String keys, String term, String remedy) {
    try (Run run = new Run("cells: [8, 8], advection: central, boundaries: periodic, " + keys)) {
      assertThatThrownBy(run::toEnd).hasMessageContainingAll(term, remedy);
    }
  }
}
