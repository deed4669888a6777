package io.solenoid.scene;

import io.solenoid.geometry.Box;
import io.solenoid.geometry.Cylinder;
import io.solenoid.geometry.Mask;
import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Region;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Axis;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.liquid.LiquidSource;
import io.solenoid.physics.Source;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the items of a scene's {@code obstacles}, {@code sources} and {@code liquid}.
 *
 * @param moving a point that is read at time 0, because it varies
 */
record RegionReader(int dims, SceneFiles files, Numbers numbers, @Nullable Entry moving) {
  private static final List<String> SHAPES =
      List.of("sphere", "box", "cylinder", "mask", "distance", "mesh", "union", "difference");

  RegionReader(int dims, SceneFiles files, Numbers numbers) {
    this(dims, files, numbers, null);
  }

  Obstacle obstacle(Entry item) {
    Optional<Entry> centre =
        Stream.of("sphere", "cylinder")
            .flatMap(shape -> item.find(shape).flatMap(keys -> keys.find("center")).stream())
            .filter(given -> given.items.stream().anyMatch(part -> part.expression().inTime()))
            .findFirst();
    if (centre.isPresent() && item.find("path").isPresent()) {
      throw item.error("has both a path and a center that varies. Keep one.");
    }
    // A centre that varies is a shape in its first place, and a path from there.
    RegionReader placed = new RegionReader(dims, files, numbers, centre.orElse(null));
    Value path =
        centre
            .map(
                given ->
                    numbers.vector(
                        given,
                        dims,
                        at ->
                            at.inTime()
                                ? Expression.call(Operation.SUBTRACT, at, at.atStart())
                                : new Expression.Literal(0)))
            .or(() -> item.find("path").map(this::vector))
            .orElse(Value.ZERO);
    return Obstacle.of(
            placed.region(item, "velocity", "acceleration", "spin", "path", "angle", "axis"))
        .withAcceleration(item.find("acceleration").map(this::vector).orElse(Value.ZERO))
        .withVelocity(velocity(item))
        .withSpin(item.find("spin").map(this::spin).orElse(Value.ZERO))
        .withPath(path)
        .withAngle(
            item.find("axis").map(axis -> axis.oneOf(Axis.class)).orElse(Axis.Z),
            item.find("angle").map(numbers::number).orElse(Value.ZERO));
  }

  Value velocity(Entry item) {
    return item.find("velocity").map(this::vector).orElse(Value.ZERO);
  }

  LiquidSource liquidSource(Entry item) {
    String example = dims == 2 ? "[0, -1]" : "[0, -1, 0]";
    Region region = region(item, "set");
    Entry set = item.require("set", "{velocity: " + example + "}").allow("velocity");
    return LiquidSource.of(region, vector(set.require("velocity", example)));
  }

  private Value spin(Entry entry) {
    // Any scene may write "spin: 0" for none.
    if (entry.kind == Entry.Kind.TEXT
        && entry.expression() instanceof Expression.Literal literal
        && literal.value() == 0) {
      return Value.ZERO;
    }
    return dims == 2 ? numbers.number(entry) : vector(entry);
  }

  Source source(Entry item) {
    Source source = Source.in(region(item, "set", "add", "from", "until"));
    if (item.find("from").isPresent() || item.find("until").isPresent()) {
      source =
          source.during(
              item.find("from").map(numbers::number).orElse(Value.of(-Double.MAX_VALUE)),
              item.find("until").map(numbers::number).orElse(Value.of(Double.MAX_VALUE)));
    }
    if (item.find("set").isEmpty() && item.find("add").isEmpty()) {
      throw item.error("a source needs set or add. Add, say, set: {density: 1}");
    }
    for (String action : List.of("set", "add")) {
      boolean sets = action.equals("set");
      Map<String, Entry> changes =
          item.find(action)
              .map(fields -> fields.allow("density", "temperature", "velocity").keys)
              .orElse(Map.of());
      for (Scalar scalar : Scalar.values()) {
        Entry value = changes.get(scalar.toString());
        if (value != null) {
          source =
              sets
                  ? source.set(scalar, numbers.number(value))
                  : source.add(scalar, numbers.number(value));
        }
      }
      Entry velocity = changes.get("velocity");
      if (velocity != null) {
        source = sets ? source.setVelocity(vector(velocity)) : source.addVelocity(vector(velocity));
      }
    }
    return source;
  }

  Region region(Entry item, String... otherKeys) {
    item.allow(Stream.concat(SHAPES.stream(), Stream.of(otherKeys)).toArray(String[]::new));
    List<String> given = SHAPES.stream().filter(item.keys::containsKey).toList();
    if (given.size() != 1) {
      throw item.error(
          "needs exactly one of " + String.join(", ", SHAPES) + ". Start each item with '- '.");
    }
    Entry shape = item.require(given.get(0), "");
    return switch (given.get(0)) {
      case "sphere" ->
          Sphere.at(point(shape.allow("center", "radius"), "center")).radius(radius(shape));
      case "box" -> Box.between(point(shape.allow("min", "max"), "min"), point(shape, "max"));
      case "cylinder" ->
          Cylinder.at(point(shape.allow("center", "radius", "axis"), "center"))
              .radius(radius(shape))
              .axis(shape.find("axis").map(axis -> axis.oneOf(Axis.class)).orElse(Axis.Z));
      case "union" -> combined(shape, Region::union);
      case "difference" -> combined(shape, Region::difference);
      case "distance" -> files.distances(shape);
      case "mesh" -> files.mesh(shape);
      default -> Mask.of(files.mask(shape));
    };
  }

  private Region combined(Entry list, BinaryOperator<Region> join) {
    return list.list().stream()
        .map(part -> part.blame(() -> region(part)))
        .reduce(join)
        .orElseThrow(() -> list.error("needs a list of shapes."));
  }

  private Value point(Entry shape, String key) {
    return vector(shape.require(key, dims == 2 ? "[1, 1]" : "[1, 1, 1]"));
  }

  private Value radius(Entry shape) {
    return numbers.positive(shape.require("radius", "0.5"));
  }

  private Value vector(Entry entry) {
    return entry.equals(moving)
        ? numbers.vector(entry, dims, Expression::atStart)
        : numbers.vector(entry, dims);
  }
}
