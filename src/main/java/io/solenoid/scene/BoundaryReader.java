package io.solenoid.scene;

import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Side;
import io.solenoid.grid.Value;
import io.solenoid.internal.grid.Lattice;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Reads a scene's {@code boundaries}. */
final class BoundaryReader {
  private BoundaryReader() {}

  /** A single side, such as {@code x-}, wins over its axis. A bare name sets all sides. */
  static Boundaries read(Entry section, Grid grid, Numbers numbers) {
    if (section.kind == Entry.Kind.TEXT) {
      return Boundaries.all(boundary(section, grid.dims(), numbers));
    }
    List<Side> sides = Lattice.sidesOf(grid);
    section.allow(
        sides.stream()
            .flatMap(side -> Stream.of(axisOf(side), side.toString()))
            .distinct()
            .toArray(String[]::new));
    Boundaries boundaries = Boundaries.closed();
    for (Side side : sides) {
      Optional<Entry> entry = section.find(side.toString()).or(() -> section.find(axisOf(side)));
      if (entry.isPresent()) {
        boundaries = boundaries.with(side, boundary(entry.get(), grid.dims(), numbers));
      }
    }
    return boundaries;
  }

  private static String axisOf(Side side) {
    return side.toString().substring(0, 1);
  }

  private static Boundary boundary(Entry entry, int dims, Numbers numbers) {
    Entry name = entry.kind == Entry.Kind.KEYS ? entry.require("type", "wall") : entry;
    Boundary.Type type = name.oneOf(Boundary.Type.class);
    if (entry.kind == Entry.Kind.KEYS) {
      entry.allow(keysOf(type));
    }
    Optional<Value> velocity = entry.find("velocity").map(given -> numbers.vector(given, dims));
    Boundary boundary =
        switch (type) {
          case WALL -> Boundary.wall(velocity.orElse(Value.ZERO));
          case SLIP -> Boundary.slip();
          case OPEN -> Boundary.open();
          case PERIODIC -> Boundary.periodic();
          case INFLOW ->
              Boundary.inflow(
                  velocity.orElseThrow(
                      () ->
                          entry.error(
                              "an inflow needs a velocity: {type: inflow, velocity: [...]}.")));
        };
    if (entry
        .find("profile")
        .map(p -> p.oneOf(List.of("uniform", "parabolic")).equals("parabolic"))
        .orElse(false)) {
      boundary = boundary.parabolic();
    }
    for (Scalar scalar : Scalar.values()) {
      Optional<Entry> value = entry.find(scalar.toString());
      if (value.isPresent()) {
        boundary = boundary.with(scalar, numbers.number(value.get()));
      }
    }
    return boundary;
  }

  private static String[] keysOf(Boundary.Type type) {
    return switch (type) {
      case WALL -> new String[] {"type", "velocity", "temperature", "density"};
      case SLIP -> new String[] {"type", "temperature", "density"};
      case INFLOW -> new String[] {"type", "velocity", "profile", "temperature", "density"};
      case OPEN, PERIODIC -> new String[] {"type"};
    };
  }
}
