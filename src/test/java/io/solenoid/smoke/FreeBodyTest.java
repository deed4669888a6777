package io.solenoid.smoke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.io.BadInputException;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.testing.Estimates;
import io.solenoid.testing.Runs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FreeBodyTest {
  private static double body(Simulation simulation, String field, int body, int component) {
    return simulation.get("body_" + field).get(0, body, component);
  }

  /**
   * The error constant of the two-step Adams-Bashforth rule. A body's step, which goes on from the
   * last acceleration, is taken to be no worse.
   */
  private static final double SECOND_ORDER = 5.0 / 12;

  /** The smoothed surface is of first order, so the error is below h / D. */
  @Test
  void aLightSphereRisesAsItsAddedMassAllows() {
    double fine = errorOfRise(2);
    assertThat(Math.abs(fine)).isLessThan(1.0 / 11);
  }

  /**
   * The added mass of a sphere is half of what it displaces. A cube's walls raise it by Maxwell's
   * factor for its share of the volume.
   */
  private static double errorOfRise(int n) {
    double share = 4 * Math.PI / 3 * Math.pow(2.75, 3) / Math.pow(24, 3);
    double added = 0.5 * (1 + 2 * share) / (1 - share);
    try (Simulation end =
        Runs.of(
            "{dt: 0.5, steps: 4, advection: central, gravity: [0, 0, -0.1], obstacles: [{sphere:"
                + " {center: [12.1*n, 12.05*n, 12*n], radius: 2.75*n}, free: {mass_ratio: 0.1}}]}",
            "constants={n: " + n + "}",
            "cells=" + List.of(24 * n, 24 * n, 24 * n))) {
      return body(end, "velocities", 0, 2) / 2 / (0.1 * 0.9 / (0.1 + added)) - 1;
    }
  }

  /** The error halves with h, and is below h / D, where D is the width that faces the motion. */
  @Test
  void aLightEllipseHasTheAddedMassOfEachAxis() {
    double[] coarse = errorsOfEllipse(1);
    double[] fine = errorsOfEllipse(2);
    for (int axis = 0; axis < 2; axis++) {
      Estimates.assertFirstOrder(coarse[axis], fine[axis]);
      assertThat(Math.abs(fine[axis])).isLessThan(1.0 / (axis == 0 ? 8 : 24));
    }
  }

  /**
   * An ellipse with the half-axes a and b adds {@code pi a^2} across a, and {@code pi b^2} along
   * it. Its images in the walls add the square of its dipole over twice the box's area.
   */
  private static double[] errorsOfEllipse(int n) {
    List<List<Double>> corners =
        Lists.of(
            48,
            i ->
                List.of(
                    n * (48 + 6 * Math.cos(i * Math.PI / 24)),
                    n * (44 + 2 * Math.sin(i * Math.PI / 24))));
    double[] force = {0.75, 5};
    double[] added = {Math.PI * 4, Math.PI * 36};
    double area = Math.PI * 12;
    try (Simulation end =
        Runs.of(
            "{cells: [%s, %s], dt: 0.3, steps: 5, advection: central, obstacles: [{polygon: %s, free: {mass_ratio: 0.1, force: [%s, %s]}}]}"
                .formatted(96 * n, 88 * n, corners, force[0] * n * n, force[1] * n * n))) {
      return IntStream.range(0, 2)
          .mapToDouble(
              a -> {
                double mass = 0.1 * area + added[a] + Math.pow(area + added[a], 2) / (2 * 96 * 88);
                return body(end, "velocities", 0, a) / 1.5 * mass / force[a] - 1;
              })
          .toArray();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"central", "maccormack"})
  void aBodyOfAnyMassDriftsWithAUniformFlow(String scheme) {
    String scene =
        "{cells: [40, 28], dt: 0.5, steps: 100, viscosity: 0.05, boundaries: periodic, initial:"
            + " {velocity: [0.7, -0.4]}, obstacles: [{box: {min: [8, 9], max: [17, 15]}, angle:"
            + " 0.3, velocity: [0.7, -0.4], free: {mass_ratio: 0.1}}]}";
    try (Simulation end = Runs.of(scene, "advection=" + scheme)) {
      assertThat(end.get("body_centers").toDoubles())
          .containsExactly(new double[] {12.5 + 35, 12 - 20}, within(0.01));
      assertThat(body(end, "orientations", 0, 0)).isCloseTo(0.3, within(1e-3));
    }
  }

  /** The faces hold the momentum of the fluid, and of as much of the body as would displace it. */
  @Test
  void aBodyAndAPeriodicFluidKeepTheirMomentum() {
    List<Double> totals = new ArrayList<>();
    Scene scene =
        Scene.parse(
            "{cells: [48, 36], dt: 0.5, steps: 120, advection: central, viscosity: 0.1, boundaries:"
                + " periodic, obstacles: [{sphere: {center: [12, 17], radius: 6}, velocity: [1, 0],"
                + " free: {mass_ratio: 3}}]}");
    try (Simulation end =
        Runs.watched(
            scene,
            now ->
                totals.add(
                    IntStream.range(0, 36)
                            .mapToDouble(
                                j ->
                                    Arrays.stream(now.get("u").entry(0).entry(j).toDoubles(), 0, 48)
                                        .sum())
                            .sum()
                        + 2 * Math.PI * 36 * body(now, "velocities", 0, 0)))) {
      // The body tends to the common velocity, at least as fast as Hasimoto's Stokes drag in an
      // array slows it and its added mass.
      double area = Math.PI * 36;
      double share = area / (48 * 36);
      double drag = 4 * Math.PI * 0.1 / (-Math.log(share) / 2 - 0.738 + share);
      assertThat(body(end, "velocities", 0, 0))
          .isBetween(totals.get(0) / (48 * 36 + 2 * area), Math.exp(-60 * drag / (4 * area)));
      // The exchange is exact but for the area of the smoothed disc, whose error is (h / D)^2.
      assertThat(totals.get(119)).isCloseTo(totals.get(0), withinPercentage(100.0 / (12 * 12)));
    }
  }

  /** So heavy a body hardly feels the fluid. */
  @Test
  void springsDampersAndLocksActAsOnAnOscillator() {
    double mass = 1e4 * 48;
    double inertia = mass * (64 + 36) / 12;
    String scene =
        "{cells: [32, 24], dt: 0.25, steps: 80, advection: central, gravity: [0.01, 0], obstacles:"
            + " [{box: {min: [12, 9], max: [20, 15]}, velocity: [0.05, 0.3], spin: 0.1, free:"
            + " {mass_ratio: 1e4, spring: %s, damper: %s, torsion_spring: %s, lock: [x]}}]}";
    try (Simulation end = Runs.of(scene.formatted(0.04 * mass, 0.04 * mass, 0.09 * inertia))) {
      double frequency = Math.sqrt(0.04 - 0.0004);
      assertThat(body(end, "centers", 0, 0)).isCloseTo(17, within(1e-4));
      // An error of phase grows with omega t. The implicit damper acts as a further mass c dt / 2.
      double lag = 20 * frequency * (SECOND_ORDER * Math.pow(0.2 * 0.25, 2) + 0.04 * 0.25 / 4);
      double twist = 6 * SECOND_ORDER * Math.pow(0.3 * 0.25, 2);
      assertThat(body(end, "centers", 0, 1) - 12)
          .isCloseTo(
              0.3 / frequency * Math.exp(-0.4) * Math.sin(20 * frequency),
              within(0.3 / frequency * Math.exp(-0.4) * lag));
      assertThat(body(end, "orientations", 0, 0))
          .isCloseTo(0.1 / 0.3 * Math.sin(6), within(0.1 / 0.3 * twist));
    }
  }

  @Test
  void aSpringThatIsTooStiffForTheStepStillHolds() {
    try (Simulation end =
        Runs.of(
            "{cells: [24, 20], steps: 200, gravity: [0, -0.01], obstacles: [{sphere: {center: [12,"
                + " 10], radius: 3}, free: {mass_ratio: 2, spring: 1000}}]}")) {
      // A spring that is loaded at once stretches by at most twice its static sag.
      double sag = Math.PI * 9 * 0.01 / 1000;
      assertThat(body(end, "centers", 0, 1)).isCloseTo(10 - sag, within(sag));
    }
  }

  /** Its inertia is in the ratio 13 : 29 : 34, and it starts to spin about no principal axis. */
  @Test
  void aHeavyBoxTumblesWithItsAngularMomentumAndItsEnergy() {
    double[] inertia = {36 + 16, 100 + 16, 100 + 36};
    double[] start = {0.05, 0.1, 0.03};
    String scene =
        "{cells: [20, 18, 16], dt: 0.5, steps: 60, advection: central, obstacles: [{box: {min: [5,"
            + " 6, 6], max: [15, 12, 10]}, spin: [0.05, 0.1, 0.03], free: {mass_ratio: 1e5}}]}";
    try (Simulation end = Runs.of(scene)) {
      double[] q = end.get("body_orientations").toDoubles();
      var turn =
          new org.apache.commons.math3.geometry.euclidean.threed.Rotation(
              q[0], q[1], q[2], q[3], false);
      double[] own = new double[3];
      turn.applyTo(end.get("body_spins").toDoubles(), own);
      double[] momentum = new double[3];
      turn.applyInverseTo(
          IntStream.range(0, 3).mapToDouble(a -> inertia[a] * own[a]).toArray(), momentum);
      assertThat(own[2]).isNotCloseTo(start[2], within(0.01));
      // A step balances the angular momentum, so its error does not add up. That of the spin does,
      // with omega t, and counts twice in the energy.
      double rate = Math.sqrt(Arrays.stream(start).map(x -> x * x).sum());
      double error = SECOND_ORDER * Math.pow(rate * 0.5, 2);
      double length = Math.sqrt(Arrays.stream(momentum).map(x -> x * x).sum());
      assertThat(momentum)
          .containsExactly(
              IntStream.range(0, 3).mapToDouble(a -> inertia[a] * start[a]).toArray(),
              within(error * length));
      ToDoubleFunction<double[]> energy =
          spin -> IntStream.range(0, 3).mapToDouble(a -> inertia[a] * spin[a] * spin[a]).sum();
      assertThat(energy.applyAsDouble(own))
          .isCloseTo(energy.applyAsDouble(start), withinPercentage(100 * 2 * error * rate * 30));
    }
  }

  /** The centre of this shape is that of its first box, and its centre of mass is elsewhere. */
  @Test
  void aShapeTurnsAboutItsCentreOfMass() {
    String scene =
        "{cells: [40, 36], dt: 0.5, steps: 40, advection: central, obstacles: [{union: [{box: {min:"
            + " [12, 12], max: [18, 18]}}, {box: {min: [12, 15], max: [28, 21]}}], free:"
            + " {mass_ratio: 1e4, torque: 2e5}}]}";
    try (Simulation end = Runs.of(scene)) {
      double[] centre = {(18 * 15 + 96 * 20) / 114.0, (18 * 13.5 + 96 * 18) / 114};
      // The edges lie between cells, so the sums over cells give the centroid exactly. The fluid,
      // 1e-4 of the mass, moves it by at most that share of the body's length.
      assertThat(end.get("body_centers").toDoubles()).containsExactly(centre, within(1e-4 * 16));
      double inertia =
          18 * (45 / 12.0 + Math.pow(15 - centre[0], 2) + Math.pow(13.5 - centre[1], 2))
              + 96 * (292 / 12.0 + Math.pow(20 - centre[0], 2) + Math.pow(18 - centre[1], 2));
      // The midpoint rule leaves out h^2 / 6 for each cell, and the fluid's drag is far less.
      assertThat(body(end, "spins", 0, 0))
          .isCloseTo(20 * 20 / (inertia - 114 / 6.0), withinPercentage(100 * 114 / 6.0 / inertia));
      // Whole cells place a shape to half a cell.
      double[] solid = end.solid().toDoubles();
      assertThat(
              IntStream.range(0, solid.length)
                  .filter(i -> solid[i] > 0)
                  .mapToDouble(i -> i % 40 + 0.5)
                  .average()
                  .orElseThrow())
          .isCloseTo(centre[0], within(0.5));
    }
  }

  @ParameterizedTest
  @CsvSource({"quick, 5", "quick, 0.1", "maccormack, 5", "semi-lagrangian, 0.1"})
  void discsPileUpWithoutPassingThroughAnything(String scheme, double ratio) {
    double[][] starts = {{6, 14}, {15, 13}, {25, 15}, {10, 23}, {20, 24}, {15, 33}, {25, 33}};
    String discs =
        Arrays.stream(starts)
            .map(
                at ->
                    "{sphere: {center: %s, radius: 4}, free: {mass_ratio: %s}}"
                        .formatted(Arrays.toString(at), ratio))
            .collect(Collectors.joining(", "));
    Scene scene =
        Scene.parse(
            "{cells: [32, 44], cfl: 1, time: 200, viscosity: 0.05, gravity: [0, %s], obstacles: [%s, {sphere: {center: [16, 0], radius: 5}}]}"
                .formatted(ratio > 1 ? -0.05 : 0.05, discs),
            "advection=" + scheme);
    List<Double> gaps = new ArrayList<>();
    Consumer<Simulation> measure =
        now -> {
          FieldArray at = now.get("body_centers").entry(0);
          for (int i = 0; i < starts.length; i++) {
            gaps.addAll(
                List.of(
                    at.get(i, 0) - 4,
                    28 - at.get(i, 0),
                    at.get(i, 1) - 4,
                    Math.hypot(at.get(i, 0) - 16, at.get(i, 1)) - 9));
            for (int j = 0; j < i; j++) {
              gaps.add(Math.hypot(at.get(i, 0) - at.get(j, 0), at.get(i, 1) - at.get(j, 1)) - 8);
            }
          }
        };
    Runs.watched(scene, measure).close();
    assertThat(Collections.min(gaps)).isCloseTo(0, within(Estimates.contact(0.05, 1)));
  }

  @Test
  void aTiltedBoxComesToLieFlatOnTheFloor() {
    try (Simulation end =
        Runs.of(
            "{cells: [40, 28], cfl: 1, time: 250, advection: quick, viscosity: 0.05, gravity: [0,"
                + " -0.05], obstacles: [{box: {min: [13, 10], max: [27, 16]}, angle: 0.6, free:"
                + " {mass_ratio: 4}}]}")) {
      assertThat(body(end, "centers", 0, 1)).isCloseTo(3, within(Estimates.contact(0.05, 1)));
      // Its two ends, 14 cells apart, differ by no more than that.
      assertThat(body(end, "orientations", 0, 0))
          .isCloseTo(0, within(Estimates.contact(0.05, 1) / 14));
      // It trembles on the film beneath it, by less than what its weight in the fluid adds in a
      // step.
      assertThat(Math.abs(body(end, "velocities", 0, 1))).isLessThan(0.05 * 3 / 4);
    }
  }

  @Test
  void aPrescribedObstaclePushesAFreeOne() {
    try (Simulation end =
        Runs.of(
            "{cells: [56, 24], dt: 0.5, steps: 80, advection: quick, obstacles: [{box: {min: [4,"
                + " 6], max: [10, 18]}, velocity: [0.6, 0]}, {sphere: {center: [17, 12], radius:"
                + " 3.5}, free: {mass_ratio: 20, damper: 500, lock: [y]}}]}")) {
      double braking = 500 * 0.6 / (20 * Math.PI * 3.5 * 3.5);
      assertThat(body(end, "centers", 0, 0))
          .isCloseTo(34 + 3.5, within(Estimates.contact(braking, 0.5)));
    }
  }

  @Test
  void aCylinderIn3dFallsAsItsDiscDoesOntoTheFloor() {
    String common =
        "dt: 0.5, steps: 70, advection: central, viscosity: 0.1, solver: {tolerance: 1e-6}, ";
    try (Simulation flat =
            Runs.of(
                "{"
                    + common
                    + "cells: [22, 20], gravity: [0, -0.1], obstacles: [{sphere: {center: [9, 10],"
                    + " radius: 4}, free: {mass_ratio: 3}}]}");
        Simulation deep =
            Runs.of(
                "{"
                    + common
                    + "cells: [22, 20, 4], boundaries: {z: slip}, gravity: [0, -0.1, 0.1],"
                    + " obstacles: [{cylinder: {center: [9, 10, 2], radius: 4, axis: z}, free:"
                    + " {mass_ratio: 3}}]}")) {
      assertThat(body(flat, "centers", 0, 1)).isCloseTo(4, within(Estimates.contact(0.1, 0.5)));
      // Both see the same gaps, so only the depth to which they sag can differ.
      assertThat(deep.get("body_centers").toDoubles())
          .containsExactly(
              new double[] {body(flat, "centers", 0, 0), body(flat, "centers", 0, 1), 2},
              within(Estimates.contactSag(0.1, 0.5)));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"central", "maccormack"})
  void aNeutralBodyRestsInAWarmRoom(String scheme) {
    String scene =
        "{cells: [24, 20], steps: 20, gravity: [0, -1], ambient: {temperature: 293}, buoyancy:"
            + " {temperature: [0, 0.01]}, obstacles: [{sphere: {center: [11, 10], radius: 4}, free:"
            + " {mass_ratio: 1}}]}";
    try (Simulation end = Runs.of(scene, "advection=" + scheme)) {
      // Each solve may leave its tolerance of the buoyancy unbalanced.
      assertThat(Runs.largest(end, "body_velocities")).isLessThan(20 * 1e-5 * 293 * 0.01);
    }
  }

  @Test
  void otherUnitsGiveTheSamePath() {
    String scene =
        "{constants: {L: 1, S: 1}, cells: [28, 24], size: [28*L, 24*L], dt: 0.5*S, steps: 50,"
            + " advection: quick, viscosity: 0.1*L^2/S, gravity: [0, -0.1*L/S^2], obstacles: [{box:"
            + " {min: [9*L, 7*L], max: [18*L, 12*L]}, angle: 0.4, free: {mass_ratio: 2}}]}";
    try (Simulation plain = Runs.of(scene);
        Simulation tiny = Runs.of(scene, "constants={L: 1e-5, S: 1e-3}")) {
      // Each of 50 steps may differ by the solver's tolerance, on a fall of 7 cells.
      assertThat(Arrays.stream(tiny.get("body_centers").toDoubles()).map(x -> x * 1e5).toArray())
          .containsExactly(plain.get("body_centers").toDoubles(), within(50 * 1e-5 * 7));
    }
  }

  @Test
  void aStepInWhichABodyWouldJumpFails() {
    assertThatThrownBy(
            () ->
                Runs.of(
                    "{cells: [24, 200], gravity: [0, -3], obstacles: [{sphere: {center: [12, 180],"
                        + " radius: 3}, free: {mass_ratio: 9}}]}"))
        .hasMessageContaining("slow the free bodies");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "free: true | free: {mass_ratio: 0.5}",
        "free: {mass_ratio: 0} | more than 0",
        "free: {spring: 1} | 'mass_ratio' is missing",
        "free: {mass_ratio: 1, lock: [z]} | not available",
        "free: {mass_ratio: 1, damper: -1} | 0 or more",
        "free: {mass_ratio: 1}, angle: t | those at the start"
      })
  void aMistakeNamesItsRemedy(String keys, String message) {
    assertThatThrownBy(
            () ->
                Scene.parse(
                    "{cells: [24, 20], gravity: [0, -1], obstacles: [{sphere: {center: [12, 10],"
                        + " radius: 3}, "
                        + keys
                        + "}]}"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void gravityWithoutAFreeBodyGetsAWarning() {
    assertThat(Scene.parse("{cells: [8, 6], gravity: [0, -1]}").warnings())
        .singleElement()
        .asString()
        .contains("free bodies alone", "fluid: liquid");
  }

  @Test
  void aBodyThatFallsOutThroughAnOpenSideLimitsNoStep() {
    try (Simulation end =
        Runs.of(
            "{cells: [20, 16], steps: 80, gravity: [0, -0.1], boundaries: {y: open}, obstacles:"
                + " [{sphere: {center: [10, 8], radius: 3}, free: {mass_ratio: 5}}]}")) {
      assertThat(body(end, "velocities", 0, 1)).isLessThan(-4);
      assertThat(Runs.largest(end, "v")).isLessThan(2);
    }
  }
}
