package io.solenoid.internal.step;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.physics.FluidState;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/**
 * The named fields of a fluid's states, in the order of frames and of {@link FluidState#fields}.
 *
 * @param fluid its name in messages: smoke or liquid
 */
public record Schema(String fluid, Grid grid, List<Field> fields) {
  public Schema {
    // By their names, since a shape of unknown size equals no other.
    Set<String> seen = new HashSet<>();
    fields =
        fields.stream()
            .filter(field -> seen.add(field.name()))
            .sorted(Comparator.comparing(Field::kind))
            .toList();
  }

  public List<String> names() {
    return names(field -> true);
  }

  public List<String> names(Predicate<Field> wanted) {
    return fields.stream().filter(wanted).map(Field::name).toList();
  }

  /** The fields of the particles; none if the fluid lives on the grid alone. */
  public List<String> particleNames() {
    return names(field -> field.kind() == Field.Kind.PARTICLES);
  }

  /** The fields that lie on the grid. */
  public List<String> gridNames() {
    return names(
        field -> field.kind() != Field.Kind.PARTICLES && field.kind() != Field.Kind.BODIES);
  }

  public boolean hasParticles() {
    return !particleNames().isEmpty();
  }

  /** Throws if there is no field of this name. */
  public Field get(String name) {
    return fields.stream()
        .filter(field -> field.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "This %s has no field '%s'. Its fields are %s."
                        .formatted(fluid, name, names())));
  }

  /** With this field after the others of its kind, unless it is there. */
  public Schema with(Field field) {
    return new Schema(fluid, grid, Lists.join(fields, List.of(field)));
  }

  public Schema without(String name) {
    return new Schema(
        fluid, grid, fields.stream().filter(field -> !field.name().equals(name)).toList());
  }

  /** A state at time 0 with these fields. The others are 0, and must lie on the grid. */
  public State state(FieldFactory factory, Expr batch, Map<String, ? extends Operand<?>> given) {
    Map<String, Operand<?>> values = new HashMap<>(given);
    fields.forEach(
        field ->
            values.computeIfAbsent(
                field.name(), name -> factory.zeros(batch, field.shape().asArray()).output()));
    Expr none = factory.zeros(batch);
    return new State(
        this,
        values,
        factory.precise().zeros(batch).operand(),
        none.cast(DataType.DT_INT32).operand(),
        none.operand());
  }

  /** A state at time 0 whose fields are placeholders, with an unknown batch size. */
  public State placeholders(Ops tf, Class<? extends TFloating> type) {
    Map<String, Operand<?>> values = new LinkedHashMap<>();
    for (Field field : fields) {
      Ops named = tf.withName(field.name());
      Shape shape = field.shape().prepend(-1);
      // A program that feeds the usual fields by their names need not know of this one.
      values.put(
          field.name(),
          field.name().equals(Field.NONHYDROSTATIC)
              ? named.placeholderWithDefault(
                  Expr.of(tf, Objects.requireNonNull(values.get(Field.PRESSURE))).zeros().operand(),
                  shape)
              : named.placeholder(type, Placeholder.shape(shape)));
    }
    Operand<?> any = values.values().iterator().next();
    return state(
        FieldFactory.like(tf, any, grid.dims()), Expr.of(tf, any).shape().first(0), values);
  }
}
