package io.solenoid.internal.step;

import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import java.util.List;
import java.util.Set;
import org.tensorflow.ndarray.Shape;

/**
 * One entry of a state's {@link Schema}.
 *
 * @param shape without the batch axis; the number of particles is unknown
 * @param prognostic whether the next step's result depends on it
 */
public record Field(String name, Kind kind, Shape shape, boolean prognostic) {
  public static final String PRESSURE = "pressure";
  public static final String FILL = "fill";

  /**
   * The pressure less the part that balances the body forces. Implicit viscosity starts from it.
   */
  public static final String NONHYDROSTATIC = "nonhydrostatic_pressure";

  private static final Set<String> TAKEN =
      Set.of(
          ("u v w pressure velocity time version solid speed vorticity divergence fill particles"
               + " positions velocities present affine step steps seed parameters parameter_names"
               + " type profile patches heat_flux taylor_green acceleration spin path angle axis"
               + " jets free sphere box cylinder airfoil polygon file mask distance mesh union"
               + " difference")
              .split(" ", -1));

  /** In the order in which a state lists them. */
  public enum Kind {
    /** A component on the faces. */
    VELOCITY,
    /** A quantity at the cells' centres that the flow carries. */
    SCALAR,
    /** A result at the cells' centres, such as the pressure. */
    DIAGNOSTIC,
    /** Rows with a column for each particle. */
    PARTICLES,
    /** A row for each free body. */
    BODIES
  }

  public static List<Field> velocity(Grid grid, boolean prognostic) {
    return Lists.of(
        grid.dims(),
        a -> new Field(Velocity.name(a), Kind.VELOCITY, Shape.of(grid.faceShape(a)), prognostic));
  }

  /** Returns the name, unless it could not be a scalar's in frames, datasets and scenes. */
  public static String requireScalarName(String name) {
    if (!name.matches("[a-z][a-z0-9_]{0,63}")) {
      throw new IllegalArgumentException(
          "A scalar's name is up to 64 lowercase letters, digits and underscores, and starts with a"
              + " letter; '"
              + name
              + "' is not. Rename it.");
    }
    if (TAKEN.contains(name) || name.equals(NONHYDROSTATIC) || BodyFields.NAMES.contains(name)) {
      throw new IllegalArgumentException(
          "The name '"
              + name
              + "' has another meaning in frames or scenes. Give the scalar another.");
    }
    return name;
  }

  public static Field scalar(Grid grid, String name) {
    return new Field(name, Kind.SCALAR, Shape.of(grid.cellShape()), true);
  }

  public static Field diagnostic(Grid grid, String name) {
    return new Field(name, Kind.DIAGNOSTIC, Shape.of(grid.cellShape()), false);
  }

  public static Field particles(String name, long rows) {
    return new Field(name, Kind.PARTICLES, Shape.of(rows, Shape.UNKNOWN_SIZE), true);
  }
}
