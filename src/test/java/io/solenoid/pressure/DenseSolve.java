package io.solenoid.pressure;

import io.solenoid.grid.Grid;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;

/**
 * The pressure system as a dense matrix, written cell by cell from its definition. The
 * pseudo-inverse removes the means of sealed regions without ever looking for a region.
 */
final class DenseSolve {
  private final Grid grid;
  private final int[] n;
  private final boolean[] periodic;
  private final double[] flags;
  private final RealMatrix inverse;

  /** The weights are by axis, or null for 1. */
  DenseSolve(Grid grid, boolean[] periodic, double[] flags, double[][] weights) {
    this(grid, periodic, flags, weights, null);
  }

  /** The mass is by cell, or null for none. With one the matrix is regular in the fluid. */
  DenseSolve(Grid grid, boolean[] periodic, double[] flags, double[][] weights, double[] mass) {
    this.grid = grid;
    this.periodic = periodic;
    this.flags = flags;
    n = new int[] {grid.cells(0), grid.cells(1), grid.dims() == 3 ? grid.cells(2) : 1};
    int count = (int) grid.cellCount();
    RealMatrix matrix = new Array2DRowRealMatrix(count, count);
    for (int row = 0; row < count; row++) {
      int[] cell = {row % n[0], row / n[0] % n[1], row / n[0] / n[1]};
      for (int side = 0; side < 2 * grid.dims() && flag(cell) == 1; side++) {
        int axis = side / 2;
        int[] other = moved(cell, axis, side % 2 == 0 ? -1 : 1);
        int[] face = moved(cell, axis, side % 2);
        double weight = weights == null ? 1 : weights[axis][index(face, axis)];
        weight *= flag(other) == 0 ? 0 : Math.pow(grid.spacing(axis), -2);
        // Beyond an outlet the pressure is minus this cell's, so that it is 0 on the face.
        matrix.addToEntry(row, row, flag(other) == 3 ? -2 * weight : -weight);
        if (flag(other) == 1) {
          matrix.addToEntry(row, index(other, -1), weight);
        }
      }
      if (mass != null) {
        matrix.addToEntry(row, row, flag(cell) == 1 ? -mass[row] : Double.POSITIVE_INFINITY);
      }
    }
    inverse =
        (mass == null
                ? new SingularValueDecomposition(matrix).getSolver()
                : new LUDecomposition(matrix).getSolver())
            .getInverse();
  }

  double[] solve(double[] rhs) {
    return inverse.operate(new ArrayRealVector(rhs)).toArray();
  }

  private int[] moved(int[] cell, int axis, int step) {
    int[] next = cell.clone();
    next[axis] = periodic[axis] ? Math.floorMod(cell[axis] + step, n[axis]) : cell[axis] + step;
    return next;
  }

  private int index(int[] at, int stagger) {
    return (at[2] * (n[1] + (stagger == 1 ? 1 : 0)) + at[1]) * (n[0] + (stagger == 0 ? 1 : 0))
        + at[0];
  }

  private double flag(int[] at) {
    int z = grid.dims() == 3 ? at[2] + 1 : 0;
    return flags[(z * (n[1] + 2) + at[1] + 1) * (n[0] + 2) + at[0] + 1];
  }
}
