package io.solenoid.internal.value;

import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Table;
import io.solenoid.internal.tf.UsageErrors;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;

/**
 * A physical number or vector: fixed numbers, an operand with an optional batch axis, a {@link
 * FieldFunction}, or a vector whose components are any of those.
 *
 * <p>The checks refuse one that varies, unless the caller says how it may. That caller must then
 * give it its time, with {@link #at}.
 */
public final class Quantity {
  /** Zero, as a number or as a vector of any length. */
  public static final Quantity ZERO = of();

  /** How a quantity may vary where it is used. */
  public enum Varying {
    NEVER,
    IN_TIME,
    IN_SPACE_AND_TIME
  }

  private final double[] numbers;
  private final @Nullable Operand<?> operand;
  private final @Nullable FieldFunction function;
  private final @Nullable Clock clock;
  private final List<Quantity> parts;

  private Quantity(
      double[] numbers,
      @Nullable Operand<?> operand,
      @Nullable FieldFunction function,
      @Nullable Clock clock,
      List<Quantity> parts) {
    this.numbers = numbers;
    this.operand = operand;
    this.function = function;
    this.clock = clock;
    this.parts = parts;
  }

  public static Quantity of(double... numbers) {
    return new Quantity(numbers.clone(), null, null, null, List.of());
  }

  public static Quantity of(Operand<?> operand) {
    return new Quantity(new double[0], operand, null, null, List.of());
  }

  public static Quantity of(FieldFunction function) {
    return new Quantity(new double[0], null, function, null, List.of());
  }

  /** A vector of these numbers. */
  public static Quantity vector(List<Quantity> components) {
    components.forEach(
        part -> part.requireNumber("component of a vector", Varying.IN_SPACE_AND_TIME));
    return components.stream().allMatch(Quantity::isFixed)
        ? of(components.stream().mapToDouble(part -> part.fixed(0)).toArray())
        : new Quantity(new double[0], null, null, null, List.copyOf(components));
  }

  /** At this time and with these controls, unless it has been given others. */
  public Quantity at(Clock now) {
    return !variesInTime() || clock != null
        ? this
        : new Quantity(
            numbers, operand, function, now, parts.stream().map(part -> part.at(now)).toList());
  }

  /** Whether it is plain numbers. */
  public boolean isFixed() {
    return operand == null && function == null && parts.isEmpty();
  }

  /** Whether any session can evaluate it, at any place and time. */
  public boolean isKnown() {
    return operand == null
        && (function == null || function.closed())
        && parts.stream().allMatch(Quantity::isKnown);
  }

  /** Whether it can be evaluated once for all steps and all graphs. */
  public boolean isConstant() {
    return isKnown() && !variesInTime();
  }

  /** Whether it may depend on the time or on a control. */
  public boolean variesInTime() {
    return (function != null && function.inTime())
        || parts.stream().anyMatch(Quantity::variesInTime);
  }

  /** Whether it may depend on the time itself, and not only on controls. */
  public boolean readsTime() {
    return reads(FieldFunction.Reads.TIME);
  }

  /** Whether it may depend on a control. */
  public boolean readsControls() {
    return reads(FieldFunction.Reads.CONTROLS);
  }

  private boolean reads(FieldFunction.Reads part) {
    return (function != null
            && (function.reads() == part
                || function.reads() == FieldFunction.Reads.TIME_AND_CONTROLS))
        || parts.stream().anyMatch(each -> each.reads(part));
  }

  /** The components of a vector that was made of them; or else this alone. */
  public List<Quantity> parts() {
    return parts.isEmpty() ? List.of(this) : parts;
  }

  public boolean variesInSpace() {
    return (function != null && function.inSpace())
        || parts.stream().anyMatch(Quantity::variesInSpace);
  }

  public boolean variesInSpace(int component) {
    return !parts.isEmpty() && parts.get(component).variesInSpace();
  }

  /** Whether it is known to be zero without running anything. */
  public boolean isZero() {
    return isFixed() && Arrays.stream(numbers).allMatch(number -> number == 0);
  }

  public boolean isZero(int component) {
    return parts.isEmpty() ? isFixed() && fixed(component) == 0 : parts.get(component).isZero();
  }

  /** Whether a component is known not to be zero throughout. That of an operand is not. */
  public boolean isKnownNonzero(int component) {
    return parts.isEmpty()
        ? function != null || fixed(component) != 0
        : parts.get(component).isKnownNonzero(0);
  }

  /** The numbers of a fixed value; at least one. */
  public double[] numbers() {
    return Arrays.copyOf(numbers, Math.max(1, numbers.length));
  }

  /** A component of a fixed value. */
  public double fixed(int component) {
    return component < numbers.length ? numbers[component] : 0;
  }

  /** Returns this, unless it is not one number an entry. */
  public Quantity requireNumber(String name) {
    return requireNumber(name, Varying.NEVER);
  }

  public Quantity requireNumber(String name, Varying allowed) {
    if (operand == null
        ? numbers.length > 1 || !parts.isEmpty()
        : operand.shape().numDimensions() > 1) {
      throw new IllegalArgumentException(
          "The %s must be one number, or an operand of shape [] or [batch], not %s."
              .formatted(name, this));
    }
    return require(name, allowed);
  }

  /** As {@link #requireNumber}; a fixed number must also not be negative. */
  public Quantity requireNotNegative(String name) {
    return requireNotNegative(name, Varying.NEVER);
  }

  public Quantity requireNotNegative(String name, Varying allowed) {
    if (requireNumber(name, allowed).fixed(0) < 0) {
      throw new IllegalArgumentException("The " + name + " must be 0 or more, not " + this + ".");
    }
    return this;
  }

  /** Returns this, unless it is not a vector of this length. */
  public Quantity requireVector(String name, int dims) {
    return requireVector(name, dims, Varying.NEVER);
  }

  public Quantity requireVector(String name, int dims, Varying allowed) {
    int length = numbers.length + parts.size();
    boolean fits = function == null && (length == 0 || length == dims);
    if (operand != null) {
      Shape shape = operand.shape();
      fits = shape.isCompatibleWith(Shape.of(dims)) || shape.isCompatibleWith(Shape.of(-1, dims));
    }
    if (!fits) {
      throw new IllegalArgumentException(
          "The %s needs %d components on a %dD grid, not %s.".formatted(name, dims, dims, this));
    }
    return require(name, allowed);
  }

  /** Returns this, unless it varies. */
  public Quantity requireSteady(String name) {
    return require(name, Varying.NEVER);
  }

  private Quantity require(String name, Varying allowed) {
    if (variesInSpace() && allowed != Varying.IN_SPACE_AND_TIME) {
      throw new IllegalArgumentException(
          "The " + name + " cannot vary in space. Give it one value for all places.");
    }
    if (variesInTime() && allowed == Varying.NEVER) {
      throw new IllegalArgumentException(
          "The "
              + name
              + " cannot depend on the time or on a control. Give it one value for all times.");
    }
    return this;
  }

  /** The number, shaped to broadcast against a field. */
  public Expr number(FieldFactory factory) {
    return factory.uniform(asGiven(factory));
  }

  /** The number at these places, in a shape that broadcasts against them. */
  public Expr field(FieldFactory factory, @Nullable Places places) {
    return function != null && function.inSpace()
        ? evaluate(function, factory, places)
        : number(factory);
  }

  /** One component of the vector, shaped to broadcast against a field. */
  public Expr component(FieldFactory factory, int axis) {
    if (!parts.isEmpty()) {
      return parts.get(axis).number(factory);
    }
    return factory.uniform(
        operand == null
            ? factory.number(fixed(axis))
            : read(factory, operand).reshape(-1, factory.dims()).at(0, axis));
  }

  /** One component of the vector at these places. */
  public Expr component(FieldFactory factory, int axis, @Nullable Places places) {
    return parts.isEmpty() ? component(factory, axis) : parts.get(axis).field(factory, places);
  }

  /** Their numbers, as a table with a column for each. */
  public static Expr table(FieldFactory factory, List<Quantity> numbers) {
    return table(factory, numbers, 0, each -> each.number(factory));
  }

  /** The same for one component of vectors. */
  public static Expr table(FieldFactory factory, List<Quantity> vectors, int axis) {
    return table(factory, vectors, axis, each -> each.component(factory, axis));
  }

  private static Expr table(
      FieldFactory factory, List<Quantity> all, int component, Function<Quantity, Expr> read) {
    Table table = new Table(factory);
    IdentityHashMap<Quantity, Expr> shared = new IdentityHashMap<>();
    for (Quantity each : all) {
      if (each.isFixed()) {
        table.add(each.fixed(component));
      } else {
        table.add(shared.computeIfAbsent(each, read));
      }
    }
    return table.build();
  }

  /** The number as {@code [batch or 1, 1, 1]}, which broadcasts against particles. */
  public Expr row(FieldFactory factory) {
    return number(factory).reshape(-1, 1, 1);
  }

  /** The vector as {@code [batch or 1, dims, 1]}, which broadcasts against particles. */
  public Expr rows(FieldFactory factory) {
    Expr vector =
        isFixed() ? factory.vector(Arrays.copyOf(numbers, factory.dims())) : asGiven(factory);
    return vector.reshape(-1, factory.dims(), 1);
  }

  /** An operand in its own shape; or fixed numbers as a scalar, or as a vector. */
  public Expr asGiven(FieldFactory factory) {
    if (operand != null) {
      return read(factory, operand);
    }
    if (function != null) {
      return evaluate(function, factory, null);
    }
    if (!parts.isEmpty()) {
      List<Expr> entries = parts.stream().map(part -> part.asGiven(factory).reshape(-1)).toList();
      Expr zeros = Expr.sum(entries).zeros();
      return Expr.stack(entries.stream().map(zeros::plus).toList());
    }
    return numbers.length > 1 ? factory.vector(numbers) : factory.number(fixed(0));
  }

  private Expr evaluate(FieldFunction given, FieldFactory factory, @Nullable Places places) {
    if (given.inTime() && clock == null) {
      throw new IllegalArgumentException(
          "This value cannot depend on the time or on a control. Give it one value for all times.");
    }
    return given.evaluate(factory, places, clock == null ? Clock.START : clock);
  }

  private static Expr read(FieldFactory factory, Operand<?> operand) {
    UsageErrors.requireUsable(factory.tf(), "operand of a Value", operand);
    return Expr.of(factory.tf(), operand).cast(factory.type());
  }

  @Override
  public String toString() {
    if (operand != null) {
      return "an operand of shape " + operand.shape();
    }
    if (!isFixed()) {
      return function != null ? "a formula" : parts.toString();
    }
    return numbers.length > 1 ? Arrays.toString(numbers) : Double.toString(fixed(0));
  }
}
