package io.solenoid.viewer.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import io.solenoid.grid.Grid;
import io.solenoid.internal.file.Json;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A message from a page, checked and bounded. Places are shares of the domain, with a z even in 2D.
 * No name in it is ever used as a path.
 */
@SuppressWarnings("ArrayRecordComponent")
public record Command(Kind kind, String name, double value, double[] from, double[] to) {
  static final int MOST_BYTES = 1024;

  /** Each with the keys that it needs. */
  public enum Kind {
    ACK(""),
    PLAY(""),
    PAUSE(""),
    STEP(""),
    RESET(""),
    SCENE("value"),
    FIELD("name"),
    ARROWS("value"),
    SET("name value"),
    SOLVER("name"),
    PUSH("from to value"),
    ADD("from to value"),
    DRAW("name from to"),
    GRAB("from"),
    DRAG("to"),
    DROP(""),
    ERASE("from"),
    RELEASE("from"),
    PROBE("from");

    private final String keys;

    Kind(String keys) {
      this.keys = keys;
    }
  }

  /** Nothing unless the text is exactly one of the commands. */
  static Optional<Command> parse(String text) {
    return Json.decode(text.getBytes(UTF_8), JsonObject.class).flatMap(Command::of);
  }

  private static Optional<Command> of(JsonObject given) {
    String type = text(given.remove("type"));
    Set<String> keys = given.keySet();
    return Arrays.stream(Kind.values())
        .filter(kind -> kind.name().toLowerCase(Locale.ROOT).equals(type))
        .filter(
            kind -> keys.equals(kind.keys.isEmpty() ? Set.of() : Set.of(kind.keys.split(" ", -1))))
        .findFirst()
        .map(
            kind ->
                new Command(
                    kind,
                    keys.contains("name") ? text(given.get("name")) : "none",
                    keys.contains("value") ? number(given.get("value")) : 0,
                    place(given.get("from")),
                    place(given.get("to"))))
        .filter(Command::isBounded);
  }

  private static String text(@Nullable JsonElement element) {
    return element instanceof JsonPrimitive given && given.isString() ? given.getAsString() : "";
  }

  private static double number(@Nullable JsonElement element) {
    return element instanceof JsonPrimitive given && given.isNumber()
        ? given.getAsDouble()
        : Double.NaN;
  }

  private static double[] place(@Nullable JsonElement element) {
    if (element == null) {
      return new double[3];
    }
    return element instanceof JsonArray list
        ? list.asList().stream().mapToDouble(Command::number).toArray()
        : new double[0];
  }

  private boolean isBounded() {
    return !name.isEmpty()
        && name.length() <= 200
        && Math.abs(value) < 1e30
        && Stream.of(from, to)
            .allMatch(
                place -> place.length == 3 && Arrays.stream(place).allMatch(x -> x >= 0 && x <= 1));
  }

  /** In units of length. */
  public static double[] within(Grid grid, double[] shares) {
    return IntStream.range(0, grid.dims()).mapToDouble(a -> shares[a] * grid.size(a)).toArray();
  }
}
