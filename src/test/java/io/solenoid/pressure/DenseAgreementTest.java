package io.solenoid.pressure;

import static io.solenoid.testing.Fields.assertClose;
import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.grid.Axis;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.testing.Kernels;
import io.solenoid.testing.Lab;
import io.solenoid.testing.Sampled;
import io.solenoid.testing.Solvers;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tensorflow.Operand;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

@Tag("native")
@Tag("cuda")
@Sampled
class DenseAgreementTest {
  static Stream<Arguments> layouts() {
    Grid flat = Grid.of(13, 9);
    Grid deep = Grid.of(7, 5, 4);
    return Stream.of(
            new Layout("closed box", Grid.of(16, 8), 0, c -> 1),
            new Layout("open box", Grid.of(16, 8), 2, c -> 1),
            new Layout("closed box", deep, 0, c -> 1),
            new Layout("open box", deep, 2, c -> 1),
            new Layout("outlets", flat, 3, c -> c[0] == 0 && c[1] == 2 ? 0 : 1),
            new Layout("outlets", deep, 3, c -> 1),
            new Layout("two sealed chambers", flat, 0, c -> c[0] == 4 ? 0 : 1),
            new Layout("two sealed chambers", deep, 0, c -> c[2] == 1 ? 0 : 1),
            new Layout(
                "a sealed chamber in an open box",
                flat,
                2,
                c -> Math.max(Math.abs(c[0] - 6), Math.abs(c[1] - 4)) == 3 ? 0 : 1),
            new Layout("a single sealed cell", flat, 0, c -> c[0] == 5 && c[1] == 2 ? 1 : 0),
            new Layout(
                "a sealed cell among others",
                flat,
                2,
                c -> Math.abs(c[0] - 6) + Math.abs(c[1] - 4) == 1 ? 0 : 1),
            new Layout(
                "a winding path between thin walls",
                Grid.of(19, 11),
                0,
                c -> c[0] % 2 == 1 && c[1] != (c[0] % 4 == 1 ? 0 : 10) ? 0 : 1),
            new Layout("no fluid", flat, 0, c -> 0),
            new Layout("only air", deep, 2, c -> 2),
            new Layout("a pool under air", flat, 0, c -> c[1] > 5 ? 2 : 1),
            new Layout("prime sizes", Grid.of(17, 11), 0, c -> 1),
            new Layout("prime sizes", Grid.of(3, 7, 11), 2, c -> 1),
            new Layout("smallest", Grid.of(2, 2), 0, c -> 1),
            new Layout("flat cells", flat.withSize(13, 0.9), 0, c -> 1))
        .flatMap(
            layout -> {
              DenseSolve dense =
                  new DenseSolve(layout.grid(), new boolean[3], layout.flags().toDoubles(), null);
              return solvers(layout).map(solver -> Arguments.of(layout, solver, dense));
            });
  }

  private static Stream<PressureSolver> solvers(Layout layout) {
    Stream<PressureSolver> any = Stream.concat(Solvers.general(), Stream.of(PressureSolver.auto()));
    if (layout.name().equals("flat cells")) {
      return any;
    }
    Stream<PressureSolver> compiled =
        Stream.of(PressureSolver.graph().withXla(true))
            .filter(solver -> layout.name().startsWith("two"));
    return Stream.of(
            any,
            compiled,
            Solvers.cuda(
                MatrixLayout.CSR, MatrixLayout.FIXED, MatrixLayout.IMPLICIT, MatrixLayout.WEIGHTS))
        .flatMap(each -> each);
  }

  @ParameterizedTest
  @MethodSource("layouts")
  void valueAndGradientMatchADenseSolve(Layout layout, PressureSolver solver, DenseSolve dense) {
    try (var lab = Lab.float64(1)) {
      compare(lab, layout.grid(), layout.system(lab), solver.withTolerance(1e-12), dense, 1e-9);
    }
    try (var lab = Lab.float32(2)) {
      compare(lab, layout.grid(), layout.system(lab), solver.withTolerance(1e-6), dense, 1e-4);
    }
  }

  @Property(tries = 25, seed = "1")
  @net.jqwik.api.Tag("cuda")
  @net.jqwik.api.Tag("native")
  void randomMasksWeightsAndPeriodicAxesMatchADenseSolve(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      Random random = lab.random;
      int dims = 2 + random.nextInt(2);
      Grid grid =
          Grid.of(random.ints(dims, 1, dims == 2 ? 18 : 7).toArray())
              .withSize(random.doubles(dims, 2, 9).toArray());
      double air = random.nextBoolean() ? 0 : 0.05;
      Layout layout =
          new Layout(
              "random",
              grid,
              new int[] {0, 2, 3}[random.nextInt(3)],
              c -> random.nextDouble() < 0.3 ? 0 : random.nextDouble() < air ? 2 : 1);
      boolean[] periodic = {random.nextBoolean(), random.nextBoolean(), random.nextBoolean()};
      FieldArray flags = layout.flags();
      List<Operand<TFloat64>> weights =
          Lists.of(dims, a -> lab.random(0.1, 2, Lab.batched(1, grid.faceShape(a))));
      PressureSystem system =
          layout.system(lab, flags).withPeriodic(axes(periodic)).withWeights(Velocity.of(weights));
      double[][] values =
          lab.run(weights).stream().map(FieldArray::toDoubles).toArray(double[][]::new);
      DenseSolve dense = new DenseSolve(grid, periodic, flags.toDoubles(), values);
      Solvers.general()
          .forEach(solver -> compare(lab, grid, system, solver.withTolerance(1e-13), dense, 1e-8));

      Grid square =
          grid.withSize(IntStream.range(0, dims).mapToDouble(a -> 0.3 * grid.cells(a)).toArray());
      PressureSystem integers =
          new Layout("square", square, 0, c -> 1).system(lab, flags).withPeriodic(axes(periodic));
      DenseSolve plain = new DenseSolve(square, periodic, flags.toDoubles(), null);
      Solvers.integerLayouts()
          .forEach(
              solver -> compare(lab, square, integers, solver.withTolerance(1e-13), plain, 1e-8));
    }
  }

  @Property(tries = 60, seed = "2")
  @net.jqwik.api.Tag("native")
  void theDirectSolverMatchesADenseSolveWithAnySidesInOnePass(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      Random random = lab.random;
      int dims = 2 + random.nextInt(2);
      Grid grid =
          Grid.of(random.ints(dims, 1, dims == 2 ? 19 : 8).toArray())
              .withSize(random.doubles(dims, 2, 9).toArray());
      boolean[] periodic = {random.nextBoolean(), random.nextBoolean(), random.nextBoolean()};
      FieldArray flags =
          Layout.boxFlags(grid, random.ints(6, 0, 4).map(n -> n == 1 ? 0 : n).toArray());
      PressureSystem system = Layout.box(grid, 0).system(lab, flags).withPeriodic(axes(periodic));
      PressureSolver direct = PressureSolver.direct().withTolerance(1e-11);
      compare(
          lab,
          grid,
          system,
          direct,
          new DenseSolve(grid, periodic, flags.toDoubles(), null),
          1e-10);
      var iterations = direct.solve(lab.tf, system, lab.randomField(grid, 1)).iterations();
      Kernels.onEachInstructionSet(
          set -> assertThat(lab.run(iterations).get(0)).isLessThanOrEqualTo(1));
    }
  }

  /** Such rows leave the gaps between them unwritten, but for the copies of their ends. */
  @ParameterizedTest
  @ValueSource(ints = {16, 32})
  void periodicRowsOfWholeVectorsMatchADenseSolve(int width) {
    Grid grid = Grid.of(width, 6);
    Layout layout = new Layout("a post", grid, 0, c -> c[0] == 3 && c[1] == 2 ? 0 : 1);
    FieldArray flags = layout.flags();
    DenseSolve dense =
        new DenseSolve(grid, new boolean[] {true, false, false}, flags.toDoubles(), null);
    try (var lab = Lab.float64(1)) {
      PressureSystem system = layout.system(lab, flags).withPeriodic(Axis.X);
      Solvers.general()
          .forEach(solver -> compare(lab, grid, system, solver.withTolerance(1e-13), dense, 1e-8));
    }
  }

  private static Axis[] axes(boolean[] chosen) {
    return Arrays.stream(Axis.values()).filter(a -> chosen[a.index()]).toArray(Axis[]::new);
  }

  /** The gradient of {@code pressure . g} to the right-hand side is the solution for g. */
  private static <T extends TFloating> void compare(
      Lab<T> lab,
      Grid grid,
      PressureSystem system,
      PressureSolver solver,
      DenseSolve dense,
      double tolerance) {
    Operand<T> rhs = lab.randomField(grid, 2);
    Operand<T> incoming = lab.randomField(grid, 2);
    Operand<T> pressure = solver.solve(lab.tf, system, rhs).pressure();
    Operand<?> gradient = lab.gradients(lab.tf.math.mul(pressure, incoming), List.of(rhs)).get(0);
    Consumer<String> check =
        set -> {
          List<FieldArray> out = lab.run(List.of(rhs, incoming, pressure, gradient));
          IntStream.range(0, 4)
              .forEach(
                  i -> {
                    double[] expected = dense.solve(out.get(i / 2).entry(i % 2).toDoubles());
                    assertClose(
                        out.get(2 + i / 2).entry(i % 2),
                        FieldArray.of(expected, grid.cellShape()),
                        tolerance);
                  });
        };
    if (solver.type() == PressureSolver.Type.CUDA || solver.type() == PressureSolver.Type.GRAPH) {
      check.accept("any");
    } else {
      Kernels.onEachInstructionSet(check);
    }
  }
}
