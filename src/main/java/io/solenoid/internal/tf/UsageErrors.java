package io.solenoid.internal.tf;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.tensorflow.ExecutionEnvironment;
import org.tensorflow.Operand;
import org.tensorflow.exceptions.TFInvalidArgumentException;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;

/** Gives the remedy for mistakes that TensorFlow would report in its own terms, or not at all. */
public final class UsageErrors {
  private static final Pattern TWO_SIZES =
      Pattern.compile(
          "Dimensions must be equal, but are (\\d+) and (\\d+) .*input shapes: (?:.*,"
              + " )?\\[(\\1|\\2)[,\\]]");

  private static final Pattern WRONG_TYPE =
      Pattern.compile("inconsistent values for attr|expected to be a|(type|passed) \\w+ expected");

  private UsageErrors() {}

  /** Throws unless {@code tf} can build on a user's operand. */
  public static void requireUsable(Ops tf, String name, Operand<?> operand) {
    ExecutionEnvironment own = tf.scope().env();
    ExecutionEnvironment given;
    try {
      given = operand.env();
    } catch (IllegalStateException e) {
      throw closed(e);
    }
    if (given.isEager() && !(operand instanceof Deferred) && operand.asOutput().isClosed()) {
      throw closed(null);
    }
    if (!given.equals(own)) {
      String mode =
          given.isEager()
              ? "an eager session, not to this graph"
              : "a graph, not to this eager session";
      throw new IllegalArgumentException(
          "The %s belongs to %s. Build it with the same Ops, or carry its values over as a FieldArray."
              .formatted(
                  name,
                  given.isEager() == own.isEager() ? "another graph or eager session" : mode));
    }
  }

  private static IllegalStateException closed(@Nullable Throwable cause) {
    return new IllegalStateException(
        "The session or the graph is closed. Use it, and its operands, inside the try block that"
            + " opens it.",
        cause);
  }

  /** Throws unless the operands, named by their keys, have one precision. */
  public static void requireOnePrecision(Map<String, ? extends Operand<?>> operands) {
    Map<Class<?>, String> first = new LinkedHashMap<>();
    operands.forEach(
        (name, operand) ->
            first.putIfAbsent(operand.type(), name + " is " + operand.type().getSimpleName()));
    if (first.size() > 1) {
      throw mixed(String.join(", but ", first.values()), null);
    }
  }

  /** Throws unless a state's fields are usable, and have one precision and one batch size. */
  public static void requireAlike(Ops tf, Map<String, ? extends Operand<?>> fields) {
    fields.forEach((name, field) -> requireUsable(tf, name, field));
    requireOnePrecision(fields);
    int rank =
        fields.values().stream().mapToInt(field -> field.shape().numDimensions()).max().orElse(0);
    Map<Long, String> first = new LinkedHashMap<>();
    fields.forEach(
        (name, field) -> {
          Shape shape = field.shape();
          // A field without its batch axis has a message of its own.
          if (rank > 0 && shape.numDimensions() == rank && shape.get(0) >= 0) {
            first.putIfAbsent(shape.get(0), name + " has " + shape.get(0));
          }
        });
    if (first.size() > 1) {
      throw new IllegalArgumentException(
          "The fields differ in their batch entries: "
              + String.join(", but ", first.values())
              + ". Repeat the smaller with tf.tile.");
    }
  }

  /**
   * TensorFlow's refusal of an op, or a plainer one if its inputs differ in their batch or
   * precision.
   */
  static RuntimeException inBuilding(TFInvalidArgumentException refusal) {
    Matcher sizes = TWO_SIZES.matcher(String.valueOf(refusal.getMessage()));
    if (sizes.find()) {
      return new IllegalArgumentException(
          "Two inputs do not fit each other: one has %s on an axis where the other has %s. A value for each batch entry, such as a radius, needs as many entries as the state, or one. %s"
              .formatted(sizes.group(1), sizes.group(2), refusal.getMessage()),
          refusal);
    }
    String complaint = String.valueOf(refusal.getMessage()).toLowerCase(Locale.ROOT);
    return WRONG_TYPE.matcher(complaint).find()
            && complaint.contains("float")
            && complaint.contains("double")
        ? mixed("an operator got both TFloat32 and TFloat64", refusal)
        : refusal;
  }

  private static IllegalArgumentException mixed(String what, @Nullable Throwable cause) {
    return new IllegalArgumentException(
        "The precision is mixed: "
            + what
            + ". Cast one with tf.dtypes.cast, or give all fields and networks one type.",
        cause);
  }

  /** Does work in a session, which may have been closed. */
  public static <R> R inSession(Supplier<R> work) {
    try {
      return work.get();
    } catch (IllegalStateException e) {
      throw String.valueOf(e.getMessage()).contains("close()") ? closed(e) : e;
    }
  }
}
