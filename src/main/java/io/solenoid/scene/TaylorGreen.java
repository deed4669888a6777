package io.solenoid.scene;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;

/** The one initial flow that a scene can name without a file. */
final class TaylorGreen {
  private TaylorGreen() {}

  /** One period of the Taylor-Green vortex along x and along y, with this largest u. */
  static Map<String, FieldArray> velocity(Grid grid, double speed) {
    Map<String, FieldArray> fields = new LinkedHashMap<>();
    for (int axis = 0; axis < 2; axis++) {
      long[] shape = grid.faceShape(axis);
      int width = (int) shape[grid.dims() - 1];
      int height = (int) shape[grid.dims() - 2];
      double[] values = new double[(int) Arrays.stream(shape).reduce(1, Math::multiplyExact)];
      for (int i = 0; i < values.length; i++) {
        double x = 2 * Math.PI * (i % width + 0.5 * axis) / grid.cells(0);
        double y = 2 * Math.PI * (i / width % height + 0.5 * (1 - axis)) / grid.cells(1);
        values[i] =
            speed
                * (axis == 0
                    ? Math.sin(x) * Math.cos(y)
                    : -Math.cos(x) * Math.sin(y) * grid.size(1) / grid.size(0));
      }
      fields.put(Velocity.name(axis), FieldArray.of(values, shape));
    }
    return fields;
  }
}
