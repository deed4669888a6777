package io.solenoid.physics;

import static io.solenoid.testing.Fields.assertClose;
import static io.solenoid.testing.Fields.distance;
import static io.solenoid.testing.Fields.sample;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.geometry.Box;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Side;
import io.solenoid.grid.Value;
import io.solenoid.testing.Lab;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;
import org.tensorflow.types.TFloat64;

@ParameterizedClass
@CsvSource({
  "SEMI_LAGRANGIAN, NATIVE",
  "MACCORMACK, NATIVE",
  "SEMI_LAGRANGIAN, GRAPH",
  "MACCORMACK, GRAPH"
})
class AdvectionTest {
  private static final Boundaries PERIODIC = Boundaries.all(Boundary.periodic());

  private final Lab<TFloat64> lab = Lab.float64(1);
  private final Advection scheme;
  private final Backend backend;

  AdvectionTest(Advection scheme, Backend backend) {
    this.scheme = scheme;
    this.backend = backend;
  }

  @AfterEach
  void close() {
    lab.close();
  }

  private Domain domain(Grid grid, Boundaries sides) {
    return Domain.of(grid).withBoundaries(sides).withBackend(backend);
  }

  private static double wave(double x, double y, double z) {
    return Math.sin(2 * Math.PI * x / 6)
        + Math.cos(2 * Math.PI * y / 10) * (2 + Math.sin(Math.PI * z));
  }

  @Test
  void aWholeNumberOfCellsIsAnExactShift() {
    Grid grid = Grid.of(12, 5, 8).withSize(6, 10, 2);
    var moved =
        scheme.advect(
            lab.tf,
            domain(grid, PERIODIC),
            Scalar.DENSITY,
            lab.field(grid, p -> wave(p[0], p[1], p[2])),
            lab.velocity(grid, p -> 7.5, p -> -1, p -> 0.125),
            Value.of(2));
    assertClose(
        lab.run(moved), sample(grid, -1, p -> wave(p[0] - 15, p[1] + 2, p[2] - 0.25)), 1e-12);
  }

  @Test
  void aShearCarriesTheOtherComponent() {
    Grid grid = Grid.of(12, 5).withSize(6, 10);
    var moved =
        scheme.advect(
            lab.tf,
            domain(grid, PERIODIC),
            lab.velocity(grid, p -> 1, p -> wave(p[0], 0, 0)),
            Value.of(1));
    assertClose(lab.run(moved.get(1)), sample(grid, 1, p -> wave(p[0] - 1, 0, 0)), 1e-12);
  }

  @Test
  void theErrorOfOneStepFallsAtTheSchemesOrder() {
    double order = Math.log(meanError(64) / meanError(128)) / Math.log(2);
    assertThat(order).isGreaterThan(scheme == Advection.MACCORMACK ? 2.8 : 1.9);
  }

  private double meanError(int n) {
    Grid grid = Grid.of(n, n / 2).withSize(6, 10);
    double dt = 2.0 / n;
    var moved =
        scheme.advect(
            lab.tf,
            domain(grid, PERIODIC),
            Scalar.DENSITY,
            lab.field(grid, p -> wave(p[0], p[1], 0)),
            lab.velocity(grid, p -> 1, p -> -2),
            Value.of(dt));
    double[] error = sample(grid, -1, p -> wave(p[0] - dt, p[1] + 2 * dt, 0)).toDoubles();
    double[] actual = lab.run(moved).toDoubles();
    Arrays.setAll(error, i -> Math.abs(error[i] - actual[i]));
    return Arrays.stream(error).average().orElseThrow();
  }

  @Test
  void itMakesNoNewExtremes() {
    Grid grid = Grid.of(31, 17);
    var moved =
        scheme.advect(
            lab.tf,
            domain(grid, Boundaries.closed()),
            Scalar.DENSITY,
            lab.field(grid, p -> lab.random.nextInt(2)),
            lab.randomVelocity(grid, 1, 3),
            Value.of(1));
    assertThat(Arrays.stream(lab.run(moved).toDoubles()))
        .allMatch(value -> value >= 0 && value <= 1);
  }

  @Test
  void nothingCrossesAThinWallAndAUniformFieldStaysUniform() {
    Grid grid = Grid.of(20, 9);
    Domain walled =
        domain(grid, Boundaries.closed()).withObstacle(Box.between(Value.of(8, 0), Value.of(9, 9)));
    ToDoubleFunction<double[]> rooms = p -> p[0] < 8 ? 1 : p[0] < 9 ? 0 : 5;
    var moved =
        scheme.advect(
            lab.tf,
            walled,
            Scalar.DENSITY,
            lab.field(grid, rooms),
            lab.randomVelocity(grid, 1, 1),
            Value.of(1));
    assertThat(distance(lab.run(moved), sample(grid, -1, rooms))).isZero();
  }

  @Test
  void anInflowBringsItsOwnValue() {
    Grid grid = Grid.of(10, 4);
    Boundary inlet = Boundary.inflow(Value.of(1, 0)).with(Scalar.TEMPERATURE, Value.of(3));
    Domain channel = domain(grid, Boundaries.channel(1).with(Side.X_LOW, inlet));
    var flow = lab.velocity(grid, p -> 1, p -> 0);
    for (Scalar scalar : Scalar.values()) {
      var moved =
          scheme.advect(lab.tf, channel, scalar, lab.field(grid, p -> 1), flow, Value.of(2));
      assertClose(
          lab.run(moved),
          sample(grid, -1, p -> p[0] > 2 ? 1 : scalar == Scalar.DENSITY ? 0 : 3),
          0);
    }
  }

  @Test
  void atRestTheGradientToTheVelocityIsTheCentralDifference() {
    Grid grid = Grid.of(9, 6);
    var rest = lab.velocity(grid, p -> 0, p -> 0);
    var moved =
        scheme.advect(
            lab.tf,
            domain(grid, Boundaries.closed()),
            Scalar.DENSITY,
            lab.field(grid, p -> p[0] * p[0]),
            rest,
            Value.of(1));
    // The mass fixer changes a whole column alike, so it drops out of this difference.
    var weights = lab.field(grid, p -> p[0] != 3.5 ? 0 : p[1] == 3.5 ? 1 : p[1] == 1.5 ? -1 : 0);
    FieldArray gradient =
        lab.run(lab.gradients(lab.tf.math.mul(moved, weights), List.of(rest.get(0))).get(0));

    assertThat(gradient.get(0, 3, 4)).isCloseTo(-3.5, within(1e-12));
  }
}
