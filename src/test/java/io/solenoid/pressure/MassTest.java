package io.solenoid.pressure;

import static io.solenoid.testing.Fields.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.solenoid.grid.Axis;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.pressure.PoissonSystem;
import io.solenoid.internal.pressure.Solution;
import io.solenoid.internal.tf.Expr;
import io.solenoid.testing.Kernels;
import io.solenoid.testing.Lab;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.tensorflow.Operand;
import org.tensorflow.exceptions.TFInvalidArgumentException;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/** Systems with a field on their diagonal. */
@Tag("native")
class MassTest {
  private static final Grid FLAT = Grid.of(13, 9).withSize(1.3, 1.8);
  private static final Grid DEEP = Grid.of(6, 5, 4).withSize(3, 2, 1);

  static Stream<PressureSolver> solvers() {
    return Stream.of(PressureSolver.auto(), PressureSolver.iccg(), PressureSolver.graph());
  }

  static Stream<Arguments> systems() {
    return Stream.of(
            Arguments.of(Layout.box(FLAT, 0), false),
            Arguments.of(Layout.box(DEEP, 2), true),
            Arguments.of(new Layout("a corner", FLAT, 2, c -> c[0] > 3 && c[1] > 2 ? 1 : 2), false),
            Arguments.of(
                new Layout(
                    "a sealed cell among others",
                    FLAT,
                    0,
                    c -> Math.abs(c[0] - 6) + Math.abs(c[1] - 4) == 1 ? 0 : 1),
                true))
        .flatMap(each -> solvers().map(s -> Arguments.of(each.get()[0], each.get()[1], s)));
  }

  /**
   * The error is at most the largest scaled residual. That is below the tolerance times the root of
   * the number of cells, 11; or near epsilon times the diagonal over the mass, which is below 20.
   */
  @ParameterizedTest
  @MethodSource("systems")
  void jumpsOfTheMassMatchADenseSolve(Layout layout, boolean periodic, PressureSolver solver) {
    try (var lab = Lab.float64(1)) {
      compare(lab, layout, periodic, solver.withTolerance(1e-12), 1e4, 1e-8);
    }
    try (var lab = Lab.float32(2)) {
      compare(lab, layout, periodic, solver.withTolerance(1e-6), 3, 1e-4);
    }
  }

  private static <T extends TFloating> void compare(
      Lab<T> lab,
      Layout layout,
      boolean periodic,
      PressureSolver solver,
      double stiffest,
      double bound) {
    Grid grid = layout.grid();
    List<Operand<T>> weights =
        Lists.of(
            grid.dims(),
            a -> {
              long[] shape = Lab.batched(1, grid.faceShape(a));
              double[] values = lab.noise(0, stiffest, shape).toDoubles();
              double area = Math.pow(grid.spacing(a), 2);
              Arrays.setAll(values, i -> area * (lab.random.nextInt(8) == 0 ? 1e-20 : values[i]));
              return lab.input(FieldArray.of(values, shape));
            });
    Operand<T> mass = lab.randomField(grid, 2);
    Operand<T> rhs = lab.tf.math.mul(mass, lab.randomField(grid, 2));
    Operand<T> p = solve(lab, layout, periodic, weights, mass, rhs, solver).pressure().operand();
    double[][] faces =
        weights.stream().map(w -> lab.valueOf(w).toDoubles()).toArray(double[][]::new);
    // The second mass must not find the first one's set-up in the cache.
    for (double heavy : new double[] {1e6, 1e12}) {
      double[] masses = new double[2 * (int) grid.cellCount()];
      Arrays.setAll(masses, i -> lab.random.nextInt(4) == 0 ? heavy : 1);
      lab.set(mass, FieldArray.of(masses, Lab.batched(2, grid.cellShape())));
      FieldArray b = lab.run(rhs);
      for (int entry = 0; entry < 2; entry++) {
        int own = entry;
        double[] expected =
            new DenseSolve(
                    grid,
                    new boolean[] {periodic, periodic, false},
                    layout.flags().toDoubles(),
                    faces,
                    lab.valueOf(mass).entry(own).toDoubles())
                .solve(b.entry(own).toDoubles());
        Kernels.onEachInstructionSet(
            set ->
                assertClose(
                    lab.run(p).entry(own), FieldArray.of(expected, grid.cellShape()), bound));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("systems")
  void gradientsMatchCentralDifferences(Layout layout, boolean periodic, PressureSolver solver) {
    try (var lab = Lab.float64(3)) {
      Grid grid = layout.grid();
      List<Operand<TFloat64>> weights =
          Lists.of(grid.dims(), a -> lab.random(0.01, 0.2, Lab.batched(1, grid.faceShape(a))));
      Operand<TFloat64> mass =
          lab.tf.math.exp(lab.random(0, 14, Lab.batched(periodic ? 1 : 2, grid.cellShape())));
      Operand<TFloat64> rhs = lab.tf.math.mul(mass, lab.randomField(grid, 2));
      Solution solution =
          solve(lab, layout, periodic, weights, mass, rhs, solver.withTolerance(1e-14));
      lab.assertGradientsMatchDifferences(
          List.of(solution.pressure().<TFloat64>operand()),
          lab.inputs().subList(0, grid.dims() + 2));
    }
  }

  /**
   * With b = -mass the solution is 1. The diagonal is up to 4e4 times the mass, so float32 resolves
   * the residual, and with it the error, to 4e4 epsilon.
   */
  @ParameterizedTest
  @MethodSource("solvers")
  void aHeavyDiscInAStiffFluidConvergesInFloat32(PressureSolver solver) {
    try (var lab = Lab.float32(4)) {
      Grid grid = Grid.of(96, 64);
      var weights = Lists.of(2, a -> lab.random(9e3, 1e4, Lab.batched(1, grid.faceShape(a))));
      var mass = lab.field(grid, x -> Math.hypot(x[0] - 30, x[1] - 33) < 11 ? 1e8 : 1);
      Solution solution =
          solve(lab, Layout.box(grid, 0), false, weights, mass, lab.tf.math.neg(mass), solver);
      assertClose(lab.run(solution.pressure().output()), lab.run(lab.field(grid, x -> 1)), 5e-3);
      if (solver.type() == PressureSolver.Type.AUTO) {
        assertThat(lab.run(solution.iterations().output()).get(0)).isLessThan(40);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("solvers")
  void aMassOfZeroFailsTheRun(PressureSolver solver) {
    try (var lab = Lab.float64(5)) {
      var mass = lab.field(FLAT, x -> x[0] < 0.1 ? 0 : 1);
      Solution solution = solve(lab, Layout.box(FLAT, 0), false, List.of(), mass, mass, solver);
      assertThatThrownBy(() -> lab.run(solution.pressure().output()))
          .isInstanceOf(TFInvalidArgumentException.class)
          .hasMessageContaining("negative or not finite");
    }
  }

  @Test
  void theOtherSolversRefuseAMass() {
    try (var lab = Lab.float64(6)) {
      var mass = lab.field(FLAT, x -> 1);
      for (PressureSolver solver :
          List.of(PressureSolver.direct(), PressureSolver.jacobi(5), PressureSolver.cuda())) {
        assertThatThrownBy(
                () -> solve(lab, Layout.box(FLAT, 0), false, List.of(), mass, mass, solver))
            .isInstanceOf(IllegalArgumentException.class)
            .hasMessageContaining("takes no mass");
      }
    }
  }

  private static <T extends TFloating> Solution solve(
      Lab<T> lab,
      Layout layout,
      boolean periodic,
      List<Operand<T>> weights,
      Operand<T> mass,
      Operand<T> rhs,
      PressureSolver solver) {
    PressureSystem system = layout.system(lab);
    system = weights.isEmpty() ? system : system.withWeights(Velocity.of(weights));
    system = periodic ? system.withPeriodic(Axis.X, Axis.Y) : system;
    PoissonSystem equation = system.equation(lab.tf).withMass(Expr.of(lab.tf, mass));
    return equation.solve(solver.settings(), Expr.of(lab.tf, rhs), null);
  }
}
