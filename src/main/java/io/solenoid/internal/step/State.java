package io.solenoid.internal.step;

import io.solenoid.grid.Scalar;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.physics.Domain;
import io.solenoid.physics.FluidState;
import io.solenoid.physics.Projection;
import io.solenoid.pressure.PressureSolution;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.TInt32;
import org.tensorflow.types.family.TFloating;

/**
 * The fields of any fluid at one time, by the names of its schema. Immutable. The public states are
 * typed views of it.
 */
public final class State implements FluidState<State> {
  private final Schema schema;
  private final Map<String, Operand<?>> values;
  private final Operand<TFloat64> time;
  private final Operand<TInt32> iterations;
  private final Operand<? extends TFloating> residual;
  private final @Nullable Domain origin;

  State(
      Schema schema,
      Map<String, Operand<?>> values,
      Operand<TFloat64> time,
      Operand<TInt32> iterations,
      Operand<? extends TFloating> residual) {
    this(schema, values, time, iterations, residual, null);
  }

  private State(
      Schema schema,
      Map<String, Operand<?>> values,
      Operand<TFloat64> time,
      Operand<TInt32> iterations,
      Operand<? extends TFloating> residual,
      @Nullable Domain origin) {
    this.origin = origin;
    this.schema = schema;
    this.values = values;
    this.time = time;
    this.iterations = iterations;
    this.residual = residual;
  }

  /** All that the next step reads from a state: its fields, in their order, and then its time. */
  public static List<Operand<?>> operands(FluidState<?> state) {
    return Lists.join(List.copyOf(state.fields().values()), List.of(state.time()));
  }

  /** A state of the same kind with other {@link #operands}. */
  @SuppressWarnings("unchecked")
  public static <S extends FluidState<S>> S withOperands(S state, List<Operand<?>> operands) {
    Map<String, Operand<TFloating>> fields = new HashMap<>();
    for (String name : state.fields().keySet()) {
      fields.put(name, (Operand<TFloating>) operands.get(fields.size()));
    }
    return state.withFields(fields).withTime((Operand<TFloat64>) operands.get(fields.size()));
  }

  public Schema schema() {
    return schema;
  }

  public boolean has(String name) {
    return schema.names().contains(name);
  }

  /** A field, as the type that the caller knows it to have. */
  @SuppressWarnings("unchecked")
  public <T extends TFloating> Operand<T> get(String name) {
    return (Operand<T>) Objects.requireNonNull(values.get(schema.get(name).name()));
  }

  public <T extends TFloating> Operand<T> scalar(String name) {
    if (!scalars().contains(name)) {
      throw new IllegalStateException(
          "This smoke has no "
              + name
              + (name.equals(Scalar.TEMPERATURE.toString())
                  ? ". Give it one with withTemperature, or with a source."
                  : ". Its scalars are " + scalars() + "."));
    }
    return get(name);
  }

  public List<String> scalars() {
    return schema.names(field -> field.kind() == Field.Kind.SCALAR);
  }

  public <T extends TFloating> Velocity<T> velocity() {
    return Velocity.of(Lists.of(schema.grid().dims(), a -> this.<T>get(Velocity.name(a))));
  }

  public <T extends TFloating> Operand<T> pressure() {
    return get(Field.PRESSURE);
  }

  @Override
  public Map<String, Operand<TFloating>> fields() {
    return typedFields();
  }

  public <T extends TFloating> Map<String, Operand<T>> typedFields() {
    Map<String, Operand<T>> fields = new LinkedHashMap<>();
    schema.names().forEach(name -> fields.put(name, get(name)));
    return Collections.unmodifiableMap(fields);
  }

  @Override
  public Operand<TFloat64> time() {
    return time;
  }

  @Override
  public Operand<TInt32> iterations() {
    return iterations;
  }

  @Override
  public Operand<? extends TFloating> residual() {
    return residual;
  }

  @Override
  public State withFields(Map<String, ? extends Operand<? extends TFloating>> fields) {
    Map<String, Operand<?>> changed = new HashMap<>(values);
    fields.forEach((name, field) -> changed.put(schema.get(name).name(), field));
    return new State(schema, changed, time, iterations, residual, origin);
  }

  @Override
  public State withTime(Operand<TFloat64> newTime) {
    return new State(schema, values, newTime, iterations, residual);
  }

  /** The domain of the step that made it, with that step's controls. Another time forgets it. */
  public @Nullable Domain origin() {
    return origin;
  }

  /** As made by a step in this domain. */
  public State madeIn(Domain domain) {
    return new State(schema, values, time, iterations, residual, domain);
  }

  /** Replaces a field, or adds it to the schema. */
  public State with(Field field, Operand<? extends TFloating> value) {
    return new State(schema.with(field), values, time, iterations, residual, origin)
        .withFields(Map.of(field.name(), value));
  }

  public State with(String scalar, Operand<? extends TFloating> value) {
    return with(Field.scalar(schema.grid(), scalar), value);
  }

  /**
   * For a caller outside the fusion. Each field has an op of its own, so that a run can leave it
   * out.
   */
  public State resultOf(Fusion fusion, Ops tf) {
    Map<String, Operand<?>> built = new HashMap<>();
    schema
        .names()
        .forEach(name -> built.put(name, fusion.result(Expr.of(tf, get(name))).operand()));
    return new State(
        schema,
        built,
        fusion.result(Expr.of(tf, time)).operand(),
        fusion.result(Expr.of(tf, iterations)).operand(),
        fusion.result(Expr.of(tf, residual)).<TFloating>operand(),
        origin);
  }

  public State without(String name) {
    return new State(schema.without(name), values, time, iterations, residual, origin);
  }

  public State withVelocity(Velocity<?> velocity) {
    if (velocity.dims() != schema.grid().dims()) {
      throw new IllegalArgumentException(
          "The velocity has %d components, but the grid is %dD."
              .formatted(velocity.dims(), schema.grid().dims()));
    }
    Map<String, Operand<? extends TFloating>> components = new HashMap<>();
    velocity
        .components()
        .forEach(component -> components.put(Velocity.name(components.size()), component));
    return withFields(components);
  }

  /** With these components of a scalar; or for null, of the velocity. */
  public State withField(@Nullable String scalar, List<Expr> components) {
    return scalar == null
        ? withVelocity(Lattice.velocity(components))
        : withFields(Map.of(scalar, components.get(0).<TFloating>operand()));
  }

  /** With the velocity, the pressure and the solver's report of a projection. */
  public State with(Projection<?> projected) {
    PressureSolution<?> solution = projected.solution();
    return new State(schema, values, time, solution.iterations(), solution.residual())
        .withVelocity(projected.velocity())
        .withFields(Map.of(Field.PRESSURE, solution.pressure()));
  }
}
