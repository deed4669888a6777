package io.solenoid.app.live;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import io.solenoid.grid.Grid;
import io.solenoid.internal.file.Json;
import io.solenoid.scene.Scene;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A scene's keys as the page edits them. Each edit gives a new sketch. */
record Sketch(JsonObject keys) {
  private static final int MOST_OBSTACLES = 32;
  private static final Set<String> PLACES = Set.of("center", "min", "max", "hinge");

  Scene scene() {
    return Scene.parse(new String(Json.encode(keys), UTF_8));
  }

  private Sketch edited(Consumer<JsonObject> edit) {
    JsonObject copy = keys.deepCopy();
    edit.accept(copy);
    return new Sketch(copy);
  }

  Sketch with(String key, JsonElement value) {
    return edited(copy -> copy.add(key, value));
  }

  Sketch without(String key) {
    return edited(copy -> copy.remove(key));
  }

  static JsonArray vector(double... values) {
    JsonArray list = new JsonArray();
    Arrays.stream(values).forEach(list::add);
    return list;
  }

  double viscosity() {
    return keys.has("viscosity") ? numberOrZero(keys.get("viscosity")) : 0;
  }

  /** The scalar whose buoyancy the page changes: the temperature, if only that has one. */
  private String buoyant() {
    return keys.get("buoyancy") instanceof JsonObject given
            && given.has("temperature")
            && !given.has("density")
        ? "temperature"
        : "density";
  }

  /** The upward component. */
  double gravity() {
    return keys.get("gravity") instanceof JsonArray list ? numberOrZero(list.get(1)) : -9.81;
  }

  /** The upward component. */
  double buoyancy() {
    return keys.get("buoyancy") instanceof JsonObject given
            && given.get(buoyant()) instanceof JsonArray list
        ? numberOrZero(list.get(1))
        : 0;
  }

  /** A slider starts at 0 where the scene has a formula, and replaces that. */
  private static double numberOrZero(JsonElement value) {
    return value instanceof JsonPrimitive given && given.isNumber() ? value.getAsDouble() : 0;
  }

  Sketch withGravity(int dims, double upward) {
    return edited(copy -> setUpward(copy, "gravity", dims, upward));
  }

  Sketch withBuoyancy(int dims, double upward) {
    return edited(copy -> setUpward(section(copy, "buoyancy"), buoyant(), dims, upward));
  }

  private static void setUpward(JsonObject section, String key, int dims, double upward) {
    JsonArray vector = section.get(key) instanceof JsonArray list ? list : vector(new double[dims]);
    vector.set(1, new JsonPrimitive(upward));
    section.add(key, vector);
  }

  Sketch withSolver(String type) {
    return edited(copy -> section(copy, "solver").addProperty("type", type));
  }

  private static JsonObject section(JsonObject parent, String key) {
    if (!(parent.get(key) instanceof JsonObject)) {
      parent.add(key, new JsonObject());
    }
    return parent.getAsJsonObject(key);
  }

  private static JsonArray obstacles(JsonObject keys) {
    if (!(keys.get("obstacles") instanceof JsonArray)) {
      keys.add("obstacles", new JsonArray());
    }
    return keys.getAsJsonArray("obstacles");
  }

  /**
   * A sphere round the first place and through the second, or the box between them. In 3D a box is
   * as deep as it is narrow.
   */
  Sketch withObstacle(Grid grid, boolean round, double[] from, double[] to) {
    double least = IntStream.range(0, grid.dims()).mapToDouble(grid::spacing).max().orElseThrow();
    double[] spans =
        IntStream.range(0, grid.dims()).mapToDouble(a -> Math.abs(to[a] - from[a])).toArray();
    JsonObject shape = new JsonObject();
    if (round) {
      shape.add("center", vector(from));
      shape.addProperty(
          "radius",
          Math.max(2 * least, Math.sqrt(Arrays.stream(spans).map(span -> span * span).sum())));
    } else {
      double narrow = Math.max(2 * least, Arrays.stream(spans).sorted().toArray()[grid.dims() - 2]);
      for (int side : new int[] {-1, 1}) {
        shape.add(
            side < 0 ? "min" : "max",
            vector(
                IntStream.range(0, grid.dims())
                    .mapToDouble(a -> (from[a] + to[a] + side * Math.max(spans[a], narrow)) / 2)
                    .toArray()));
      }
    }
    return edited(
        copy -> {
          if (obstacles(copy).size() >= MOST_OBSTACLES) {
            throw new IllegalArgumentException(
                "The page draws up to " + MOST_OBSTACLES + " obstacles. Erase one first.");
          }
          JsonObject obstacle = new JsonObject();
          obstacle.add(round ? "sphere" : "box", shape);
          obstacles(copy).add(obstacle);
        });
  }

  Sketch withoutObstacle(int index) {
    return edited(copy -> obstacles(copy).remove(index));
  }

  /** With this obstacle free. Smoke that has no gravity gets this one. */
  Sketch withFreeObstacle(int index, double massRatio, Optional<JsonArray> gravity) {
    JsonObject free = new JsonObject();
    free.addProperty("mass_ratio", massRatio);
    return edited(
        copy -> {
          obstacles(copy).get(index).getAsJsonObject().add("free", free);
          gravity
              .filter(unused -> !copy.has("gravity"))
              .ifPresent(given -> copy.add("gravity", given));
        });
  }

  /** The keys of each free body, in the order of a state's rows. */
  List<JsonElement> freeBodies() {
    return obstacles(keys.deepCopy()).asList().stream()
        .filter(each -> each.getAsJsonObject().has("free"))
        .toList();
  }

  JsonObject obstacle(int index) {
    return obstacles(keys).get(index).getAsJsonObject();
  }

  /** Gives a coordinate of an obstacle's shape its new value. */
  @FunctionalInterface
  interface Coordinate {
    JsonElement change(String path, int axis, double value);
  }

  Sketch withPlaces(int index, Coordinate coordinate) {
    return edited(copy -> replace(obstacles(copy).get(index), "obstacles." + index, coordinate));
  }

  private static void replace(JsonElement element, String path, Coordinate coordinate) {
    if (element instanceof JsonObject section) {
      if (Stream.of("mask", "distance", "mesh", "polygon").anyMatch(section::has)) {
        throw new IllegalArgumentException(
            "A polygon or an obstacle from a file cannot be moved here. Place it in the scene.");
      }
      section.asMap().forEach((key, value) -> replace(value, path + "." + key, coordinate));
    } else if (element instanceof JsonArray list) {
      for (int i = 0; i < list.size(); i++) {
        if (PLACES.contains(path.substring(path.lastIndexOf('.') + 1))) {
          if (!list.get(i).getAsJsonPrimitive().isNumber()) {
            throw new IllegalArgumentException(
                "An obstacle whose place is a formula cannot be moved here. Change it in the"
                    + " scene.");
          }
          list.set(i, coordinate.change(path + "." + i, i, list.get(i).getAsDouble()));
        } else {
          replace(list.get(i), path + "." + i, coordinate);
        }
      }
    }
  }
}
