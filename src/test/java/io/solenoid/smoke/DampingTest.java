package io.solenoid.smoke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.grid.FieldArray;
import io.solenoid.physics.Advection;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Run;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Linear drag of any size, uniform or as a field. */
class DampingTest {
  private static final String EXACT = "precision: float64, solver: {tolerance: 1.0e-11}, ";

  @ParameterizedTest
  @EnumSource(names = {"MACCORMACK", "CENTRAL"})
  void aUniformStreamTendsToItsTerminalSpeedExactly(Advection scheme) {
    for (double rate : new double[] {0.3, 20, 1e9}) {
      try (Run run =
          new Run(
                  EXACT
                      + "cells: [6, 4], dt: 0.1, steps: 3, boundaries: periodic, initial: {u: 1},"
                      + " force: [2, 0]",
                  Run.scheme(scheme),
                  "damping=" + rate)
              .toEnd()) {
        assertThat(run.range("u").getAverage())
            .isCloseTo(2 / rate + (1 - 2 / rate) * Math.exp(-0.3 * rate), within(1e-13));
      }
    }
  }

  /**
   * Darcy's law: the pressure falls by damping times speed in a unit of length, down to 0 at the
   * outlet.
   */
  @ParameterizedTest
  @CsvSource({"maccormack, 0.01", "semi-lagrangian, 0.001", "central, 0.01", "van-leer, 0.001"})
  void aPorousChannelHasDarcysPressureAtAnyDt(String scheme, double dt) {
    try (Run run =
        new Run(
                EXACT
                    + "cells: [32, 4], size: [4, 1], steps: 30, damping: '500*(1 + x/2)',"
                    + " boundaries: {x-: {type: inflow, velocity: [1, 0]}, x+: open, y: slip}",
                "advection=" + scheme,
                "dt=" + dt)
            .toEnd()) {
      // From the first centre, at x = 1/16. The last half cell takes the damping of its face.
      assertThat(run.simulation.get("pressure").get(0, 1, 0))
          .isCloseTo(500 * (4 - 1 / 16.0 + (16 - 1 / 256.0) / 4), withinPercentage(0.05));
    }
  }

  @ParameterizedTest
  @CsvSource({"maccormack, 0", "maccormack, 0.05", "central, 0.05"})
  void aSpongeLayerLeavesAStratifiedFluidAtRest(String scheme, double viscosity) {
    try (Run run =
        new Run(
                EXACT
                    + "cells: [16, 12], size: [1, 1], dt: 0.1, steps: 10, diffusion: implicit,"
                    + " buoyancy: {temperature: [0, 1]}, damping: '200*max(0, x - 0.7)', initial:"
                    + " {temperature: y}",
                "advection=" + scheme,
                "viscosity=" + viscosity)
            .toEnd()) {
      assertThat(run.speed()).isLessThan(1e-9);
    }
  }

  /**
   * A penalised slab is a wall on its outermost samples, so between two of them the profile is
   * Poiseuille's.
   */
  @ParameterizedTest
  @CsvSource({"maccormack, float64", "central, float64", "central, float32"})
  void aStrongDampingIsASolid(String scheme, String precision) {
    try (Run run =
        new Run(
                "cells: [4, 20], size: [4, 1], dt: 0.1, steps: 40, diffusion: implicit, viscosity:"
                    + " 1, force: [8, 0], boundaries: periodic, damping: '1.0e12*max(0, abs(y -"
                    + " 0.5) - 0.25)'",
                "advection=" + scheme,
                "precision=" + precision)
            .toEnd()) {
      FieldArray expected =
          Fields.sample(
              run.grid, 0, at -> Math.max(0, 4 * (0.275 * 0.275 - Math.pow(at[1] - 0.5, 2))));
      assertThat(Fields.distance(run.simulation.get("u"), expected)).isLessThan(1e-4);
    }
  }

  /**
   * At a dt of 100 relaxation times, a lag of half a step would be an error of 5%. Second order
   * leaves (omega dt)^2 / 2 at most.
   */
  @Test
  void aStronglyDampedFlowFollowsItsForceWithoutLag() {
    try (Run run =
        new Run(
                EXACT
                    + "cells: [6, 4], advection: central, dt: 0.1, time: 3, boundaries: periodic,"
                    + " damping: 1000, force: ['1000*sin(t)', 0]")
            .toEnd()) {
      assertThat(run.range("u").getAverage())
          .isCloseTo(Math.sin(3) - Math.cos(3) / 1000, within(0.005));
    }
  }

  @Test
  void theDirectSolverGivesWayWithAWarning() {
    try (Run run =
        new Run("cells: [8, 6], steps: 2, solver: direct, damping: x, force: [y, 0]").toEnd()) {
      assertThat(run.scene.warnings())
          .singleElement()
          .asString()
          .contains("solver", "damping", "multigrid");
      assertThat(run.simulation.statistics().get(0).maxDivergence()).isLessThan(1e-4);
    }
  }

  @Test
  void aPlugThatFloat32CannotHoldIsRefusedByName() {
    String keys =
        "cells: [32, 8], size: [4, 1], dt: 0.05, steps: 10, damping: '1e8*step(x - 1.06)*step(2.06"
            + " - x)', boundaries: {x-: {type: inflow, velocity: [1, 0]}, x+: open, y: slip}";
    try (Run single = new Run(keys);
        Run precise = new Run(keys, "precision=float64", "solver={tolerance: 1.0e-10}").toEnd()) {
      assertThatThrownBy(single::toEnd).hasMessageContainingAll("damping", "float64");
      assertThat(precise.speed()).isCloseTo(1, within(1e-4));
    }
  }
}
