package io.solenoid.internal.grid;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.runtime.Memory;
import java.util.Arrays;
import java.util.function.Function;

/** A staggered velocity's arrays, at the cells' centres. */
public final class Centres {
  private Centres() {}

  /** {@code [cells, dims]}, from one entry's components by their names. */
  public static FieldArray velocity(Grid grid, Function<String, FieldArray> components) {
    int dims = grid.dims();
    double[] rows = zeros(grid.cellCount() * dims);
    visit(grid, components, (cell, axis, value) -> rows[cell * dims + axis] = value);
    return FieldArray.of(rows, grid.cellCount(), dims);
  }

  /** Its length, shaped as a centred field. */
  public static FieldArray speed(Grid grid, Function<String, FieldArray> components) {
    double[] speed = zeros(grid.cellCount());
    visit(grid, components, (cell, axis, value) -> speed[cell] += value * value);
    Arrays.setAll(speed, cell -> Math.sqrt(speed[cell]));
    return FieldArray.of(speed, grid.cellShape());
  }

  @FunctionalInterface
  private interface Visitor {
    void at(int cell, int axis, double value);
  }

  private static void visit(Grid grid, Function<String, FieldArray> components, Visitor visitor) {
    int cells = (int) grid.cellCount();
    int stride = 1;
    for (int axis = 0; axis < grid.dims(); axis++) {
      double[] faces = components.apply(Velocity.name(axis)).toDoubles();
      int span = stride * grid.cells(axis);
      for (int cell = 0; cell < cells; cell++) {
        int face = cell + cell / span * stride;
        visitor.at(cell, axis, (faces[face] + faces[face + stride]) / 2);
      }
      stride = span;
    }
  }

  private static double[] zeros(long count) {
    Memory.requireHeap(Double.BYTES * count);
    return new double[Math.toIntExact(count)];
  }
}
