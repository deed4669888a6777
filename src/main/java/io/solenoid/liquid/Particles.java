package io.solenoid.liquid;

import static io.solenoid.internal.step.ParticleArrays.AFFINE;
import static io.solenoid.internal.step.ParticleArrays.POSITIONS;
import static io.solenoid.internal.step.ParticleArrays.PRESENT;
import static io.solenoid.internal.step.ParticleArrays.VELOCITIES;

import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.internal.step.Field;
import io.solenoid.internal.step.State;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.internal.tf.UsageErrors;
import io.solenoid.internal.value.Quantity;
import io.solenoid.liquid.internal.AddToRows;
import io.solenoid.liquid.internal.ParticleRows;
import io.solenoid.physics.Domain;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * A batch of particles as a struct of arrays: each operand is {@code [batch, rows, count]}, with a
 * row for each component, x first. Immutable.
 *
 * <p>A particle stands for half a cell on each axis. It keeps its place in the arrays, unless the
 * liquid has a {@link LiquidSource} or an inflow.
 */
public final class Particles<T extends TFloating> {
  final Expr positions;
  final Expr velocities;
  final Expr present;

  /** For APIC: the slope of component c along axis a, in row {@code c * dims + a}. */
  final @Nullable Expr affine;

  Particles(Expr positions, Expr velocities, Expr present, @Nullable Expr affine) {
    this.positions = positions;
    this.velocities = velocities;
    this.present = present;
    this.affine = affine;
  }

  Particles(ParticleRows rows) {
    this(rows.positions(), rows.velocities(), rows.present(), rows.affine());
  }

  /** The fields that particles add to a state. */
  static List<Field> schema(int dims, boolean affine) {
    List<Field> fields =
        List.of(
            Field.particles(POSITIONS, dims),
            Field.particles(VELOCITIES, dims),
            Field.particles(PRESENT, 1),
            Field.particles(AFFINE, (long) dims * dims));
    return affine ? fields : fields.subList(0, 3);
  }

  static <T extends TFloating> Particles<T> from(Ops tf, State state) {
    Function<String, Expr> field = name -> Expr.of(tf, state.get(name));
    return new Particles<>(
        field.apply(POSITIONS),
        field.apply(VELOCITIES),
        field.apply(PRESENT),
        state.has(AFFINE) ? field.apply(AFFINE) : null);
  }

  /** The state with these particles in place of its own. */
  State into(State state) {
    State result = state.without(AFFINE);
    Map<String, Operand<T>> fields = fields();
    for (Field field : schema(state.schema().grid().dims(), affine != null)) {
      result = result.with(field, Objects.requireNonNull(fields.get(field.name())));
    }
    return result;
  }

  Map<String, Operand<T>> fields() {
    Map<String, Operand<T>> fields =
        new HashMap<>(Map.of(POSITIONS, positions(), VELOCITIES, velocities(), PRESENT, present()));
    if (affine != null) {
      fields.put(AFFINE, affine.operand());
    }
    return fields;
  }

  ParticleRows arrays() {
    return new ParticleRows(positions, velocities, present, affine);
  }

  /** Particles that are all present. Both operands are {@code [batch, dims, count]}. */
  public static <T extends TFloating> Particles<T> of(
      Ops tf, Operand<T> positions, Operand<T> velocities) {
    UsageErrors.requireOnePrecision(
        new TreeMap<>(Map.of("positions", positions, "velocities", velocities)));
    Expr x = Expr.of(tf, positions);
    return new Particles<>(
        x, Expr.of(tf, velocities), x.discreteChoice().first(1).zeros().plus(1), null);
  }

  /** {@code [batch, dims, count]}, in units of length. */
  public Operand<T> positions() {
    return positions.operand();
  }

  /** {@code [batch, dims, count]}. It is 0 for a particle that is not present. */
  public Operand<T> velocities() {
    return velocities.operand();
  }

  /**
   * {@code [batch, 1, count]}: 1 for a particle of the liquid, and 0 for one that has drained away
   * or belongs to another batch entry. Weigh a loss by it.
   */
  public Operand<T> present() {
    return present.operand();
  }

  /** The same particles elsewhere: {@code [batch, dims, count]}, in units of length. */
  public Particles<T> withPositions(Operand<T> newPositions) {
    return new Particles<>(Expr.of(positions.tf(), newPositions), velocities, present, affine);
  }

  /** The same particles with these velocities: {@code [batch, dims, count]}. */
  public Particles<T> withVelocities(Operand<T> newVelocities) {
    return new Particles<>(positions, Expr.of(positions.tf(), newVelocities), present, affine);
  }

  /** The particles after an acceleration, such as gravity, has acted for dt. */
  public Particles<T> accelerated(Ops tf, Domain domain, Value acceleration, Value dt) {
    FieldFactory factory =
        domain.geometry().cells().factory(Scopes.under(tf, "forces"), positions.output());
    Expr increment =
        acceleration
            .quantity()
            .requireVector("acceleration", factory.dims(), Quantity.Varying.IN_TIME)
            .at(domain.clock())
            .rows(factory)
            .times(dt.quantity().requireNumber("dt").row(factory));
    return withVelocities(
        new AddToRows(factory, domain.geometry().cells(), read(factory).velocities, increment)
            .build(domain.implementation())
            .operand());
  }

  /** The mean position of those present: {@code [batch, dims]}; 0 if there is none. */
  public Operand<T> center(Ops tf) {
    Expr weights = Expr.of(tf, present.output());
    Expr mean =
        weights
            .times(positions)
            .reduce("Sum", 1)
            .over(weights.reduce("Sum", 1).max(weights.number(1)));
    return mean.unstack(1).get(0).operand();
  }

  /** The same particles in the scope of {@code factory}, after checking their shapes. */
  Particles<T> read(FieldFactory factory) {
    for (Expr array : List.of(positions, velocities)) {
      if (!array.output().shape().isCompatibleWith(Shape.of(-1, factory.dims(), -1))) {
        throw new IllegalArgumentException(
            "The particles have shape %s, but must be [batch, %d, count]: a row for each axis."
                .formatted(array.output().shape(), factory.dims()));
      }
    }
    return map(array -> Expr.of(factory.tf(), array.output()));
  }

  /** With slopes, which start as 0, or without them. */
  Particles<T> withAffine(boolean wanted, int dims) {
    Expr slopes = affine;
    if (wanted && slopes == null) {
      slopes = Expr.concat(1, Collections.nCopies(dims, velocities.zeros()));
    }
    return new Particles<>(positions, velocities, present, wanted ? slopes : null);
  }

  /** Those chosen stay present, and the others go. */
  Particles<T> keeping(Expr chosen) {
    Expr kept = chosen.discreteChoice().cast(present.type());
    return new Particles<>(positions, velocities.times(kept), present.times(kept), affine);
  }

  /** These, and then the others, which have the same batch. */
  Particles<T> plus(Particles<T> others, int dims) {
    Expr theirs = others.withAffine(affine != null, dims).affine;
    return new Particles<>(
        Expr.concat(0, positions, others.positions),
        Expr.concat(0, velocities, others.velocities),
        Expr.concat(0, present, others.present),
        affine == null || theirs == null ? null : Expr.concat(0, affine, theirs));
  }

  /** Without those that no batch entry has. */
  Particles<T> compact() {
    Expr columns = present.above(present.number(0)).reduceBatch("Any").indices();
    return map(array -> array.gather(columns, 2));
  }

  private Particles<T> map(UnaryOperator<Expr> change) {
    return new Particles<>(
        change.apply(positions),
        change.apply(velocities),
        change.apply(present),
        affine == null ? null : change.apply(affine));
  }

  /** The first rows of an array, each as {@code [batch, 1, count]}. */
  static List<Expr> rows(Expr array, int count) {
    return Lists.of(count, row -> array.at(1, row));
  }
}
