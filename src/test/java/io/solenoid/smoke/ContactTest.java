package io.solenoid.smoke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.geometry.Box;
import io.solenoid.geometry.FreeBody;
import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.io.BadInputException;
import io.solenoid.physics.BodyState;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.testing.Lab;
import io.solenoid.testing.Run;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tensorflow.Graph;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat64;

/** The bodies are so heavy that the fluid hardly matters. */
class ContactTest {
  /** The overlap that contact leaves alone, and as much for the error of a gap. */
  private static final double OVERLAP = 0.1;

  private static FieldArray body(Run run, String field) {
    return run.simulation.get("body_" + field).entry(0);
  }

  private static void assertSlides(String shape, String floor, String... overrides) {
    String keys =
        "cells: [48, 24], dt: 0.5, time: 40, boundaries: {x: periodic}, gravity: [0, -0.1],"
            + " obstacles: [{%s, velocity: [1, 0], free: {mass_ratio: 1e9}}, %s]";
    try (Run run = new Run(keys.formatted(shape, floor), overrides).toEnd()) {
      // Each of 80 steps rounds the state.
      assertThat(body(run, "velocities").get(0, 0)).isCloseTo(1, within(80 * 1e-6));
    }
  }

  @Test
  void aDiscSlidesOnAFlatObstacle() {
    assertSlides(
        "sphere: {center: [16, 10.3], radius: 6}", "{box: {min: [-4, -2], max: [52, 4.3]}}");
  }

  @Tag("long")
  @Test
  void aBoxSlidesOnCellsThatAreNotSquare() {
    assertSlides(
        "box: {min: [10.2, 4.3], max: [22, 11]}",
        "{box: {min: [-4, -2], max: [52, 4.3]}}",
        "cells=[48, 40]",
        "size=[48, 24]");
  }

  @Tag("long")
  @Test
  void aDiscSlidesOnAFreeSlab() {
    assertSlides(
        "sphere: {center: [16, 10], radius: 6}",
        "{box: {min: [2, 0], max: [126, 4]}, free: {mass_ratio: 1e10}}",
        "cells=[128, 24]");
  }

  /** Sinking by the overlap costs a share of 2 / radius of the energy. */
  @Tag("long")
  @Test
  void aDiscKeepsItsEnergyInABowl() {
    try (Run run =
        new Run(
                "cells: [40, 28], dt: 0.25, time: 160, gravity: [0, -0.1], obstacles: [{sphere:"
                    + " {center: [20 - 13*sin(1.2), 21 - 13*cos(1.2)], radius: 5}, free:"
                    + " {mass_ratio: 1e9}}, {difference: [{box: {min: [-2, -2], max: [42, 30]}},"
                    + " {sphere: {center: [20, 21], radius: 18}}]}]")
            .toEnd()) {
      FieldArray velocity = body(run, "velocities");
      double energy = 1.3 * (1 - Math.cos(1.2));
      assertThat(
              Math.pow(Math.hypot(velocity.get(0, 0), velocity.get(0, 1)), 2) / 2
                  + 0.1 * (body(run, "centers").get(0, 1) - 8))
          .isCloseTo(energy, within(energy * 2 * OVERLAP / 13 + 0.1 * OVERLAP));
    }
  }

  private static void assertStackStands(int dims, int count, String... overrides) {
    String deep =
        dims == 3
            ? "{box: {min: [3, %d, 2], max: [13, %d, 8]}, free: {mass_ratio: %d, lock: [x, z]}}"
            : "{box: {min: [3, %d], max: [13, %d]}, free: {mass_ratio: %d, lock: [x]}}";
    List<String> boxes =
        Lists.of(count, i -> deep.formatted(5 * i, 5 * i + 5, i == count - 1 ? 2000 : 2));
    String keys =
        "cells: [16, %d%s], dt: 0.5, time: 20, viscosity: 0.1, gravity: [0, -0.05%s], obstacles: %s"
            .formatted(5 * count + 6, dims == 3 ? ", 10" : "", dims == 3 ? ", 0" : "", boxes);
    try (Run run = new Run(keys, overrides).toEnd()) {
      FieldArray centres = body(run, "centers");
      for (int i = 0; i < count; i++) {
        assertThat(centres.get(i, 1) - (i == 0 ? -2.5 : centres.get(i - 1, 1)))
            .isCloseTo(5, within(OVERLAP));
      }
    }
  }

  @Test
  void aTallStackOfLightBoxesBearsAHeavyOne() {
    assertStackStands(2, 10);
  }

  @Tag("long")
  @Test
  void itDoesSoIn3dAndInALiquid() {
    assertStackStands(3, 4);
    assertStackStands(2, 4, "fluid=liquid", "liquid=[{box: {min: [0, 0], max: [16, 12]}}]");
  }

  @Tag("long")
  @Test
  void aShortStepDoesNotLaunchABodyThatStartsInTheFloor() {
    try (Run run =
        new Run(
                "cells: [16, 16], dt: 0.001, steps: 10, gravity: [0, -0.1], obstacles: [{sphere:"
                    + " {center: [8, 3], radius: 4}, free: {mass_ratio: 1e9}}]")
            .toEnd()) {
      // It could not even hop by the overlap.
      assertThat(body(run, "velocities").get(0, 1)).isBetween(0.0, Math.sqrt(2 * 0.1 * OVERLAP));
    }
  }

  /**
   * Two discs and a box press on each other, on an obstacle and on the floor, in a batch of two.
   */
  @Tag("long")
  @Test
  void gradientsPassThroughAPile() {
    try (Lab<TFloat64> lab = Lab.float64(3)) {
      lab.hideBatch();
      Smoke smoke =
          Smoke.on(Grid.of(22, 18))
              .solver(PressureSolver.auto().withTolerance(1e-16))
              .gravity(Value.of(0.02, -0.2))
              .obstacle(Sphere.at(17.6, 6.1).radius(lab.randomValue(2.7, 2.72, 2)))
              .obstacle(
                  Obstacle.of(Box.between(Value.of(3.3, 0.02), Value.of(15.2, 4.1)))
                      .withAngle(lab.randomValue(0.001, 0.003, 2))
                      .free(FreeBody.of(heavy(lab, 3e9))))
              .obstacle(
                  Obstacle.of(Sphere.at(12.3, 6.83).radius(lab.randomValue(2.68, 2.7, 2)))
                      .withVelocity(lab.randomValue(0.1, 0.2, 2, 2))
                      .free(FreeBody.of(heavy(lab, 3e9))))
              .obstacle(
                  Obstacle.of(Sphere.at(11.2, 12.2).radius(2.7)).free(FreeBody.of(heavy(lab, 8e9))))
              .build();
      SmokeState<TFloat64> state = smoke.start(lab.tf, 2, TFloat64.class);
      for (int step = 0; step < 3; step++) {
        state = smoke.step(lab.tf, state, 0.6);
      }
      BodyState<TFloat64> bodies = state.bodies();
      // In free fall the upper disc would have reached 0.29.
      assertThat(lab.run(List.of(bodies.velocities())).get(0).get(0, 2, 1)).isGreaterThan(-0.15);
      lab.assertGradientsMatchDifferences(
          List.of(bodies.centers(), bodies.velocities(), bodies.spins()), lab.inputs());
    }
  }

  private static Value heavy(Lab<TFloat64> lab, double ratio) {
    return Value.of(lab.tf.math.mul(lab.random(1, 1.2, 2), lab.tf.constant(ratio)));
  }

  private static int ops(int bodies) {
    SmokeBuilder builder = Smoke.on(Grid.of(80, 80)).gravity(Value.of(0, -0.1));
    for (int i = 0; i < bodies; i++) {
      builder.obstacle(
          Obstacle.of(Sphere.at(4 + 8 * (i % 10), 4 + 8 * (i / 10)).radius(2 + 0.01 * i))
              .free(FreeBody.of(Value.of(2 + i))));
    }
    Smoke smoke = builder.build();
    try (Graph graph = new Graph()) {
      Ops tf = Ops.create(graph);
      smoke.step(tf, smoke.start(tf, 1, TFloat64.class), 0.5);
      return graph.toGraphDef().getNodeCount();
    }
  }

  @Tag("long")
  @Test
  void theGraphDoesNotGrowWithTheNumberOfBodies() {
    assertThat(ops(100)).isLessThanOrEqualTo(ops(70));
  }

  private static void toEnd(String keys) {
    try (Run run = new Run("cells: [40, 24], dt: 0.5, time: 40, viscosity: 0.1, " + keys)) {
      run.toEnd();
    }
  }

  private static void assertFails(String obstacles, String message) {
    assertThatThrownBy(() -> toEnd("obstacles: " + obstacles))
        .isInstanceOf(BadInputException.class)
        .hasMessageMatching(message);
  }

  @Test
  void aLockedBodyThatReachesAWallIsNamed() {
    assertFails(
        "[{box: {min: [20, 8], max: [32, 16]}, velocity: [0.5, 0], free: {mass_ratio: 2, lock:"
            + " [x]}}]",
        ".*obstacles.0: in step 3\\d, .*its lock.*the side x\\+.*");
  }

  @Tag("long")
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "[{box: {min: [20, 8], max: [32, 16]}, velocity: [0.5, 0]}] | .*obstacles.0: in step 3\\d,"
            + " its prescribed.*wall x\\+.*",
        "[{box: {min: [14, 6], max: [20, 18]}, velocity: [0.6, 0]}, {sphere: {center: [27, 12],"
            + " radius: 3.5}, free: {mass_ratio: 2}}] | .*obstacles.1: .*obstacles.0 crushes.*the"
            + " side x\\+.*"
      })
  void aPrescribedMotionThatCannotWorkIsNamed(String obstacles, String message) {
    assertFails(obstacles, message);
  }

  /** A belt, a piston that enters, a body that leaves, and a gate that slides into an obstacle. */
  @Tag("long")
  @Test
  void aPrescribedBodyMayBeMeantToOverlap() {
    toEnd(
        "boundaries: {x+: open}, obstacles: [{box: {min: [4, -3], max: [14, 3]}, velocity: [0.2,"
            + " 0]}, {box: {min: [-30, 8], max: [-3, 13]}, velocity: [0.3, 0]}, {sphere: {center:"
            + " [33, 8], radius: 3}, velocity: [0.5, 0]}, {box: {min: [12, 16], max: [22, 20]},"
            + " velocity: [0.2, 0]}, {box: {min: [24, 15], max: [34, 24]}}]");
  }
}
