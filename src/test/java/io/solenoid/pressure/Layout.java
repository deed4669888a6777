package io.solenoid.pressure;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Lab;
import java.util.function.IntUnaryOperator;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.tensorflow.types.TUint8;

/** A named arrangement of solid, fluid and air. */
record Layout(String name, Grid grid, int border, ToIntFunction<int[]> kind) {
  static Layout box(Grid grid, int border) {
    return new Layout("box", grid, border, cell -> 1);
  }

  FieldArray flags() {
    return flags(grid, side -> border, kind);
  }

  /** All fluid, with this beyond each side: x-, x+, y-, ... */
  static FieldArray boxFlags(Grid grid, int... borders) {
    return flags(grid, side -> borders[side], cell -> 1);
  }

  private static FieldArray flags(Grid grid, IntUnaryOperator border, ToIntFunction<int[]> kind) {
    Grid extended = Grid.of(IntStream.range(0, grid.dims()).map(a -> grid.cells(a) + 2).toArray());
    return Fields.sample(
        extended,
        -1,
        point -> {
          int[] cell = new int[grid.dims()];
          for (int a = 0; a < cell.length; a++) {
            cell[a] = (int) point[a] - 1;
            if (cell[a] < 0 || cell[a] >= grid.cells(a)) {
              return border.applyAsInt(2 * a + (cell[a] < 0 ? 0 : 1));
            }
          }
          return kind.applyAsInt(cell);
        });
  }

  PressureSystem system(Lab<?> lab) {
    return system(lab, flags());
  }

  PressureSystem system(Lab<?> lab, FieldArray flags) {
    return PressureSystem.of(grid, lab.tf.dtypes.cast(lab.input(flags), TUint8.class));
  }

  @Override
  public String toString() {
    return name + " " + grid;
  }
}
