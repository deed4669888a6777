package io.solenoid.scene;

import io.solenoid.geometry.Airfoil;
import io.solenoid.geometry.Box;
import io.solenoid.geometry.Cylinder;
import io.solenoid.geometry.Polygon;
import io.solenoid.geometry.Region;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Axis;
import io.solenoid.grid.Value;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the shape of an obstacle, a source, a patch or a body of liquid.
 *
 * @param moving a point that is read at time 0, because it varies
 */
record RegionReader(int dims, SceneFiles files, Numbers numbers, @Nullable Entry moving) {
  static final List<String> SHAPES =
      List.of(
          "sphere",
          "box",
          "cylinder",
          "airfoil",
          "polygon",
          "mask",
          "distance",
          "mesh",
          "union",
          "difference");

  RegionReader(FieldReader fields) {
    this(fields.files().dims(), fields.files(), fields.numbers(), null);
  }

  Value velocity(Entry item) {
    return item.find("velocity").map(this::vector).orElse(Value.ZERO);
  }

  Region region(Entry item, String... otherKeys) {
    item.allow(
        Stream.concat(SHAPES.stream(), Stream.of(otherKeys)).distinct().toArray(String[]::new));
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
      case "airfoil" ->
          shape.blame(() -> airfoil(shape.allow("naca", "file", "chord", "center", "pivot")));
      case "union" -> combined(shape, Region::union);
      case "difference" -> combined(shape, Region::difference);
      case "polygon" -> polygon(shape);
      case "distance" -> new ShapeFiles(files).distances(shape);
      case "mesh" -> new ShapeFiles(files).mesh(shape);
      default -> new ShapeFiles(files).mask(shape);
    };
  }

  private Region polygon(Entry shape) {
    Entry points =
        shape.kind == Entry.Kind.KEYS
            ? shape.allow("points", "file").find("points").orElse(shape)
            : shape;
    boolean varies =
        points.kind == Entry.Kind.LIST
            && points.items.stream()
                .flatMap(point -> point.items.stream())
                .anyMatch(part -> part.kind == Entry.Kind.TEXT && part.expression().inTime());
    return varies
        ? shape.blame(
            () ->
                Polygon.through(
                    points.items.stream().map(point -> numbers.vector(point, 2)).toList()))
        : new ShapeFiles(files).polygon(shape);
  }

  private Region airfoil(Entry shape) {
    if (shape.find("naca").isPresent() == shape.find("file").isPresent()) {
      throw shape.error("needs exactly one of naca and file. Add, say, naca: 0012");
    }
    return shape
        .find("file")
        .map(new ShapeFiles(files)::airfoil)
        .orElseGet(() -> naca(shape.require("naca", "").text()))
        .chord(numbers.positive(shape.require("chord", "1")))
        .pivot(shape.find("pivot").map(Entry::number).orElse(0.5))
        .at(point(shape, "center"));
  }

  /** YAML and JSON may have dropped the zeros in front of a number. */
  private static Airfoil naca(String code) {
    String digits = code.replaceFirst("(?i)^naca[ -]?", "");
    return Airfoil.naca(
        digits.matches("\\d{1,3}") ? "0".repeat(4 - digits.length()) + digits : digits);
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
