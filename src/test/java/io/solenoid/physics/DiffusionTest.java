package io.solenoid.physics;

import static io.solenoid.testing.Fields.assertClose;
import static io.solenoid.testing.Fields.sample;
import static io.solenoid.testing.Fields.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.geometry.Box;
import io.solenoid.grid.Axis;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Side;
import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.testing.Implementations;
import io.solenoid.testing.Lab;
import io.solenoid.testing.RandomDomain;
import io.solenoid.testing.Sampled;
import java.util.List;
import java.util.function.ToDoubleFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tensorflow.types.TFloat64;

@Sampled
class DiffusionTest {
  @Property(tries = 8, seed = "5")
  @Tag("native")
  void theNativeSolveEqualsTheGraphSolve(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      RandomDomain setting = RandomDomain.in(lab);
      var velocity = lab.randomVelocity(setting.grid(), setting.batch(), 1);
      var density = lab.randomField(setting.grid(), setting.batch());
      Diffusion diffusion =
          Diffusion.of(lab.randomValue(0, Math.pow(10, lab.random.nextInt(-2, 3)), setting.batch()))
              .withSolver(PressureSolver.auto().withTolerance(1e-13));
      Value dt = lab.randomValue(0.5, 1);
      Implementations.compare(
          lab,
          setting,
          1e-9,
          domain ->
              Lists.join(
                  diffusion.diffuse(lab.tf, domain, velocity, dt).components(),
                  List.of(diffusion.diffuse(lab.tf, domain, Scalar.DENSITY, density, dt))));
    }
  }

  private static final Grid GRID = Grid.of(12, 10).withSize(6, 2);
  private static final Boundaries RING = Boundaries.closed().with(Axis.X, Boundary.periodic());
  private static final Value FOREVER = Value.of(1e12);

  private final Lab<TFloat64> lab = Lab.float64(1);
  private final Diffusion diffusion =
      Diffusion.of(Value.of(0.3)).withSolver(PressureSolver.auto().withTolerance(1e-12));

  @AfterEach
  void close() {
    lab.close();
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-3, 1, 1e6})
  void aModeDecaysByItsImplicitFactorAtAnyDt(double dt) {
    ToDoubleFunction<double[]> mode =
        p -> Math.sin(2 * Math.PI * p[0] / 6) * Math.sin(Math.PI * p[1] / 2);
    double eigenvalue =
        Math.pow(2 * Math.sin(Math.PI / 12) / 0.5, 2)
            + Math.pow(2 * Math.sin(Math.PI / 20) / 0.2, 2);
    var result =
        diffusion.diffuse(
            lab.tf,
            Domain.of(GRID).withBoundaries(RING),
            lab.velocity(GRID, mode, mode),
            Value.of(dt));
    for (int axis = 0; axis < 2; axis++) {
      assertClose(
          lab.run(result.get(axis)),
          sample(GRID, axis, p -> mode.applyAsDouble(p) / (1 + 0.3 * dt * eigenvalue)),
          1e-10);
    }
  }

  @Test
  void couetteFlowIsLinearFromAnObstaclesSurfaceToAMovingWall() {
    Domain domain =
        Domain.of(GRID)
            .withBoundaries(RING.with(Side.Y_HIGH, Boundary.wall(Value.of(3, 0))))
            .withObstacle(Box.between(Value.of(0, 0), Value.of(6, 0.4)));
    var result = diffusion.diffuse(lab.tf, domain, lab.randomVelocity(GRID, 1, 1), FOREVER);
    assertClose(
        lab.run(result.get(0)), sample(GRID, 0, p -> Math.max(0, 3 * (p[1] - 0.4) / 1.6)), 1e-8);
  }

  @Test
  void aSlipWallDoesNotBrake() {
    Domain domain = Domain.of(GRID).withBoundaries(RING.with(Axis.Y, Boundary.slip()));
    var result = diffusion.diffuse(lab.tf, domain, lab.velocity(GRID, p -> 2, p -> 0), Value.of(5));
    assertClose(lab.run(result.get(0)), sample(GRID, 0, p -> 2), 0);
  }

  @Test
  void heatIsConductedLinearlyBetweenWallsOfFixedTemperature() {
    Boundaries sides =
        Boundaries.closed()
            .with(Side.X_LOW, Boundary.wall().with(Scalar.TEMPERATURE, Value.of(1)))
            .with(Side.X_HIGH, Boundary.wall().with(Scalar.TEMPERATURE, Value.of(4)));
    var result =
        diffusion.diffuse(
            lab.tf,
            Domain.of(GRID).withBoundaries(sides),
            Scalar.TEMPERATURE,
            lab.randomField(GRID, 1),
            FOREVER);
    assertClose(lab.run(result), sample(GRID, -1, p -> 1 + p[0] / 2), 1e-8);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.1, 1e3, 1e7, 1e12})
  void anInsulatedBoxKeepsItsTotalAndEvensOutInFloat32(double dt) {
    try (var single = Lab.float32(1)) {
      var field = single.random(0, 1, 1, 10, 12);
      FieldArray result =
          single.run(
              Diffusion.of(Value.of(1))
                  .diffuse(single.tf, Domain.of(GRID), Scalar.DENSITY, field, Value.of(dt)));
      double total = sum(single.run(field));
      assertThat(sum(result)).isCloseTo(total, within(1e-4 * total));
      assertClose(result, sample(GRID, -1, p -> total / 120), 1e-4 + 0.1 / dt);
    }
  }

  @Test
  void atZeroViscosityTheGradientIsDtTimesTheLaplacian() {
    var viscosity = lab.input(FieldArray.of(new double[] {0}));
    var result =
        Diffusion.of(Value.of(viscosity))
            .diffuse(
                lab.tf,
                Domain.of(GRID),
                Scalar.DENSITY,
                lab.field(GRID, p -> p[0] * p[0]),
                Value.of(3));
    var oneCell = lab.tf.math.mul(result, lab.field(GRID, p -> p[0] == 2.25 && p[1] < 0.2 ? 1 : 0));
    assertThat(lab.run(lab.gradients(oneCell, List.of(viscosity)).get(0)).get())
        .isCloseTo(6, within(1e-4));
  }
}
