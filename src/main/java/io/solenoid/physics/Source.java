package io.solenoid.physics;

import io.solenoid.geometry.Region;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Internal;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Period;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.internal.Instant;
import io.solenoid.physics.internal.SourceEffect;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * Sets or feeds fields in the fluid cells of a region: {@code Source.in(sphere).set(Scalar.DENSITY,
 * 1)}. A velocity applies to all faces of those cells. Values may vary in space and time.
 * Immutable.
 */
public final class Source {
  /** A change to a scalar, or to the velocity if there is none. */
  private record Change(@Nullable String scalar, Quantity value, boolean isRate) {}

  private final Region region;
  private final List<Change> changes;
  private final @Nullable Period period;

  private Source(Region region, List<Change> changes, @Nullable Period period) {
    this.period = period;
    this.region = region;
    this.changes = changes;
  }

  /** A source that does nothing yet. */
  public static Source in(Region region) {
    return new Source(region, List.of(), null);
  }

  /** Holds a scalar at this value. */
  public Source set(Scalar scalar, double value) {
    return set(scalar, Value.of(value));
  }

  /** Holds a scalar at this value. */
  public Source set(Scalar scalar, Value value) {
    return set(scalar.toString(), value);
  }

  /** The same for a scalar of any name. */
  public Source set(String scalar, Value value) {
    return and(
        new Change(
            scalar,
            value
                .quantity()
                .requireNumber("source's " + scalar, Quantity.Varying.IN_SPACE_AND_TIME),
            false));
  }

  /** Adds this much in a unit of time. */
  public Source add(Scalar scalar, double rate) {
    return add(scalar, Value.of(rate));
  }

  /** Adds this much in a unit of time. */
  public Source add(Scalar scalar, Value rate) {
    return add(scalar.toString(), rate);
  }

  /** The same for a scalar of any name. */
  public Source add(String scalar, Value rate) {
    return and(
        new Change(
            scalar,
            rate.quantity().requireNumber("source's " + scalar, Quantity.Varying.IN_SPACE_AND_TIME),
            true));
  }

  /** Holds the velocity at this vector, in length a unit of time. */
  public Source setVelocity(Value velocity) {
    return and(new Change(null, velocity.quantity(), false));
  }

  /** Adds this much velocity in a unit of time. */
  public Source addVelocity(Value acceleration) {
    return and(new Change(null, acceleration.quantity(), true));
  }

  /**
   * Acts only between these times. A rate adds exactly its share of each step, and a value is held
   * in the steps whose middle lies between them.
   */
  public Source during(Value from, Value until) {
    return new Source(region, changes, new Period(from.quantity(), until.quantity()));
  }

  private Source and(Change change) {
    return new Source(region, Lists.join(changes, List.of(change)), period);
  }

  /** What it does, in order. It throws if that does not fit the grid. */
  @Internal
  public List<SourceEffect> effects(Grid grid) {
    region.form().check(grid);
    for (Change change : changes) {
      if (change.scalar() == null) {
        change
            .value()
            .requireVector("source's velocity", grid.dims(), Quantity.Varying.IN_SPACE_AND_TIME);
      }
    }
    return changes.stream()
        .map(
            change ->
                new SourceEffect(
                    region.form(), period, change.scalar(), change.value(), change.isRate()))
        .toList();
  }

  /** A centred field after this source has acted on it for dt, up to the domain's time. */
  public <T extends TFloating> Operand<T> apply(
      Ops tf, Domain domain, Scalar scalar, Operand<T> field, Value dt) {
    return apply(tf, domain, scalar.toString(), field, dt);
  }

  /** The same for a scalar of any name. */
  public <T extends TFloating> Operand<T> apply(
      Ops tf, Domain domain, String scalar, Operand<T> field, Value dt) {
    return domain.field(
        tf,
        () -> {
          Instant now = domain.in(tf, "source", field);
          return apply(now, scalar, now.cells(), now.cells().read(now.tf(), scalar, field), dt)
              .operand();
        });
  }

  /** The velocity after this source has acted on it for dt. */
  public <T extends TFloating> Velocity<T> apply(
      Ops tf, Domain domain, Velocity<T> velocity, Value dt) {
    return domain.velocity(
        tf,
        () -> {
          Instant now = domain.in(tf, "source", velocity.get(0));
          List<Expr> faces = now.cells().read(now.tf(), "velocity", velocity);
          return Lattice.velocity(
              Lists.of(now.dims(), a -> apply(now, null, now.cells().faces(a), faces.get(a), dt)));
        });
  }

  private Expr apply(Instant now, @Nullable String scalar, Lattice lattice, Expr field, Value dt) {

    Quantity step = dt.quantity().requireNumber("dt");
    Expr end = now.clock().time().number(now.factory().precise());
    Expr start = end.minus(step.number(now.factory().precise()));
    Expr values = field;
    for (SourceEffect effect : effects(lattice.grid())) {
      if (Objects.equals(effect.scalar(), scalar)) {
        values =
            effect.isRate()
                ? values.plus(
                    effect.rate(now, now, lattice, start, end).times(step.number(now.factory())))
                : effect.held(now, lattice, start, end).select(effect.value(now, lattice), values);
      }
    }
    return values;
  }

  /** Where it acts. */
  public Region region() {
    return region;
  }

  /** Whether it sets this scalar, or adds to it. */
  public boolean changes(Scalar scalar) {
    return scalars().contains(scalar.toString());
  }

  /** The names of the scalars that it sets, or adds to. */
  public List<String> scalars() {
    return changes.stream().map(Change::scalar).filter(Objects::nonNull).distinct().toList();
  }
}
