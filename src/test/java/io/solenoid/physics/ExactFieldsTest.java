package io.solenoid.physics;

import static io.solenoid.testing.Fields.assertClose;
import static io.solenoid.testing.Fields.peak;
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
import io.solenoid.internal.tf.Expr;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.testing.Lab;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat64;

/** The smaller operators on fields whose answer is known in closed form. */
class ExactFieldsTest {
  private static final Grid FLAT = Grid.of(12, 8).withSize(6, 2);
  private static final Grid DEEP = Grid.of(6, 5, 4).withSize(3, 10, 1);
  private static final PressureSolver EXACT = PressureSolver.auto().withTolerance(1e-13);

  private final Lab<TFloat64> lab = Lab.float64(1);
  private final Ops tf = lab.tf;

  @AfterEach
  void close() {
    lab.close();
  }

  @Test
  void divergenceAndCurlOfALinearFlow() {
    var flow =
        lab.velocity(
            DEEP,
            p -> p[0] + 2 * p[1] + 3 * p[2],
            p -> 5 * p[0] + 7 * p[1] + 11 * p[2],
            p -> 13 * p[0] + 17 * p[1] + 19 * p[2]);
    assertClose(
        lab.run(Calculus.divergence(tf, Domain.of(DEEP), flow)), sample(DEEP, -1, p -> 27), 1e-12);
    var curl = Expr.of(tf, Calculus.curl(tf, Domain.of(DEEP), flow)).unstack(3);
    for (int axis = 0; axis < 3; axis++) {
      double expected = new double[] {17 - 11, 3 - 13, 5 - 2}[axis];
      assertClose(lab.run(curl.get(axis).output()), sample(DEEP, -1, p -> expected), 1e-12);
    }
    var spin = lab.velocity(FLAT, p -> -p[1], p -> p[0]);
    assertClose(lab.run(Calculus.curl(tf, Domain.of(FLAT), spin)), sample(FLAT, -1, p -> 2), 1e-12);
  }

  @Test
  void gradientOfAParabola() {
    var gradient =
        Calculus.gradient(tf, Domain.of(FLAT), lab.field(FLAT, p -> p[0] * p[0] + 3 * p[1]));
    assertClose(lab.run(gradient.get(0)), sample(FLAT, 0, p -> p[0] < 6 ? 2 * p[0] : 0), 1e-12);
    assertClose(
        lab.run(gradient.get(1)), sample(FLAT, 1, p -> p[1] > 0 && p[1] < 2 ? 3 : 0), 1e-12);
  }

  @Test
  void kineticEnergyOfAUniformFlow() {
    var energy =
        Calculus.kineticEnergy(tf, Domain.of(DEEP), lab.velocity(DEEP, p -> 1, p -> 2, p -> 3));
    assertThat(lab.run(energy).get(0)).isCloseTo(0.5 * 14 * 30, within(1e-10));
  }

  @Test
  void projectionRemovesAGradientAndKeepsAShear() {
    Domain ring =
        Domain.of(FLAT).withBoundaries(Boundaries.closed().with(Axis.X, Boundary.periodic()));
    ToDoubleFunction<double[]> potential = p -> Math.sin(Math.PI * p[0] / 3) * p[1];
    var flow =
        lab.velocity(FLAT, p -> p[1] * p[1], p -> 0)
            .plus(Calculus.gradient(tf, ring, lab.field(FLAT, potential)));
    var result = Projection.project(tf, ring, flow, Value.of(0.25), EXACT, null);
    assertClose(lab.run(result.velocity().get(0)), sample(FLAT, 0, p -> p[1] * p[1]), 1e-11);
    assertClose(lab.run(result.velocity().get(1)), sample(FLAT, 1, p -> 0), 1e-11);
    assertClose(
        lab.run(result.solution().pressure()),
        sample(FLAT, -1, p -> 4 * potential.applyAsDouble(p)),
        1e-11);
  }

  @Test
  void aParabolicInflowPassesItsMeanFluxThroughEverySection() {
    Boundaries sides =
        Boundaries.closed()
            .with(Side.X_HIGH, Boundary.inflow(Value.of(-2, 0)).parabolic())
            .with(Side.X_LOW, Boundary.open());
    Domain channel =
        Domain.of(FLAT)
            .withBoundaries(sides)
            .withObstacle(Box.between(Value.of(2, 0), Value.of(3, 1)));
    var flow =
        Projection.project(tf, channel, lab.randomVelocity(FLAT, 1, 1), Value.of(1), EXACT, null)
            .velocity();
    for (int x = 0; x <= 12; x++) {
      assertThat(sum(lab.run(Expr.of(tf, flow.get(0)).at(0, x).output())) / 8)
          .isCloseTo(-2, within(1e-10));
    }
    assertThat(lab.run(flow.get(0)).get(0, 3, 12))
        .isCloseTo(-2 * 6 * 7 / 16.0 * 9 / 16, within(0.02));
    assertThat(lab.run(flow.get(0)).get(0, 1, 5)).isZero();
  }

  @Test
  void samplingIsExactForALinearFieldAndMeetsTheWall() {
    Domain cavity =
        Domain.of(FLAT)
            .withBoundaries(Boundaries.closed().with(Side.Y_HIGH, Boundary.wall(Value.of(9, 0))));
    var points = lab.input(FieldArray.of(new double[] {1.3, 0.7, 4.9, 1.1, 3, 2, 3, 50}, 1, 4, 2));
    FieldArray velocity =
        lab.run(
            Sampling.at(
                tf, cavity, lab.velocity(FLAT, p -> p[0] + 2 * p[1], p -> p[0] * p[1]), points));
    assertClose(
        velocity, FieldArray.of(new double[] {2.7, 0.91, 7.1, 5.39, 9, 6, 9, 6}, 1, 4, 2), 1e-12);
    FieldArray density =
        lab.run(Sampling.at(tf, cavity, Scalar.DENSITY, lab.field(FLAT, p -> 2 * p[0]), points));
    assertClose(density, FieldArray.of(new double[] {2.6, 9.8, 6, 6}, 1, 4), 1e-12);
  }

  @Test
  void coarseningConservesTheIntegralAndKeepsAFlowFreeOfDivergence() {
    var field = lab.randomField(FLAT, 1);
    FieldArray coarse = lab.run(Resampling.resample(tf, Domain.of(FLAT), field, Grid.of(5, 3)));
    assertThat(sum(coarse) / 15).isCloseTo(sum(lab.run(field)) / 96, within(1e-13));
    var flow =
        Projection.project(
                tf, Domain.of(FLAT), lab.randomVelocity(FLAT, 1, 1), Value.of(1), EXACT, null)
            .velocity();
    Grid small = Grid.of(4, 2).withSize(6, 2);
    var resampled = Resampling.resample(tf, Domain.of(FLAT), flow, small);
    assertThat(peak(lab.run(resampled.get(0)))).isGreaterThan(0.01);
    assertThat(peak(lab.run(Calculus.divergence(tf, Domain.of(small), resampled))))
        .isLessThan(1e-11);
  }

  @Test
  void refiningInterpolatesBetweenTheOldSamples() {
    Grid fine = Grid.of(30, 16).withSize(6, 2);
    var refined =
        Resampling.resample(
            tf, Domain.of(FLAT), lab.velocity(FLAT, p -> p[0] + p[1], p -> 0), fine);
    assertClose(
        lab.run(refined.get(0)),
        sample(fine, 0, p -> p[0] + Math.min(Math.max(p[1], 0.125), 1.875)),
        1e-12);
  }

  @Test
  void buoyancyActsOnTheFacesBetweenCells() {
    var flow =
        Forces.buoyancy(
            tf,
            Domain.of(FLAT),
            lab.velocity(FLAT, p -> 1, p -> 1),
            lab.field(FLAT, p -> p[0]),
            Value.of(0, 3),
            Value.of(0.5));
    assertClose(lab.run(flow.get(0)), sample(FLAT, 0, p -> 1), 0);
    assertClose(lab.run(flow.get(1)), sample(FLAT, 1, p -> 1 + 1.5 * p[0]), 1e-14);
  }

  @Test
  void confinementPushesAtRightAnglesToTheSlopeOfTheVorticity() {
    // v = x^2 has the curl 2x, which grows along x: the force is -strength h 2x along y.
    var flat =
        Forces.vorticityConfinement(
            tf,
            Domain.of(FLAT),
            lab.velocity(FLAT, p -> 0, p -> p[0] * p[0]),
            Value.of(2),
            Value.of(1));
    assertThat(lab.run(flat.get(1)).get(0, 4, 6))
        .isCloseTo(3.25 * 3.25 - 2 * 0.25 * 6.5, within(1e-10));
    var deep =
        Forces.vorticityConfinement(
            tf,
            Domain.of(DEEP),
            lab.velocity(DEEP, p -> 0, p -> 0, p -> p[0] * p[0]),
            Value.of(2),
            Value.of(1));
    assertThat(lab.run(deep.get(2)).get(0, 2, 2, 3))
        .isCloseTo(1.75 * 1.75 - 2 * 0.25 * 3.5, within(1e-10));
  }

  @Test
  void aSourceSetsOrAddsInItsFluidCellsOnly() {
    Domain domain = Domain.of(FLAT).withObstacle(Box.between(Value.of(2, 0), Value.of(6, 2)));
    Source source =
        Source.in(Box.between(Value.of(1, 0), Value.of(3, 2)))
            .set(Scalar.DENSITY, 4)
            .add(Scalar.TEMPERATURE, 4)
            .setVelocity(Value.of(7, 0));
    var ones = lab.field(FLAT, p -> 1);
    assertClose(
        lab.run(source.apply(tf, domain, Scalar.DENSITY, ones, Value.of(0.5))),
        sample(FLAT, -1, p -> p[0] > 1 && p[0] < 2 ? 4 : 1),
        0);
    assertClose(
        lab.run(source.apply(tf, domain, Scalar.TEMPERATURE, ones, Value.of(0.5))),
        sample(FLAT, -1, p -> p[0] > 1 && p[0] < 2 ? 3 : 1),
        0);
    var jet = source.apply(tf, domain, lab.velocity(FLAT, p -> 0, p -> 0), Value.of(0.5));
    assertClose(lab.run(jet.get(0)), sample(FLAT, 0, p -> p[0] >= 1 && p[0] <= 2 ? 7 : 0), 0);
  }
}
