package io.solenoid.scene;

import io.solenoid.geometry.FreeBody;
import io.solenoid.geometry.Jet;
import io.solenoid.geometry.Obstacle;
import io.solenoid.grid.Axis;
import io.solenoid.grid.Value;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Reads the items of a scene's {@code obstacles}. */
record ObstacleReader(FieldReader fields) {
  Obstacle read(Entry item) {
    Obstacle obstacle = moving(item);
    for (String scalar : fields.scalars()) {
      Optional<Entry> value = item.find(scalar);
      obstacle = value.isPresent() ? obstacle.with(scalar, fields.number(value.get())) : obstacle;
    }
    for (Entry jet : item.find("jets").map(Entry::list).orElse(List.of())) {
      obstacle =
          obstacle.withJet(jet.blame(() -> jet(jet.allow("at", "elevation", "width", "flow"))));
    }
    Optional<Entry> free = item.find("free");
    return free.isPresent() ? obstacle.free(free.get().blame(() -> free(free.get()))) : obstacle;
  }

  private FreeBody free(Entry keys) {
    if (keys.kind != Entry.Kind.KEYS) {
      throw keys.error(
          "expected keys, but found " + keys.describe() + ". Write, say, free: {mass_ratio: 0.5}");
    }
    keys.allow(
        "mass_ratio",
        "spring",
        "damper",
        "torsion_spring",
        "torsion_damper",
        "force",
        "torque",
        "lock",
        "hinge",
        "hinge_axis");
    Function<String, Value> number =
        key -> keys.find(key).map(fields.numbers()::number).orElse(Value.ZERO);
    FreeBody body =
        FreeBody.of(fields.numbers().positive(keys.require("mass_ratio", "0.5")))
            .withSpring(number.apply("spring"), number.apply("damper"))
            .withTorsionSpring(number.apply("torsion_spring"), number.apply("torsion_damper"))
            .withForce(vector(keys, "force"))
            .withTorque(keys.find("torque").map(this::spin).orElse(Value.ZERO));
    List<String> degrees =
        fields.files().dims() == 2
            ? List.of("x", "y", "spin")
            : List.of("x", "y", "z", "spin", "spin_x", "spin_y", "spin_z");
    for (Entry lock : keys.find("lock").map(Entry::list).orElse(List.of())) {
      String degree = lock.oneOf(degrees);
      Axis[] axes =
          degree.equals("spin")
              ? Axis.values()
              : new Axis[] {
                Axis.valueOf(degree.substring(degree.length() - 1).toUpperCase(Locale.ROOT))
              };
      body = degree.startsWith("spin") ? body.lockedAbout(axes) : body.lockedAlong(axes);
    }
    return hinged(body, keys);
  }

  private FreeBody hinged(FreeBody body, Entry keys) {
    Optional<Entry> axis = keys.find("hinge_axis");
    if (keys.find("hinge").isEmpty()) {
      if (axis.isPresent()) {
        throw axis.get().error("needs a point to pass through. Add hinge, or remove this key.");
      }
      return body;
    }
    Value point = vector(keys, "hinge");
    if (axis.isEmpty() || axis.get().kind == Entry.Kind.TEXT) {
      return body.hingedAt(point, axis.map(name -> name.oneOf(Axis.class)).orElse(Axis.Z));
    }
    double[] direction = axis.get().vector(3);
    return axis.get().blame(() -> body.hingedAt(point, direction[0], direction[1], direction[2]));
  }

  private Obstacle moving(Entry item) {
    Numbers numbers = fields.numbers();
    int dims = fields.files().dims();
    Optional<Entry> centre =
        Stream.of("sphere", "cylinder", "airfoil")
            .flatMap(shape -> item.find(shape).flatMap(keys -> keys.find("center")).stream())
            .filter(given -> given.items.stream().anyMatch(part -> part.expression().inTime()))
            .findFirst();
    if (centre.isPresent() && item.find("path").isPresent()) {
      throw item.error("has both a path and a center that varies. Keep one.");
    }
    // A centre that varies is a shape in its first place, and a path from there.
    RegionReader placed = new RegionReader(dims, fields.files(), numbers, centre.orElse(null));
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
            .orElseGet(() -> vector(item, "path"));
    return Obstacle.of(
            placed.region(
                item,
                fields.scalarsAnd(
                    "velocity",
                    "acceleration",
                    "spin",
                    "path",
                    "angle",
                    "axis",
                    "jets",
                    "free",
                    "deform")))
        .withAcceleration(vector(item, "acceleration"))
        .withVelocity(vector(item, "velocity"))
        .withSpin(item.find("spin").map(this::spin).orElse(Value.ZERO))
        .withPath(path)
        .withDeformation(vector(item, "deform"))
        .withAngle(
            item.find("axis").map(axis -> axis.oneOf(Axis.class)).orElse(Axis.Z),
            item.find("angle").map(numbers::number).orElse(Value.ZERO));
  }

  private Value vector(Entry item, String key) {
    return item.find(key)
        .map(entry -> fields.numbers().vector(entry, fields.files().dims()))
        .orElse(Value.ZERO);
  }

  private Value spin(Entry entry) {
    // Any scene may write "spin: 0" for none.
    if (entry.kind == Entry.Kind.TEXT
        && entry.expression() instanceof Expression.Literal literal
        && literal.value() == 0) {
      return Value.ZERO;
    }
    return fields.files().dims() == 2
        ? fields.numbers().number(entry)
        : fields.numbers().vector(entry, 3);
  }

  private Jet jet(Entry item) {
    Numbers numbers = fields.numbers();
    Jet jet =
        Jet.at(numbers.number(item.require("at", "pi/2")))
            .elevation(item.find("elevation").map(numbers::number).orElse(Value.ZERO))
            .flow(numbers.number(item.require("flow", "0.01")));
    return item.find("width").map(numbers::number).map(jet::width).orElse(jet);
  }
}
