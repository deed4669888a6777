package io.solenoid.internal.step;

import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import java.util.List;
import org.tensorflow.ndarray.Shape;

/**
 * One entry of a state's {@link Schema}.
 *
 * @param shape without the batch axis; the number of particles is unknown
 * @param prognostic whether the next step's result depends on it
 */
public record Field(String name, Kind kind, Shape shape, boolean prognostic) {
  public static final String PRESSURE = "pressure";

  /** In the order in which a state lists them. */
  public enum Kind {
    /** A component on the faces. */
    VELOCITY,
    /** A quantity at the cells' centres that the flow carries. */
    SCALAR,
    /** A result at the cells' centres, such as the pressure. */
    DIAGNOSTIC,
    /** Rows with a column for each particle. */
    PARTICLES
  }

  public static List<Field> velocity(Grid grid, boolean prognostic) {
    return Lists.of(
        grid.dims(),
        a -> new Field(Velocity.name(a), Kind.VELOCITY, Shape.of(grid.faceShape(a)), prognostic));
  }

  public static Field scalar(Grid grid, Scalar scalar) {
    return new Field(scalar.toString(), Kind.SCALAR, Shape.of(grid.cellShape()), true);
  }

  public static Field diagnostic(Grid grid, String name) {
    return new Field(name, Kind.DIAGNOSTIC, Shape.of(grid.cellShape()), false);
  }

  public static Field particles(String name, long rows) {
    return new Field(name, Kind.PARTICLES, Shape.of(rows, Shape.UNKNOWN_SIZE), true);
  }
}
