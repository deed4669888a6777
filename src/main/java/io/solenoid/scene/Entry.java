package io.solenoid.scene;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import io.solenoid.io.BadInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One value of a scene, which knows where it was written and so can word its own errors. */
final class Entry {
  /** What an entry holds. */
  enum Kind {
    TEXT,
    LIST,
    KEYS
  }

  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?");

  final Kind kind;
  final String path;
  final List<Entry> items = new ArrayList<>();
  final Map<String, Entry> keys = new LinkedHashMap<>();
  private final String place;
  private final String text;
  private @Nullable ExpressionReader expressions;
  private @Nullable Expression parsed;

  /** The place is such as {@code scene.yaml:12}, and the path such as {@code solver.type}. */
  Entry(Kind kind, String place, String path, String text) {
    this.kind = kind;
    this.place = place;
    this.path = path;
    this.text = text.strip();
  }

  /** Keys and names ignore letter case, and take - for _ except in a side such as x-. */
  static String normalise(String name) {
    return name.strip().toLowerCase(Locale.ROOT).replaceAll("-(?=.)", "_");
  }

  static String childPath(String path, Object key) {
    return path.isEmpty() ? key.toString() : path + "." + key;
  }

  BadInputException error(String problem) {
    return error(problem, null);
  }

  BadInputException error(String problem, @Nullable Throwable cause) {
    return new BadInputException(placed(problem), cause);
  }

  /** A message that names the file, the line and the key. */
  String placed(String problem) {
    return place + ": " + (path.isEmpty() ? "" : path + ": ") + problem;
  }

  /** Blames this entry for any argument that the library refuses. */
  <R> R blame(Supplier<R> action) {
    try {
      return action.get();
    } catch (BadInputException alreadyPlaced) {
      throw alreadyPlaced;
    } catch (IllegalArgumentException e) {
      throw error(String.valueOf(e.getMessage()), e);
    }
  }

  /** Returns this, unless it is not a set of keys, or has one that is not known. */
  Entry allow(String... known) {
    if (kind != Kind.KEYS) {
      throw error(
          "expected keys (" + String.join(", ", known) + "), but found " + describe() + ".");
    }
    keys.forEach(
        (key, value) -> {
          if (!Arrays.asList(known).contains(key)) {
            if (value.isEmpty() && key.matches("\\d+(e[-_+]?\\d+)?")) {
              throw error(
                  "the comma before '"
                      + key
                      + "' looks like a decimal comma. Write numbers with a point, as in 1.5.");
            }
            throw value.error("unknown key. " + Spelling.advise(key, List.of(known)));
          }
        });
    return this;
  }

  Optional<Entry> find(String key) {
    return Optional.ofNullable(keys.get(key));
  }

  Entry require(String key, String example) {
    return find(key)
        .orElseThrow(() -> error("'%s' is missing. Add, say, %s: %s".formatted(key, key, example)));
  }

  /** An empty value counts as an empty list. */
  List<Entry> list() {
    if (kind != Kind.LIST && !isEmpty()) {
      throw error("expected a list, but found " + describe() + ". Start each item with '- '.");
    }
    return items;
  }

  boolean isEmpty() {
    return kind == Kind.TEXT && List.of("", "~", "null").contains(text);
  }

  /** Whether it is a word, and no number. */
  boolean namesSomething() {
    return kind == Kind.TEXT && !text.isEmpty() && !isNumber(text);
  }

  String text() {
    if (kind != Kind.TEXT || text.isEmpty()) {
      throw error("expected a name, but found " + describe() + ".");
    }
    return text;
  }

  /** One of these names, as it is spelled here. */
  String oneOf(List<String> names) {
    String given = normalise(text());
    return names.stream()
        .filter(name -> normalise(name).equals(given))
        .findFirst()
        .orElseThrow(
            () -> error("'" + text + "' is not available. " + Spelling.advise(given, names)));
  }

  /** The constant with this name. */
  <E extends Enum<E>> E oneOf(Class<E> type) {
    List<String> names =
        Arrays.stream(type.getEnumConstants())
            .map(constant -> constant.name().toLowerCase(Locale.ROOT).replace('_', '-'))
            .toList();
    return type.getEnumConstants()[names.indexOf(oneOf(names))];
  }

  static boolean isNumber(String text) {
    return NUMBER.matcher(text).matches() && Double.isFinite(Double.parseDouble(text));
  }

  /** Lets this entry, and all within it, be an expression. */
  void readExpressionsWith(ExpressionReader reader) {
    expressions = reader;
    items.forEach(item -> item.readExpressionsWith(reader));
    keys.values().forEach(value -> value.readExpressionsWith(reader));
  }

  /** A number, a range or an expression. */
  Expression expression() {
    if (parsed == null) {
      if (kind == Kind.KEYS) {
        Range.of(this);
        parsed = new Expression.Drawn(this);
      } else if (kind == Kind.TEXT && isNumber(text)) {
        parsed = new Expression.Literal(Double.parseDouble(text));
      } else if (kind == Kind.TEXT && !text.isEmpty() && expressions != null) {
        parsed = expressions.read(this);
      } else {
        throw notANumber();
      }
    }
    return parsed;
  }

  /** The entries within it that have been read as expressions, and are no plain numbers. */
  Map<Entry, Expression> expressionsRead() {
    Map<Entry, Expression> found = new LinkedHashMap<>();
    if (parsed != null && kind == Kind.TEXT && !isNumber(text)) {
      found.put(this, parsed);
    }
    Stream.concat(items.stream(), keys.values().stream())
        .forEach(inner -> found.putAll(inner.expressionsRead()));
    return found;
  }

  private BadInputException notANumber() {
    return error("expected a number such as 0.5 or 1e-5, but found " + describe() + ".");
  }

  double number() {
    if (kind != Kind.TEXT) {
      throw notANumber();
    }
    if (expression() instanceof Expression.Literal literal) {
      return literal.value();
    }
    throw error(
        "this must be one number, so " + describe() + " cannot depend on x, y, z, t or a range.");
  }

  double positive() {
    if (number() <= 0) {
      throw error("must be more than 0, not " + text + ".");
    }
    return number();
  }

  int whole(int least) {
    if (number() != (int) number() || number() < least) {
      throw error("must be a whole number from " + least + " up, not " + text + ".");
    }
    return (int) number();
  }

  double[] vector(int dims) {
    return components(dims).stream().mapToDouble(Entry::number).toArray();
  }

  List<Entry> components(int dims) {
    if (kind != Kind.LIST || items.size() != dims) {
      throw error(
          "a %sD scene needs %s here, but found %s."
              .formatted(dims, dims == 2 ? "[x, y]" : "[x, y, z]", describe()));
    }
    return items;
  }

  String describe() {
    return switch (kind) {
      case TEXT ->
          text.isEmpty() ? "nothing" : "'" + text.substring(0, Math.min(60, text.length())) + "'";
      case LIST -> "a list of " + items.size();
      case KEYS -> "keys";
    };
  }

  /** The contents, without their layout, comments, spelling and order of keys. */
  String canonical() {
    Map<String, String> sorted = new TreeMap<>();
    keys.forEach((key, value) -> sorted.put(key, value.canonical()));
    return switch (kind) {
      case TEXT ->
          NUMBER.matcher(text).matches()
              ? Double.valueOf(text).toString()
              : "<" + normalise(text) + ">";
      case LIST -> items.stream().map(Entry::canonical).toList().toString();
      case KEYS -> sorted.toString();
    };
  }

  /** The contents, with others at some paths. */
  JsonElement toJson(Map<String, JsonElement> replaced) {
    JsonArray list = new JsonArray();
    items.forEach(item -> list.add(item.toJson(replaced)));
    JsonObject section = new JsonObject();
    keys.forEach((key, value) -> section.add(key, value.toJson(replaced)));
    return replaced.getOrDefault(
        path,
        switch (kind) {
          case TEXT -> primitive();
          case LIST -> list;
          case KEYS -> section;
        });
  }

  private JsonPrimitive primitive() {
    if (!isNumber(text)) {
      return new JsonPrimitive(text);
    }
    return text.matches("-?\\d{1,15}")
        ? new JsonPrimitive(Long.parseLong(text))
        : new JsonPrimitive(number());
  }

  Entry without(String... unwanted) {
    Entry rest = new Entry(kind, place, path, text);
    rest.keys.putAll(keys);
    rest.keys.keySet().removeAll(Set.of(unwanted));
    return rest;
  }

  /** A copy that has not been read, with a range that holds this one value at a path. */
  Entry withRangeAt(String at, double value) {
    if (path.equals(at)) {
      Entry end = new Entry(Kind.TEXT, place, path, Double.toString(value));
      Entry ends = new Entry(Kind.LIST, place, path + ".uniform", "");
      ends.items.addAll(List.of(end, end));
      Entry range = new Entry(Kind.KEYS, place, path, "");
      range.keys.put("uniform", ends);
      return range;
    }
    Entry copy = new Entry(kind, place, path, text);
    items.forEach(item -> copy.items.add(item.withRangeAt(at, value)));
    keys.forEach((key, inner) -> copy.keys.put(key, inner.withRangeAt(at, value)));
    return copy;
  }
}
