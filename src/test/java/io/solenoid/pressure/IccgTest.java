package io.solenoid.pressure;

import static io.solenoid.testing.Fields.assertClose;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.testing.Kernels;
import io.solenoid.testing.Lab;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** CG converges with a wrong preconditioner too, so this looks at the preconditioner itself. */
@Tag("native")
class IccgTest {
  private static final int[] N = {21, 6, 5};
  private static final int[] STRIDE = {1, 21, 126};
  private static final int CELLS = 630;

  @Test
  void oneIterationIsTheStepThatThePapersLoopsGive() {
    Grid grid = Grid.of(N);
    try (var lab = Lab.float64(1)) {
      var rhs = lab.randomField(grid, 1);
      double[] r = lab.run(rhs).toDoubles();
      double[] z = precondition(r);
      double rz = IntStream.range(0, CELLS).mapToDouble(c -> r[c] * z[c]).sum();
      double zkz =
          IntStream.range(0, CELLS)
              .mapToDouble(c -> z[c] * (6 * z[c] - around(z, c, -1) - around(z, c, 1)))
              .sum();
      FieldArray expected =
          FieldArray.of(
              IntStream.range(0, CELLS).mapToDouble(c -> -rz / zkz * z[c]).toArray(), 1, 5, 6, 21);
      var solution =
          PressureSolver.iccg()
              .withTolerance(0.9)
              .solve(lab.tf, Layout.box(grid, 2).system(lab), rhs);
      Kernels.onEachInstructionSet(
          set -> assertClose(lab.run(solution.pressure()), expected, 1e-13));
    }
  }

  /** Amevor et al., algorithm 2, in a box of fluid with air all round. */
  private static double[] precondition(double[] r) {
    double[] m = new double[CELLS];
    double[] squares = new double[CELLS];
    double[] q = new double[CELLS];
    double[] mq = new double[CELLS];
    for (int c = 0; c < CELLS; c++) {
      m[c] = 1 / Math.sqrt(6 - around(squares, c, -1));
      squares[c] = m[c] * m[c];
      q[c] = m[c] * (r[c] + around(mq, c, -1));
      mq[c] = m[c] * q[c];
    }
    double[] z = new double[CELLS];
    for (int c = CELLS - 1; c >= 0; c--) {
      z[c] = m[c] * (q[c] + m[c] * around(z, c, 1));
    }
    return z;
  }

  /** The sum over the three earlier, or later, neighbours. */
  private static double around(double[] values, int cell, int step) {
    return IntStream.range(0, 3)
        .filter(a -> cell / STRIDE[a] % N[a] != (step < 0 ? 0 : N[a] - 1))
        .mapToDouble(a -> values[cell + step * STRIDE[a]])
        .sum();
  }
}
