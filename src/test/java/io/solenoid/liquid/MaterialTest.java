package io.solenoid.liquid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.geometry.Box;
import io.solenoid.geometry.FreeBody;
import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Side;
import io.solenoid.grid.Value;
import io.solenoid.physics.Backend;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.testing.Estimates;
import io.solenoid.testing.Lab;
import io.solenoid.testing.Runs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tensorflow.Operand;
import org.tensorflow.types.TFloat64;

/** Viscosity, surface tension, inflows and smooth obstacles in a liquid. */
class MaterialTest {
  private static final String TANK =
      "{fluid: liquid, precision: float64, solver: {tolerance: 1e-10}, cells: [44, 26], dt: 0.3,"
          + " steps: 60, gravity: [0, -1], liquid: [{box: {min: [0, 0], max: [44, 16]}}]}";

  private static double volume(Simulation simulation) {
    return Arrays.stream(simulation.get("present").toDoubles()).sum()
        / (1 << simulation.grid().dims());
  }

  /**
   * A steady inflow's columns have phases in the golden ratio, whose discrepancy is logarithmic.
   */
  private static double miscount(int columns) {
    return Math.log(columns) / Math.log(2);
  }

  /** The mesh places the tank's level to half a cell. */
  private static void assertSurfaceHoldsTheVolume(Simulation tank) {
    assertThat(tank.surface(0).volume()).isCloseTo(volume(tank), within(44 * 0.5));
  }

  /** Gravity waves on this tank run at 4 cells in a unit of time. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "obstacles=[{sphere: {center: [20.3, 6.6], radius: 5.2}}]",
        "obstacles=[{sphere: {center: [20.3, 14.7], radius: 7.4}}]",
        "obstacles=[{box: {min: [14.2, 9], max: [25, 22]}, angle: 0.4}]",
        "obstacles=[{sphere: {center: [20.3, 14.7], radius: 7.4}}];viscosity=2",
        "obstacles=[{box: {min: [20, -1], max: [21, 22]}}, {sphere: {center: [33.3, 15], radius:"
            + " 4.4}}]",
        "cells=[22, 24, 20];steps=10;gravity=[0, -1, 0];liquid=[{box: {min: [0, 0, 0], max: [22,"
            + " 16, 20]}}];obstacles=[{sphere: {center: [11.2, 15, 9.7], radius: 5.3}}]"
      })
  void aTankWithACurvedBodyStaysAtRest(String changes) {
    try (Simulation end = Runs.of(TANK, changes.split(";", -1))) {
      assertThat(Runs.largest(end, "velocities")).isLessThan(1e-7);
    }
  }

  @Test
  void theLoadOnABodyAtRestIsItsBuoyancy() {
    try (Simulation end =
        Runs.of(
            TANK,
            "steps=2",
            "obstacles=[{box: {min: [4, 4], max: [5, 12]}}, {sphere: {center: [24.3, 16], radius:"
                + " 7}}]")) {
      // Cut cells have a relative error of (h / D)^2, and the whole cells of the thin box h / D.
      assertThat(end.loads().get(1).get("force").toDoubles())
          .containsExactly(
              new double[] {0, Math.PI * 49 / 2}, within(Math.PI * 49 / 2 / (14 * 14)));
      assertThat(end.loads().get(0).get("force").get(0, 1))
          .isCloseTo(8, withinPercentage(100.0 / 8));
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 2.3, 3.6})
  void aWallOfAnyThicknessHoldsTheLiquidBack(double thickness) {
    try (Simulation end =
        Runs.of(
            TANK,
            "liquid=[{box: {min: [0, 0], max: [20.4, 16]}}]",
            "obstacles=[{box: {min: [20.4, -1], max: [%s, 24]}}]".formatted(20.4 + thickness))) {
      assertThat(
              Arrays.stream(end.get("positions").entry(0).entry(0).toDoubles()).max().orElseThrow())
          .isLessThan(20.4);
      assertThat(Runs.largest(end, "velocities")).isLessThan(0.01);
    }
  }

  /**
   * Viscosity only spreads the transfers' losses at the surface inward. A surface with stress would
   * stop the spin: diffusion crosses this blob in a fifth of the run. The loss is of first order:
   * at most the energy of the outermost half cell, which is a share {@code 2 h / R}.
   */
  @Test
  void aViscousBlobKeepsItsSpin() {
    double fine = energyOfSpin(2, 20) / energyOfSpin(2, 0) - 1;
    Estimates.assertFirstOrder(energyOfSpin(1, 5) / energyOfSpin(1, 0) - 1, fine);
    assertThat(Math.abs(fine)).isLessThan(2.0 / 11);
  }

  private static double energyOfSpin(int n, double viscosity) {
    Scene scene =
        Scene.parse(
            "{fluid: liquid, gravity: [0, 0], transfer: apic, liquid: [{sphere:"
                + " {center: [9*n, 8*n], radius: 5.5*n}}]}",
            "constants={n: " + n + "}",
            "cells=" + List.of(18 * n, 16 * n),
            "viscosity=" + viscosity);
    try (Simulation simulation = scene.start()) {
      FieldArray at = simulation.get("positions").entry(0);
      int count = (int) at.shape()[1];
      simulation.set(
          "velocities",
          FieldArray.of(
              IntStream.range(0, 2 * count)
                  .mapToDouble(
                      i ->
                          i < count
                              ? -0.01 * (at.get(1, i) - 8 * n)
                              : 0.01 * (at.get(0, i - count) - 9 * n))
                  .toArray(),
              1,
              2,
              count));
      simulation.step(0.5, 60);
      return simulation.statistics().get(0).kineticEnergy();
    }
  }

  /** On a slab that is an obstacle, in 3D, flowing along z. The slab bears the film's weight. */
  @Test
  void aFilmOnAnObstacleHasNusseltsSpeed() {
    String scene =
        "{fluid: liquid, cells: [4, 24, 6], dt: 0.5, time: 80, gravity: [0, -0.2, 0.05], viscosity:"
            + " 8, boundaries: {x: slip, z: periodic}, liquid: [{box: {min: [0, 0, 0], max: [4, 18,"
            + " 6]}}], obstacles: [{box: {min: [-9, -9, -9], max: [19, 4.3, 19]}}]}";
    try (Simulation end = Runs.of(scene)) {
      // The depth counts in whole cells, so to half a cell. The speed has its square.
      assertThat(end.get("w").get(0, 3, 17, 2))
          .isCloseTo(0.05 * 13.7 * 13.7 / 16, withinPercentage(100 / 13.7));
      assertThat(end.loads().get(0).get("force").get(0, 2))
          .isCloseTo(0.05 * 13.7 * 24, withinPercentage(50 / 13.7));
    }
  }

  /**
   * A standing wave decays as {@code exp(-2 nu k^2 t)} in deep water (Lamb), and its energy twice
   * as fast.
   */
  @Test
  void viscosityDampsAWaveAtLambsRate() {
    String scene =
        "{fluid: liquid, cells: [96, 80], size: [48, 40], dt: 0.2, gravity: [0, -1], transfer:"
            + " {type: flip, pic: 0}, boundaries: slip, liquid: [{box: {min: [0, 0], max: [48,"
            + " 32]}}]}";
    double k = 2 * Math.PI / 48;
    ToDoubleFunction<Double> peak =
        viscosity -> {
          try (Simulation simulation = Scene.parse(scene, "viscosity=" + viscosity).start()) {
            FieldArray at = simulation.get("positions").entry(0);
            int count = (int) at.shape()[1];
            IntToDoubleFunction mode =
                i ->
                    0.2
                        * Math.exp(k * (at.get(1, i % count) - 32))
                        * (i < count
                            ? -Math.sin(k * at.get(0, i))
                            : Math.cos(k * at.get(0, i - count)));
            simulation.set(
                "velocities",
                FieldArray.of(
                    IntStream.range(0, 2 * count).mapToDouble(mode).toArray(), 1, 2, count));
            simulation.step(0.2, 240);
            double most = 0;
            for (int step = 0; step < 42; step++) {
              simulation.step(0.2);
              most = Math.max(most, simulation.statistics().get(0).kineticEnergy());
            }
            return most;
          }
        };
    // Three periods take 52.1. The first correction for a finite viscosity is -sqrt(nu k^2 / (2
    // omega)). Viscosity is of first order in space and in time, so the error is k h + omega dt.
    assertThat(Math.log(peak.applyAsDouble(0.0) / peak.applyAsDouble(0.2)) / 52.1)
        .isCloseTo(4 * 0.2 * k * k * 0.93, withinPercentage(100 * (k * 0.5 + Math.sqrt(k) * 0.2)));
  }

  @Test
  void surfaceTensionRoundsASquareAndKeepsItWhole() {
    try (Simulation end =
        Runs.of(
            "{fluid: liquid, cells: [44, 40], time: 900, gravity: [0, 0], viscosity: 0.3,"
                + " surface_tension: 1, liquid: [{box: {min: [10, 11], max: [32, 29]}}]}")) {
      FieldArray at = end.get("positions").entry(0);
      double[] middle =
          IntStream.range(0, 2)
              .mapToDouble(a -> Arrays.stream(at.entry(a).toDoubles()).average().orElseThrow())
              .toArray();
      double furthest =
          IntStream.range(0, (int) at.shape()[1])
              .mapToDouble(i -> Math.hypot(at.get(0, i) - middle[0], at.get(1, i) - middle[1]))
              .max()
              .orElseThrow();
      // A particle stands for half a cell.
      assertThat(furthest).isCloseTo(Math.sqrt(22 * 18 / Math.PI), within(0.5));
      // The forces on its surface cancel to the curvature's error, (h / R)^2 of sigma / R^2.
      assertThat(2 * Math.hypot(middle[0] - 21, middle[1] - 20) / (900 * 900))
          .isLessThan(Math.pow(furthest, -4));
    }
  }

  @Test
  void aStepTooLongForTheSurfaceTensionFails() {
    assertThatThrownBy(() -> Runs.of(TANK, "surface_tension=1000"))
        .hasMessageContaining("lower the surface tension");
  }

  /** Each brings a volume of 8 in a unit of time, on average. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "boundaries={y-: {type: inflow, velocity: [0.1, 8/44]}}",
        "boundaries={y-: {type: inflow, velocity: [0, 8/44*(1 + sin(2*pi*t/9))]}}",
        "boundaries={x+: {type: wall, patches: [{box: {min: [44, 2], max: [44, 7]}, type: inflow,"
            + " velocity: [-1.6, 0]}]}}",
        "boundaries={x-: {type: wall, patches: [{box: {min: [0, 19], max: [0, 23]}, type: inflow,"
            + " velocity: [2, 0]}]}}"
      })
  void anInflowFillsATank(String boundaries) {
    try (Simulation end = Runs.of(TANK, boundaries, "solver.tolerance=1e-5")) {
      // A varying speed draws new phases in each of 60 steps, whose errors of one particle add up
      // as a random walk; this is three of its deviations.
      double particles = boundaries.contains("sin") ? 3 * Math.sqrt(60) : miscount(88);
      assertThat(volume(end) - 44 * 16).isCloseTo(8 * 18, within(particles / 4));
      assertSurfaceHoldsTheVolume(end);
    }
  }

  @Test
  void anInflowThatPointsOutDrainsATank() {
    try (Simulation end = Runs.of(TANK, "boundaries={y-: {type: inflow, velocity: [0, -8/44]}}")) {
      // The particles leave in layers that are half a cell thick.
      assertThat(44 * 16 - volume(end)).isCloseTo(8 * 18, within(44 * 0.5));
    }
  }

  @Test
  void aNozzleIn3dPoursIntoAnEmptyTankAtAStepThatItSets() {
    try (Simulation end =
        Runs.of(
            "{fluid: liquid, cells: [14, 12, 10], time: 6, gravity: [0, -0.1, 0], boundaries: {z+:"
                + " {type: wall, patches: [{box: {min: [3, 4, 10], max: [8, 8, 10]}, type: inflow,"
                + " velocity: [0, 0, -4]}]}}}")) {
      assertThat(volume(end)).isCloseTo(20 * 4 * 6, within(miscount(80) / 8));
    }
  }

  @Tag("long")
  @ParameterizedTest
  @ValueSource(doubles = {0, 30})
  void aLightBallFloatsAndAHeavyOneLiesOnTheFloor(double viscosity) {
    String balls =
        "obstacles=[{sphere: {center: [11, 9], radius: 5}, free: {mass_ratio: 0.1}}, {sphere:"
            + " {center: [32, 14], radius: 5}, free: {mass_ratio: 5}}]";
    Scene scene =
        Scene.parse(
            TANK,
            balls,
            "precision=float32",
            "solver.tolerance=1e-5",
            "steps=700",
            "dt=0.25",
            "transfer=apic",
            "viscosity=" + viscosity);
    List<Double> heights = new ArrayList<>();
    try (Simulation end =
        Runs.watched(scene, now -> heights.add(now.get("body_centers").get(0, 0, 1)))) {
      // Without viscosity it still rides the waves, so its height is the mean over the second half.
      double height = heights.stream().skip(350).mapToDouble(y -> y).average().orElseThrow();
      // A tenth of a disc is the segment of 1.627 radians. The level is known to half a cell. The
      // film
      // that has not drained off its upper half, sqrt(nu R / (g t)) thick by Jeffreys, weighs it
      // down.
      double afloat = (volume(end) + 1.1 * Math.PI * 25) / 44 + 5 * Math.cos(1.627 / 2);
      double film = Math.sqrt(viscosity * 5 / 175) * Math.PI * 5 / (10 * Math.sin(1.627 / 2));
      assertThat(height).isBetween(afloat - 0.5 - film, afloat + 0.5);
      assertThat(end.get("body_centers").get(0, 1, 1))
          .isCloseTo(5, within(Estimates.contact(1, 0.25)));
      assertSurfaceHoldsTheVolume(end);
    }
  }

  @Test
  void aBodyInTheAirFallsFreely() {
    try (Simulation end =
        Runs.of(
            TANK,
            "cells=[44, 60]",
            "steps=20",
            "obstacles=[{box: {min: [10, 44], max: [18, 50]}, spin: 0.1, free: {mass_ratio:"
                + " 0.1}}]")) {
      assertThat(end.get("body_velocities").toDoubles())
          .containsExactly(new double[] {0, -6}, within(1e-6));
      assertThat(end.get("body_orientations").get(0, 0, 0)).isCloseTo(0.6, within(1e-6));
    }
  }

  @Test
  void aSphereFloatsIn3d() {
    String scene =
        "{fluid: liquid, cells: [20, 22, 18], time: 50, gravity: [0, -1, 0], viscosity: 0.5,"
            + " liquid: [{box: {min: [0, 0, 0], max: [20, 12, 18]}}], obstacles: [{sphere: {center:"
            + " [10, 13, 9], radius: 4.5}, free: {mass_ratio: 0.5}}]}";
    try (Simulation end = Runs.of(scene)) {
      // Its centre lies in the level, which is known to half a cell.
      assertThat(end.get("body_centers").get(0, 0, 1))
          .isCloseTo((volume(end) + 2 * Math.PI / 3 * Math.pow(4.5, 3)) / 360, within(0.5));
    }
  }

  private static List<Operand<TFloat64>> twoSteps(
      Lab<TFloat64> lab, LiquidBuilder builder, Value dt) {
    Liquid liquid = builder.build();
    LiquidState<TFloat64> state = liquid.start(lab.tf, 2, TFloat64.class);
    state = liquid.step(lab.tf, liquid.step(lab.tf, state, dt), dt);
    return List.of(
        state.particles().positions(),
        state.particles().velocities(),
        state.bodies().centers(),
        state.bodies().spins());
  }

  private static LiquidBuilder everything(Lab<TFloat64> lab) {
    Obstacle box =
        Obstacle.of(Box.between(Value.of(7.13, 5.27), Value.of(12.31, 9.42)))
            .withAngle(lab.randomValue(0.2, 0.3, 2))
            .withVelocity(lab.randomValue(-0.3, 0.3, 2, 2))
            .free(
                FreeBody.of(lab.randomValue(0.2, 0.4, 2))
                    .withForce(lab.randomValue(-1, 1, 2, 2))
                    .withSpring(lab.randomValue(1, 2, 2), Value.of(0.1)));
    return Liquid.on(Grid.of(19, 13))
        .solver(PressureSolver.auto().withTolerance(1e-14))
        .gravity(lab.randomValue(-0.5, -0.3, 2, 2))
        .viscosity(lab.randomValue(0.5, 1, 2))
        .surfaceTension(lab.randomValue(0.2, 0.4, 2))
        .boundaries(
            Boundaries.closed().with(Side.Y_LOW, Boundary.inflow(lab.randomValue(0.3, 0.5, 2, 2))))
        .jitter(0.4, 1)
        .liquid(Box.between(Value.of(0, 0), Value.of(19, 7.6)))
        // On a level surface the tension would do too little for a difference to measure.
        .liquid(Sphere.at(3.1, 7.9).radius(2.7))
        .obstacle(box);
  }

  @Test
  void gradientsMatchCentralDifferences() {
    try (Lab<TFloat64> lab = Lab.float64(1)) {
      lab.assertGradientsMatchDifferences(
          twoSteps(lab, everything(lab), lab.randomValue(0.3, 0.4, 2)), lab.inputs());
    }
  }

  @Tag("long")
  @Test
  void stockOpsGiveTheSameSteps() {
    try (Lab<TFloat64> lab = Lab.float64(2)) {
      LiquidBuilder builder = everything(lab).solver(PressureSolver.auto().withTolerance(1e-14));
      List<FieldArray> fused = lab.run(twoSteps(lab, builder, Value.of(0.3)));
      List<FieldArray> stock =
          lab.run(twoSteps(lab, builder.backend(Backend.GRAPH), Value.of(0.3)));
      IntStream.range(0, fused.size())
          .forEach(
              i ->
                  assertThat(stock.get(i).toDoubles())
                      .containsExactly(fused.get(i).toDoubles(), within(1e-6)));
    }
  }
}
