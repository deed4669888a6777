package io.solenoid.internal.value;

import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A number that varies. It builds its ops only where it is used, since that decides its samples and
 * its time.
 *
 * @param reads what it may read of the clock
 * @param closed whether it reads no operand and no control, so that any session can evaluate it
 */
public record FieldFunction(
    Function<Arguments, Expr> formula, boolean inSpace, Reads reads, boolean closed) {
  /** The parts of a {@link Clock}. */
  public enum Reads {
    NEITHER,
    TIME,
    CONTROLS,
    TIME_AND_CONTROLS
  }

  /** Marks a formula that reads no control. */
  public interface Uncontrolled {}

  /** Marks a formula that is {@link FieldFunction#closed}. */
  public interface Closed extends Uncontrolled {}

  /** Whether it may read the time or a control. */
  boolean inTime() {
    return reads != Reads.NEITHER;
  }

  /** A control, which is the same everywhere. */
  public static FieldFunction control(String name, Quantity fallback) {
    return new FieldFunction(
        given ->
            given
                .clock()
                .controls()
                .get(name, fallback)
                .requireSteady("control '" + name + "'")
                .number(given.factory()),
        false,
        Reads.CONTROLS,
        false);
  }

  /**
   * What a formula may read. It is refused what its function does not declare. The factory has the
   * precision of the result; coordinates, times and numbers are in float64.
   */
  public record Arguments(
      FieldFunction function, FieldFactory factory, @Nullable Places sampled, Clock clock) {
    public Expr coordinate(int axis) {
      if (axis >= places().lines().size()) {
        throw new IllegalArgumentException("This formula reads z, but the grid is 2D.");
      }
      return places().along(factory.precise(), axis);
    }

    public Places places() {
      if (!function.inSpace) {
        throw new IllegalArgumentException(
            "This formula reads a coordinate, so make it with Value.ofPlace or"
                + " Value.ofPlaceAndTime.");
      }
      return Objects.requireNonNull(sampled, "A field was read as one number.");
    }

    public Expr time() {
      requireInTime();
      return clock.time().number(factory.precise());
    }

    public Expr number(Quantity other) {
      if (other.variesInTime()) {
        requireInTime();
      }
      return other
          .requireNumber(
              "number in a formula",
              function.inSpace ? Quantity.Varying.IN_SPACE_AND_TIME : Quantity.Varying.IN_TIME)
          .at(clock)
          .field(factory.precise(), sampled);
    }

    private void requireInTime() {
      if (!function.inTime()) {
        throw new IllegalArgumentException(
            "This formula reads the time or a control, so make it with Value.ofTime or"
                + " Value.ofPlaceAndTime.");
      }
    }
  }

  Expr evaluate(FieldFactory factory, @Nullable Places places, Clock clock) {
    Expr value = formula.apply(new Arguments(this, factory, places, clock));
    return value.cast(factory.type());
  }
}
