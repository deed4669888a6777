package io.solenoid.smoke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.grid.Boundaries;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.physics.Advection;
import io.solenoid.physics.DiffusionScheme;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Lab;
import io.solenoid.testing.Run;
import io.solenoid.testing.Runs;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tensorflow.types.TFloat64;

/** Viscosity and diffusion as stiff terms, far beyond the explicit limit. */
class ImplicitDiffusionTest {
  private static final String IMPLICIT =
      "precision: float64, solver: {tolerance: 1.0e-10}, advection: central, diffusion: implicit, ";

  /**
   * The order from three runs, each with half the dt of the one before. It is that of the root mean
   * square: the few samples that nearly touch an immersed wall are stiff at any dt, and have an
   * order less.
   */
  private static double order(String keys, String field, double dt, String... overrides) {
    List<FieldArray> results =
        Lists.of(
            3,
            halvings -> {
              try (Run run = new Run(keys + ", dt: " + dt / (1 << halvings), overrides).toEnd()) {
                return run.simulation.get(field);
              }
            });
    return Math.log(
            distance(results.get(0), results.get(1)) / distance(results.get(1), results.get(2)))
        / Math.log(2);
  }

  private static double distance(FieldArray a, FieldArray b) {
    double[] x = a.toDoubles();
    double[] y = b.toDoubles();
    return Math.sqrt(IntStream.range(0, x.length).mapToDouble(i -> Math.pow(x[i] - y[i], 2)).sum());
  }

  /**
   * A mode of the grid's Laplacian decays as exp(-nu lambda t). Here nu dt / h^2 is 5, and the
   * error (nu lambda dt)^2 / 24 for each e-fold.
   */
  @Test
  void aShearWaveDecaysAtItsRate() {
    try (Run run =
        new Run(
                IMPLICIT
                    + "cells: [4, 64], size: [4, pi], dt: 0.0125, time: 1, viscosity: 1,"
                    + " boundaries: {x: periodic}, initial: {u: sin(y)}")
            .toEnd()) {
      double lambda = Math.pow(2 * Math.sin(Math.PI / 128) / (Math.PI / 64), 2);
      assertThat(
              Fields.distance(
                  run.simulation.get("u"),
                  Fields.sample(run.grid, 0, at -> Math.exp(-lambda) * Math.sin(at[1]))))
          .isLessThan(0.0125 * 0.0125 / 24);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"CENTRAL", "VAN_LEER"})
  void aDrivenFlowRoundAHeatedDiscIsOfSecondOrder(Advection scheme) {
    String keys =
        IMPLICIT
            + "cells: [24, 20], size: [1.2, 1], time: 0.48, viscosity: 0.2, diffusivity: 0.3,"
            + " buoyancy: {temperature: [0, 3]}, boundaries: {y+: {type: wall, velocity:"
            + " ['sin(3*t)^3*sin(pi*x/1.2)^2', 0], temperature: 't^3'}}, obstacles: [{sphere:"
            + " {center: [0.55, 0.45], radius: 0.2}, temperature: 'sin(3*t)^3'}]";
    assertThat(order(keys, "u", 0.04, Run.scheme(scheme))).isGreaterThan(1.7);
    assertThat(order(keys, "temperature", 0.04, Run.scheme(scheme))).isGreaterThan(1.7);
  }

  /** The friction at an immersed wall is stiff under explicit viscosity too. */
  @Test
  void soIsAFlowRoundADiscWithExplicitViscosity() {
    String keys =
        IMPLICIT
            + "cells: [24, 20], size: [1.2, 1], time: 0.3, viscosity: 0.02, boundaries: periodic,"
            + " force: ['sin(9*t)', 0], obstacles: [{sphere: {center: [0.55, 0.45], radius: 0.2}}]";
    assertThat(order(keys, "u", 0.005, "diffusion=explicit")).isGreaterThan(1.7);
  }

  /** At 50 times the explicit limit. */
  @ParameterizedTest
  @ValueSource(strings = {"0.5", "'0.25 + 0.25*x*y'"})
  void aSteadyFlowIsThatOfTheExplicitScheme(String viscosity) {
    String keys =
        IMPLICIT
            + "cells: [16, 14], size: [1.1, 1], diffusivity: 0.5, buoyancy: {temperature: [0, 5]},"
            + " viscosity: "
            + viscosity
            + ", boundaries: {y+: {type: wall, velocity: [0.1, 0]}, x-: {type: wall, temperature:"
            + " 0}}, obstacles: [{sphere: {center: [0.6, 0.45], radius: 0.2}, temperature: 1}],"
            + " sources: [{box: {min: [0.9, 0.1], max: [1.1, 0.3]}, set: {temperature: 0.5}}]";
    try (Run explicit = new Run(keys + ", dt: 0.0028, time: 3", "diffusion=explicit").toEnd();
        Run implicit = new Run(keys + ", dt: 0.14, steps: 60").toEnd()) {
      for (String field : List.of("u", "v", "temperature")) {
        assertThat(Fields.distance(implicit.simulation.get(field), explicit.simulation.get(field)))
            .as(field)
            .isLessThan(1e-4);
      }
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"QUICK", "VAN_LEER"})
  void aScalarKeepsItsTotal(Advection scheme) {
    try (Run run =
        new Run(
            IMPLICIT
                + "cells: [16, 12], dt: 0.5, steps: 4, diffusivity: 100, boundaries: periodic,"
                + " initial: {u: 1, density: 'max(0, 3 - abs(x - 5))'}",
            Run.scheme(scheme))) {
      double before = run.total("density");
      assertThat(run.toEnd().total("density")).isCloseTo(before, withinPercentage(1e-7));
    }
  }

  /**
   * Poiseuille's peak is 1, and the first cell of Fourier's line is at 1.9375. Between two fluxes
   * the mean stays 0.
   */
  @ParameterizedTest
  @ValueSource(strings = {"maccormack", "central"})
  void aSourceReachesItsSteadyStateAtAnyDtInFloat32(String scheme) {
    String keys =
        "diffusion: implicit, size: [1, 1], dt: 1.0e4, steps: 10, advection: " + scheme + ", ";
    try (Run run =
        new Run(
                keys
                    + "cells: [16, 4], diffusivity: 1, boundaries: {x-: {type: wall, heat_flux: 2},"
                    + " x+: {type: wall, temperature: 0}}")
            .toEnd()) {
      assertThat(run.range("temperature").getMax()).isCloseTo(1.9375, within(1e-3));
    }
    try (Run run =
        new Run(
                keys
                    + "cells: [16, 4], diffusivity: 1, boundaries: {x-: {type: wall, heat_flux: 2},"
                    + " x+: {type: wall, heat_flux: -2}}",
                "dt=100")
            .toEnd()) {
      assertThat(run.range("temperature").getMax()).isCloseTo(0.9375, within(1e-3));
    }
    try (Run run =
        new Run(
                keys + "cells: [4, 32], viscosity: 1, force: [8, 0], boundaries: {x: periodic}",
                "advection=maccormack")
            .toEnd()) {
      assertThat(run.speed()).isCloseTo(1, within(1e-3));
    }
  }

  @Test
  void theSemiLagrangianSchemesRefuseExplicitDiffusion() {
    assertThatThrownBy(() -> Scene.parse("{cells: [8, 8], diffusion: explicit}"))
        .hasMessageContainingAll("diffusion", "always implicit", "central");
  }

  /**
   * Each step's force is a gradient, and the pressure that balanced the one before must not be left
   * over.
   */
  @ParameterizedTest
  @EnumSource(names = {"MACCORMACK", "CENTRAL"})
  void aControlThatJumpsLeavesAViscousFluidAtRest(Advection scheme) {
    Smoke smoke =
        Smoke.on(Grid.of(10, 8))
            .advection(scheme)
            .diffusion(DiffusionScheme.IMPLICIT)
            .viscosity(3)
            .solver(PressureSolver.auto().withTolerance(1e-12))
            .force(Value.vector(Value.of(0), Value.control("gravity", 0)))
            .build();
    try (Simulation simulation = Simulation.start(smoke, 1, TFloat64.class)) {
      for (double gravity : new double[] {0, -1, 5, 0, 2}) {
        simulation.step(1, Map.of("gravity", Value.of(gravity)));
        assertThat(Runs.largest(simulation, "u")).isLessThan(1e-10);
        assertThat(
                simulation.get("pressure").get(0, 4, 3) - simulation.get("pressure").get(0, 3, 3))
            .isCloseTo(gravity, within(1e-10));
      }
    }
  }

  /**
   * A program that passes the usual fields on by their names need not know of the nonhydrostatic
   * pressure.
   */
  @Test
  void aStateWithoutTheNonhydrostaticPressureStepsAlikeUnderASteadyControl() {
    Smoke smoke =
        Smoke.on(Grid.of(10, 8))
            .viscosity(3)
            .solver(PressureSolver.auto().withTolerance(1e-12))
            .boundaries(Boundaries.channel(1))
            .force(Value.vector(Value.of(0), Value.control("gravity", 2)))
            .build();
    try (var lab = Lab.float64(1)) {
      var whole = smoke.step(lab.tf, smoke.start(lab.tf, 1, TFloat64.class), 0.5);
      var usual = new HashMap<>(whole.fields());
      assertThat(usual.remove("nonhydrostatic_pressure")).isNotNull();
      var next = smoke.step(lab.tf, smoke.state(lab.tf, usual), 0.5);
      assertThat(next.fields()).containsOnlyKeys(usual.keySet());
      Fields.assertAllClose(
          lab.run(next.velocity().components()),
          lab.run(smoke.step(lab.tf, whole, 0.5).velocity().components()),
          1e-9,
          "");
    }
  }

  /** In a closed box a uniform force changes nothing but the pressure. */
  @ParameterizedTest
  @CsvSource({"maccormack, 0", "maccormack, 20", "quick, 20"})
  void aHeldVelocityDoesNotFeelTheHydrostaticPressure(String scheme, double viscosity) {
    String keys =
        IMPLICIT
            + "cells: [12, 10], dt: 0.5, steps: 12, sources: [{box: {min: [4, 3], max: [7, 6]},"
            + " set: {velocity: [0.5, 0]}}], viscosity: "
            + viscosity;
    try (Run plain = new Run(keys, "advection=" + scheme).toEnd();
        Run heavy = new Run(keys, "advection=" + scheme, "force=[0, -9.81]").toEnd()) {
      // The pressure holds the fluid back, and at most doubles its speed round a corner.
      assertThat(plain.speed()).isPositive().isLessThan(1);
      Fields.assertClose(heavy.simulation.get("v"), plain.simulation.get("v"), 1e-7);
    }
  }
}
