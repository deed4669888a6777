package io.solenoid.pressure;

import static io.solenoid.testing.Fields.assertAllClose;
import static io.solenoid.testing.Fields.assertClose;
import static io.solenoid.testing.Fields.distance;
import static io.solenoid.testing.Fields.peak;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.grid.Axis;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.pressure.SolverSettings;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.tf.Expr;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Kernels;
import io.solenoid.testing.Lab;
import io.solenoid.testing.Sampled;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.tensorflow.Operand;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/** The solvers with a fixed number of sweeps. */
@Sampled
class RelaxationTest {
  @ParameterizedTest
  @CsvFileSource(resources = "spectral-radii.csv")
  void theSweepsShrinkTheirStepsByKimsSpectralRadii(
      int n, int dims, double mehrstellen, double standard) {
    Grid grid = Grid.of(IntStream.range(0, dims).map(a -> n).toArray());
    assertThat(radius(grid, PressureSolver.Type.MEHRSTELLEN)).isCloseTo(mehrstellen, within(5e-5));
    assertThat(radius(grid, PressureSolver.Type.JACOBI)).isCloseTo(standard, within(5e-5));
  }

  /** The power method: late steps of the iteration are its slowest mode. */
  private static double radius(Grid grid, PressureSolver.Type type) {
    try (var lab = Lab.float64(1)) {
      PressureSystem system = Layout.box(grid, 2).system(lab);
      var rhs = lab.field(grid, at -> 1);
      int late = 2 * grid.cells(0) * grid.cells(0);
      List<FieldArray> x =
          lab.run(
              Lists.of(
                  3,
                  i ->
                      PressureSolver.of(type)
                          .withSweeps(late + 2 * i)
                          .solve(lab.tf, system, rhs)
                          .pressure()));
      return Math.sqrt(distance(x.get(2), x.get(1)) / distance(x.get(1), x.get(0)));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "MEHRSTELLEN, 2, air, 4", "MEHRSTELLEN, 3, air, 4", "MEHRSTELLEN, 2, wall, 4",
    "MEHRSTELLEN, 3, wall, 4", "MEHRSTELLEN, 2, periodic, 4", "JACOBI, 2, air, 2"
  })
  void sweptToTheEndTheErrorFallsWithTheStencilsOrder(
      PressureSolver.Type type, int dims, String sides, int order) {
    double observed =
        Math.log(error(type, dims, sides, 2) / error(type, dims, sides, 4)) / Math.log(2);
    assertThat(observed).isCloseTo(order, within(0.1));
  }

  /** Against a product of waves on 5 x 7 x 4, in cells that are not square. */
  private static double error(PressureSolver.Type type, int dims, String sides, int fineness) {
    double[] length = {5, 7, 4};
    int[] intervals = {6 * fineness, 7 * fineness, 4 * fineness};
    // The air's 0 lies at the centre of a cell outside the grid.
    int fewer = sides.equals("air") ? 1 : 0;
    Grid grid =
        Grid.of(IntStream.range(0, dims).map(a -> intervals[a] - fewer).toArray())
            .withSize(
                IntStream.range(0, dims)
                    .mapToDouble(a -> length[a] * (intervals[a] - fewer) / intervals[a])
                    .toArray());
    double[] k = Arrays.stream(length).map(l -> 2 * Math.PI / l).toArray();
    ToDoubleFunction<double[]> exact =
        at ->
            IntStream.range(0, dims)
                .mapToDouble(
                    a ->
                        sides.equals("wall")
                            ? Math.cos(k[a] * at[a])
                            : Math.sin(k[a] * (at[a] + grid.spacing(a) / 2)))
                .reduce(1, (a, b) -> a * b);
    double kk = IntStream.range(0, dims).mapToDouble(a -> k[a] * k[a]).sum();
    try (var lab = Lab.float64(1)) {
      PressureSystem system = Layout.box(grid, 2 * fewer).system(lab);
      var pressure =
          PressureSolver.of(type)
              .withSweeps(5000)
              .solve(
                  lab.tf,
                  sides.equals("periodic") ? system.withPeriodic(Axis.values()) : system,
                  lab.field(grid, at -> -kk * exact.applyAsDouble(at)))
              .pressure();
      FieldArray expected = Fields.sample(grid, -1, exact);
      return distance(lab.run(pressure), expected) / peak(expected);
    }
  }

  @Property(tries = 20, seed = "1")
  @net.jqwik.api.Tag("native")
  void nativeSweepsEqualTheirGraphBodyInValueAndGradient(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      Random random = lab.random;
      int dims = 2 + random.nextInt(2);
      Grid grid =
          Grid.of(IntStream.range(0, dims).map(a -> 1 + random.nextInt(a == 0 ? 30 : 8)).toArray())
              .withSize(random.doubles(dims, 2, 9).toArray());
      double others = random.nextBoolean() ? 0.03 : 0.3;
      PressureSystem system =
          new Layout(
                  "random",
                  grid,
                  new int[] {0, 2, 3}[random.nextInt(3)],
                  c -> random.nextDouble() > others ? 1 : random.nextInt(4) / 3 * 2)
              .system(lab)
              .withPeriodic(
                  Arrays.stream(Axis.values())
                      .filter(a -> random.nextBoolean())
                      .toArray(Axis[]::new));
      var rhs = lab.randomField(grid, 2);
      int sweeps = 1 + random.nextInt(5);
      for (PressureSolver solver :
          List.of(PressureSolver.jacobi(sweeps), PressureSolver.mehrstellen(sweeps))) {
        List<FieldArray> expected =
            lab.run(results(lab, solver, Implementation.GRAPH, system, rhs));
        List<Operand<?>> fused = results(lab, solver, Implementation.NATIVE, system, rhs);
        Kernels.onEachInstructionSet(
            set -> assertAllClose(lab.run(fused), expected, 1e-11, solver + " " + grid));
      }
    }
  }

  private static <T extends TFloating> PressureSolution<T> solve(
      Lab<T> lab, SolverSettings solver, PressureSystem system, Operand<T> rhs, Operand<T> guess) {
    return new PressureSolution<>(
        system
            .equation(lab.tf)
            .solve(solver, Expr.of(lab.tf, rhs), guess == null ? null : Expr.of(lab.tf, guess)));
  }

  private static List<Operand<?>> results(
      Lab<TFloat64> lab,
      PressureSolver solver,
      Implementation implementation,
      PressureSystem system,
      Operand<TFloat64> rhs) {
    var solution = solve(lab, solver.settings().on(implementation), system, rhs, null);
    var gradient = lab.gradients(lab.probe(List.of(solution.pressure()), 1), List.of(rhs)).get(0);
    return List.of(solution.pressure(), solution.residual(), gradient);
  }

  @ParameterizedTest
  @EnumSource(names = {"JACOBI", "MEHRSTELLEN"})
  void theGradientIsThatOfTheSweepsAndNotOfAConvergedSolve(PressureSolver.Type type) {
    Grid grid = Grid.of(7, 5, 4).withSize(7, 6, 5);
    Layout pool =
        new Layout("pool", grid, 0, c -> c[1] == 4 && c[0] < 3 ? 2 : c[0] == 3 && c[2] < 3 ? 0 : 1);
    PressureSolver solver = PressureSolver.of(type).withSweeps(4);
    try (var lab = Lab.float64(1)) {
      PressureSystem system = pool.system(lab).withPeriodic(Axis.X);
      var rhs = lab.randomField(grid, 2);
      lab.assertGradientsMatchDifferences(
          List.of(solver.solve(lab.tf, system, rhs).pressure()), List.of(rhs));
      List<Operand<TFloat64>> weights =
          Lists.of(3, a -> lab.random(0.5, 2, Lab.batched(1, grid.faceShape(a))));
      lab.assertGradientsMatchDifferences(
          List.of(solver.solve(lab.tf, system.withWeights(Velocity.of(weights)), rhs).pressure()),
          Lists.join(List.of(rhs), weights));
    }
  }

  @Test
  @Tag("native")
  void mehrstellenSweepsStayBoundedOnFlatCellsAndPassNoThinWall() {
    Grid grid = Grid.of(20, 16).withSize(20, 1);
    try (var lab = Lab.float64(1)) {
      PressureSystem system = new Layout("stairs", grid, 2, c -> c[0] == c[1] ? 0 : 1).system(lab);
      var rhs = lab.field(grid, at -> at[0] > 16 * at[1] + 1 ? lab.random.nextDouble() : 0);
      FieldArray pressure =
          lab.run(PressureSolver.mehrstellen(3000).solve(lab.tf, system, rhs).pressure());
      assertThat(peak(pressure)).isBetween(1e-3, 1.0);
      assertThat(pressure.get(0, 9, 8)).isZero();
      assertThat(pressure.get(0, 8, 9)).isNotZero();
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"JACOBI", "MEHRSTELLEN"})
  void aGuessIsIgnoredAndNanFailsTheRun(PressureSolver.Type type) {
    Grid grid = Grid.of(9, 6);
    for (Implementation implementation : List.of(Implementation.NATIVE, Implementation.GRAPH)) {
      SolverSettings solver = PressureSolver.of(type).settings().on(implementation);
      try (var lab = Lab.float32(1)) {
        PressureSystem system = Layout.box(grid, 0).system(lab);
        var rhs = lab.randomField(grid, 1);
        var cold = solve(lab, solver, system, rhs, null);
        assertClose(
            lab.run(solve(lab, solver, system, rhs, cold.pressure()).pressure()),
            lab.run(cold.pressure()),
            0);
        assertThat(lab.run(cold.iterations()).get(0)).isEqualTo(20);
        lab.set(rhs, Fields.sample(grid, -1, at -> at[0] < 1 ? Double.NaN : 1));
        assertThatThrownBy(() -> lab.run(cold.pressure()))
            .hasMessageContaining("entry 0: the residual is NaN");
      }
    }
  }
}
