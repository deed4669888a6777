package io.solenoid.pressure;

import static io.solenoid.testing.Fields.assertAllClose;
import static io.solenoid.testing.Fields.assertClose;
import static io.solenoid.testing.Fields.peak;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.solenoid.grid.Axis;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.pressure.PoissonSystem;
import io.solenoid.internal.tf.Expr;
import io.solenoid.testing.Lab;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;
import org.tensorflow.Operand;
import org.tensorflow.exceptions.TFInvalidArgumentException;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/** The rules that every converging solver follows. */
@Tag("native")
@ParameterizedClass
@Tag("cuda")
@MethodSource("io.solenoid.testing.Solvers#general")
class SolverRulesTest {
  private static final Grid GRID = Grid.of(23, 14);
  private static final Layout ROOMS = new Layout("rooms", GRID, 0, c -> c[0] == 9 ? 0 : 1);

  private final PressureSolver solver;
  private final Lab<TFloat64> lab = Lab.float64(1);
  private final Lab<TFloat32> single = Lab.float32(1);

  SolverRulesTest(PressureSolver solver) {
    this.solver = solver;
  }

  @AfterEach
  void close() {
    lab.close();
    single.close();
  }

  /** Noise times a factor for each entry. */
  private static FieldArray scaled(Lab<?> in, double... factors) {
    double[] values = in.noise(-1, 1, Lab.batched(factors.length, GRID.cellShape())).toDoubles();
    Arrays.setAll(values, i -> values[i] * factors[i / (int) GRID.cellCount()]);
    return FieldArray.of(values, Lab.batched(factors.length, GRID.cellShape()));
  }

  @Test
  void eachEntryMeetsTheToleranceWhateverItsScale() {
    var solution =
        solver.solve(single.tf, ROOMS.system(single), single.input(scaled(single, 1e-30, 1, 1e30)));
    assertThat(Arrays.stream(single.run(solution.residual()).toDoubles()))
        .allMatch(r -> r > 0 && r < 2e-5);
  }

  @Test
  void theReportedResidualIsThatOfThePressure() {
    Operand<TFloat64> rhs = lab.randomField(GRID, 1);
    var solution = solver.withTolerance(1e-3).solve(lab.tf, Layout.box(GRID, 2).system(lab), rhs);
    Expr p = Expr.of(lab.tf, solution.pressure());
    Expr b = Expr.of(lab.tf, rhs);
    Expr left =
        b.minus(Expr.sum(Lists.of(2, a -> p.zeroExtended(a, false).difference(a).difference(a))));
    Expr ratio =
        left.squared().reduce("Sum", 2).over(b.squared().reduce("Sum", 2)).sqrt().reshape(1);
    assertClose(lab.run(solution.residual()), lab.run(ratio.output()), 1e-12);
    assertThat(lab.run(solution.residual()).get(0)).isBetween(1e-6, 1e-3);
  }

  @Test
  void aZeroOrUniformRightHandSideTakesNoIteration() {
    for (double level : new double[] {0, 0.3}) {
      var solution =
          solver.solve(
              lab.tf, ROOMS.system(lab), lab.field(GRID, at -> level), lab.randomField(GRID, 1));
      assertThat(lab.run(solution.iterations()).get(0)).isZero();
      assertThat(peak(lab.run(solution.pressure()))).isZero();
    }
  }

  @Test
  void aRightHandSideThatIsUniformButForItsLastBitsIsSolved() {
    for (Layout layout : List.of(Layout.box(GRID, 0), ROOMS)) {
      for (float shift : new float[] {0, 1}) {
        solvesTheLastBits(lab, layout, shift, Math.ulp(1.0), 1e-280);
        solvesTheLastBits(single, layout, shift, Math.ulp(1f), 1e-25);
      }
    }
  }

  /**
   * A level changes no solution, so the last bits alone must give the same. Each of the two solves
   * is off by at most the tolerance times the condition number, which is 430.
   */
  private <T extends TFloating> void solvesTheLastBits(
      Lab<T> in, Layout layout, float shift, double epsilon, double tiny) {
    long[] shape = Lab.batched(3, GRID.cellShape());
    int cells = (int) GRID.cellCount();
    double[] scales = {1, 1, Math.scalb(1.0, Math.getExponent(tiny))};
    // One entry differs from its level in a single cell, and the others everywhere.
    double[] bits = new double[3 * cells];
    Arrays.setAll(bits, i -> i >= cells ? in.random.nextInt(3) : i == 30 ? 1 : 0);
    double level = 1 + Math.rint(0.3 / epsilon) * epsilon;
    double[] values = new double[bits.length];
    Arrays.setAll(values, i -> (level + bits[i] * epsilon) * scales[i / cells]);
    PoissonSystem plain = layout.system(in).equation(in.tf);
    PoissonSystem system = new PoissonSystem(plain.cells(), plain.flags(), List.of(), shift);
    // Where it can, auto takes the direct solver.
    PressureSolver chosen =
        solver.type() == PressureSolver.Type.MULTIGRID && shift == 0 && !layout.equals(ROOMS)
            ? PressureSolver.auto()
            : solver;
    List<FieldArray> out =
        in.run(
            Stream.of(bits, values)
                .map(b -> Expr.of(in.tf, in.input(FieldArray.of(b, shape))))
                .map(b -> system.solve(chosen.settings(), b, null).pressure().output())
                .toList());
    double[] actual = out.get(1).toDoubles();
    Arrays.setAll(actual, i -> actual[i] / epsilon / scales[i / cells]);
    for (int entry = 0; entry < 3; entry++) {
      assertClose(FieldArray.of(actual, shape).entry(entry), out.get(0).entry(entry), 1e-2);
    }
  }

  @Test
  void aWarmStartChangesTheCostButNotTheAnswerOrTheGradient() {
    PressureSolver tight = solver.withTolerance(1e-11);
    PressureSystem system = ROOMS.system(lab);
    Operand<TFloat64> rhs = lab.randomField(GRID, 1);
    var cold = tight.solve(lab.tf, system, rhs);
    Operand<TFloat64> guess = lab.randomField(GRID, 1);
    var warm = tight.solve(lab.tf, system, rhs, guess);
    var expected =
        lab.run(
            List.of(
                cold.pressure(),
                lab.gradients(lab.probe(List.of(cold.pressure()), 1), List.of(rhs)).get(0)));
    var actual =
        List.of(
            warm.pressure(),
            lab.gradients(lab.probe(List.of(warm.pressure()), 1), List.of(rhs)).get(0));
    double[] near = Arrays.stream(expected.get(0).toDoubles()).map(p -> 1.0001 * p + 7).toArray();
    for (FieldArray start :
        List.of(scaled(lab, Double.NaN), scaled(lab, 1e200), FieldArray.of(near, 1, 14, 23))) {
      lab.set(guess, start);
      assertAllClose(lab.run(actual), expected, 1e-9, start);
    }
    assertThat(lab.run(warm.iterations()).get(0)).isLessThan(lab.run(cold.iterations()).get(0));
  }

  @Test
  void aToleranceBelowRoundingEndsAtTheFloor() {
    var solution =
        solver
            .withTolerance(1e-14)
            .solve(single.tf, ROOMS.system(single), single.randomField(GRID, 1));
    assertThat(single.run(solution.residual()).get(0)).isBetween(1e-9, 1e-5);
  }

  @Test
  void runningOutOfIterationsNamesTheEntryTheResidualAndTheMend() {
    var solution =
        solver.withMaxIterations(2).solve(lab.tf, ROOMS.system(lab), lab.input(scaled(lab, 0, 1)));
    assertThatThrownBy(() -> lab.run(solution.pressure()))
        .isInstanceOf(TFInvalidArgumentException.class)
        .hasMessageFindingMatch(
            "batch entry 1: the residual is 0\\.\\d+ after 2 iterations. Allow more");
  }

  @Test
  void nanFailsTheRunAndTheNextRunWorks() {
    Operand<TFloat64> rhs = lab.input(scaled(lab, 1, 1, Double.NaN));
    var solution = solver.solve(lab.tf, ROOMS.system(lab), rhs);
    assertThatThrownBy(() -> lab.run(solution.pressure()))
        .hasMessageContaining("batch entry 2: the residual is NaN");
    lab.set(rhs, scaled(lab, 1, 1, 1));
    assertThat(peak(lab.run(solution.residual()))).isLessThan(1e-5);
  }

  @Test
  void aNegativeWeightFailsTheRun() {
    PressureSystem system = ROOMS.system(lab).withWeights(lab.randomVelocity(GRID, 1, 1));
    var solution = solver.withMaxIterations(50).solve(lab.tf, system, lab.randomField(GRID, 1));
    assertThatThrownBy(() -> lab.run(solution.pressure()))
        .hasMessageContaining("a weight is negative");
  }

  @Test
  void gradientsToTheRightHandSideAndTheWeightsMatchDifferences() {
    Grid grid = Grid.of(6, 5, 4).withSize(3, 4, 5);
    Layout pool =
        new Layout("pool", grid, 0, c -> c[1] == 4 && c[0] < 3 ? 2 : c[0] == 3 && c[2] < 3 ? 0 : 1);
    Operand<TFloat64> rhs = lab.randomField(grid, 2);
    List<Operand<TFloat64>> weights =
        Lists.of(3, a -> lab.random(0.5, 2, Lab.batched(a == 0 ? 2 : 1, grid.faceShape(a))));
    PressureSystem system = pool.system(lab).withPeriodic(Axis.X).withWeights(Velocity.of(weights));
    var pressure = solver.withTolerance(1e-15).solve(lab.tf, system, rhs).pressure();
    lab.assertGradientsMatchDifferences(List.of(pressure), Lists.join(List.of(rhs), weights));
  }
}
