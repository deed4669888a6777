package io.solenoid.smoke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.geometry.FreeBody;
import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.physics.Advection;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Lab;
import io.solenoid.testing.Run;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat64;

class DeformationTest {
  private static final String TANK =
      "cells: [44, 36], dt: 0.25, time: 8, viscosity: 0.3, advection: central, ";

  private static double energy(String keys) {
    try (Run run = new Run(keys).toEnd()) {
      return run.simulation.statistics().get(0).kineticEnergy();
    }
  }

  /**
   * A table of distances rounds a corner by a quarter of a cell, which is 2% of these bodies' size.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "sphere: {center: [16.2, 17.3], radius: 6}, path: ['t^2/16', t/8]; sphere: {center: [16.2,"
            + " 17.3], radius: 6}, deform: ['t^2/16', t/8]",
        "box: {min: [10, 12], max: [22, 24]}, path: ['t^2/16', 0]; polygon: [['10 + t^2/16', 12],"
            + " ['22 + t^2/16', 12], ['22 + t^2/16', 24], ['10 + t^2/16', 24]]"
      })
  void aRigidDeformationMovesTheFluidAsThatMotionDoes(String rigid, String deforming) {
    assertThat(energy(TANK + "obstacles: [{" + deforming + "}]"))
        .isCloseTo(energy(TANK + "obstacles: [{" + rigid + "}]"), withinPercentage(4));
  }

  /** The ball's radius grows to 6.6 at a speed of 0.3. */
  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void aBallThatSwellsDrivesItsVolumeOut(int dims) {
    boolean flat = dims == 2;
    try (Run run =
        new Run(
                "dt: 0.5, time: 2, boundaries: {x+: open}, cells: [26, 22"
                    + (flat ? "" : ", 20")
                    + "], obstacles: [{sphere: {center: [12.2, 11.1"
                    + (flat ? "" : ", 10")
                    + "], radius: 6}, deform: ['(x - 12.2)*t/20', '(y - 11.1)*t/20'"
                    + (flat ? "" : ", '(z - 10)*t/20'")
                    + "]}]")
            .toEnd()) {
      double[] u = run.simulation.get("u").toDoubles();
      double outflow =
          IntStream.range(0, u.length).filter(i -> i % 27 == 26).mapToDouble(i -> u[i]).sum();
      assertThat(outflow)
          .isCloseTo(
              0.3 * (flat ? 2 * Math.PI * 6.6 : 4 * Math.PI * 6.6 * 6.6), withinPercentage(2));
      assertThat(run.simulation.statistics().get(0).maxDivergence()).isLessThan(1e-4);
    }
  }

  /** A beam curls into a quarter of a ring, which keeps its area. */
  @Test
  void aLargeBendHasItsTrueShape() {
    String angle = "((x - 8)*t*pi/48)";
    String radius = "(48/(pi*t + 1e-9) - (y - 10))";
    try (Run run =
        new Run(
                "cells: [40, 36], dt: 0.02, time: 1, boundaries: open, obstacles: [{box: {min: [8,"
                    + " 7], max: [32, 13]}, deform: ['8 - x + "
                    + radius
                    + "*sin("
                    + angle
                    + " + (x - 8)*1e-9/48)', '10 - y + 48/(pi*t + 1e-9) - "
                    + radius
                    + "*cos"
                    + angle
                    + "']}]")
            .toEnd()) {
      double middle = 48 / Math.PI;
      double[] solid = run.simulation.solid().toDoubles();
      double[] depth =
          Fields.sample(
                  run.grid,
                  -1,
                  at ->
                      Math.min(
                          3 - Math.abs(Math.hypot(at[0] - 8, at[1] - 10 - middle) - middle),
                          Math.min(at[0] - 8, 10 + middle - at[1])))
              .toDoubles();
      assertThat(
              IntStream.range(0, solid.length)
                  .filter(i -> Math.abs(depth[i]) > 0.3 && (depth[i] > 0) != (solid[i] > 0)))
          .isEmpty();
    }
  }

  /**
   * Nothing pushes it, so it must cancel a deformation that is a rigid motion. The same motion
   * prescribed gives speeds of 1.
   */
  @ParameterizedTest
  @ValueSource(ints = {2, 3})
  void aFreeBodyCannotMoveOrTurnItself(int dims) {
    boolean flat = dims == 2;
    String turned =
        "'(x - 14)*(cos(t/8) - 1) - (y - 11)*sin(t/8) + t/4', '(x - 14)*sin(t/8) + (y -"
            + " 11)*(cos(t/8) - 1)'";
    try (Run run =
        new Run(
                "dt: 0.5, time: 3, viscosity: 0.2, cells: [28, 22"
                    + (flat ? "" : ", 14")
                    + "], obstacles: [{box: {min: [7, 8"
                    + (flat ? "" : ", 4")
                    + "], max: [21, 14"
                    + (flat ? "" : ", 10")
                    + "]}, deform: ["
                    + turned
                    + (flat ? "" : ", 0")
                    + "], free: {mass_ratio: 3}}]")
            .toEnd()) {
      assertThat(run.speed()).isLessThan(1e-3);
      FieldArray orientation = run.simulation.get("body_orientations");
      assertThat(flat ? orientation.get(0, 0, 0) : 2 * Math.asin(orientation.get(0, 0, 3)))
          .isCloseTo(-3.0 / 8, within(1e-3));
    }
  }

  /**
   * Saffman (1967): in an inviscid fluid a disc whose surface slides recoils, so that with its
   * added mass C it has no momentum. Its mass moves at 0.0004 against its outline, and in this ring
   * C is 1.25.
   */
  @Test
  void aSwimmerThatStartsAbruptlyRecoils() {
    try (Run run =
        new Run(
                "cells: [52, 52], dt: 2, time: 20, advection: central, obstacles: [{sphere:"
                    + " {center: [26, 26], radius: 8}, deform: ['-0.0002*t*(y - 26)^2/8',"
                    + " '0.0002*t*(y - 26)*(x - 26)/8'], free: {mass_ratio: 1}}, {difference:"
                    + " [{box: {min: [-2, -2], max: [54, 54]}}, {sphere: {center: [26, 26], radius:"
                    + " 24}}]}]")
            .toEnd()) {
      assertThat(run.simulation.get("body_velocities").get(0, 0, 0))
          .isCloseTo(-0.0004 * 1.25 / 2.25, withinPercentage(2));
    }
  }

  /**
   * Taylor (1951): a sheet of amplitude b swims against its wave at {@code c (k b)^2 (1 - 19 (k
   * b)^2 / 16) / 2}, relative to the fluid.
   */
  @Tag("long")
  @Test
  void aWavingSheetSwimsAtTaylorsSpeed() {
    try (Run run =
        new Run(
                "cells: [48, 96], size: [2*pi, 4*pi], dt: 0.1, time: 25, viscosity: 5, advection:"
                    + " central, diffusion: implicit, boundaries: {x: periodic}, obstacles: [{box:"
                    + " {min: [-10, 2*pi - 0.4], max: [16, 2*pi + 0.4]}, deform: [0, '0.2*sin(x -"
                    + " t)'], free: {mass_ratio: 1}}]")
            .toEnd()) {
      assertThat(run.simulation.get("body_velocities").get(0, 0, 0))
          .isCloseTo(-0.02 * (1 - 19 * 0.04 / 16), withinPercentage(3));
    }
  }

  /**
   * The body is as dense as the fluid, so the grid's velocity holds all momentum. The grid sees its
   * area of 144 cells to a few percent.
   */
  @Tag("long")
  @Test
  void aSwimmerAndTheFluidKeepTheirMomentumAndAngularMomentum() {
    try (Run run =
        new Run(
                "cells: [128, 128], dt: 0.25, time: 30, viscosity: 0.2, advection: central,"
                    + " boundaries: periodic, obstacles: [{box: {min: [52, 61], max: [76, 67]},"
                    + " deform: [0, '(x - 52)^2/200*sin((x - t)/4)*(1 - exp(-t^2/25))'], free:"
                    + " {mass_ratio: 1}}]")
            .toEnd()) {
      double[] u = run.simulation.get("u").toDoubles();
      double[] v = run.simulation.get("v").toDoubles();
      double[] along =
          IntStream.range(0, u.length).filter(i -> i % 129 != 128).mapToDouble(i -> u[i]).toArray();
      double[] moments =
          IntStream.range(0, 128 * 128)
              .mapToDouble(i -> (i % 128 - 63.5) * v[i] - (Math.floorDiv(i, 128) - 63.5) * along[i])
              .toArray();
      double speed = Math.abs(run.simulation.get("body_velocities").get(0, 0, 0));
      assertThat(speed).isGreaterThan(0.01);
      assertThat(Math.abs(Arrays.stream(along).sum())).isLessThan(0.05 * 144 * speed);
      assertThat(Math.abs(Arrays.stream(moments).sum()))
          .isLessThan(0.01 * Arrays.stream(moments).map(Math::abs).sum());
    }
  }

  @Test
  void theGradientReachesAGait() {
    try (Lab<TFloat64> lab = Lab.float64(3)) {
      Value amplitude = lab.randomValue(0.8, 1, 2);
      Value speed = lab.randomValue(0.4, 0.5, 2);
      Value wave =
          Value.ofPlaceAndTime(
              at -> {
                Ops tf = at.tf();
                return tf.math.mul(
                    at.number(amplitude),
                    tf.math.sin(
                        tf.math.sub(
                            tf.math.div(tf.math.add(at.x(), at.y()), tf.constant(4.0)),
                            tf.math.mul(at.number(speed), at.time()))));
              });
      Smoke smoke =
          Smoke.on(Grid.of(22, 18))
              .advection(Advection.CENTRAL)
              .viscosity(0.1)
              .solver(PressureSolver.auto().withTolerance(1e-14))
              .boundaries(Boundaries.all(Boundary.open()))
              .obstacle(
                  Obstacle.of(Sphere.at(10.3, 9.1).radius(4.2))
                      .withDeformation(Value.vector(Value.ZERO, wave))
                      .free(FreeBody.of(lab.randomValue(1, 2, 2))))
              .build();
      SmokeState<TFloat64> end =
          smoke.step(lab.tf, smoke.step(lab.tf, smoke.start(lab.tf, 2, TFloat64.class), 0.3), 0.3);
      lab.assertGradientsMatchDifferences(
          Lists.join(end.velocity().components(), List.of(end.bodies().centers())), lab.inputs());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "boundaries: open; deform: ['-(x - 16)*t/2', 0]; obstacles.1 folds it",
        "boundaries: wall; deform: ['(x - 16)*t/8', 0]; no way out",
        "boundaries: open; deform: [0, t], jets: [{at: 0, flow: 1}]; cannot have jets",
        "boundaries: open; deform: [0, t], free: {mass_ratio: 1, hinge: [16, 16]}; cannot have a"
            + " hinge",
        "fluid: liquid; deform: [0, t]; in a liquid cannot deform"
      })
  void whatCannotWorkIsNamed(String scene, String keys, String message) {
    assertThatThrownBy(
            () ->
                energy(
                    "cells: [32, 32], dt: 0.25, time: 3, "
                        + scene
                        + ", obstacles: [{sphere: {center: [4, 4], radius: 3}}, {sphere: {center:"
                        + " [16, 16], radius: 5}, "
                        + keys
                        + "}]"))
        .hasMessageContaining(message);
  }
}
