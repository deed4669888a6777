package io.solenoid.physics;

import io.solenoid.geometry.Region;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Internal;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.ops.SetWhere;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.internal.value.Quantity;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * Sets or feeds fields in the fluid cells of a region: {@code Source.in(sphere).set(Scalar.DENSITY,
 * 1)}. A velocity applies to all faces of those cells. Immutable.
 */
public final class Source {
  /** A change to a scalar, or to the velocity if there is none. */
  private record Change(@Nullable Scalar scalar, Quantity value, boolean isRate) {}

  private final Region region;
  private final List<Change> changes;

  private Source(Region region, List<Change> changes) {
    this.region = region;
    this.changes = changes;
  }

  /** A source that does nothing yet. */
  public static Source in(Region region) {
    return new Source(region, List.of());
  }

  /** Holds a scalar at this value. */
  public Source set(Scalar scalar, double value) {
    return set(scalar, Value.of(value));
  }

  /** Holds a scalar at this value. */
  public Source set(Scalar scalar, Value value) {
    return and(new Change(scalar, value.quantity().requireNumber("source's " + scalar), false));
  }

  /** Adds this much in a unit of time. */
  public Source add(Scalar scalar, double rate) {
    return add(scalar, Value.of(rate));
  }

  /** Adds this much in a unit of time. */
  public Source add(Scalar scalar, Value rate) {
    return and(new Change(scalar, rate.quantity().requireNumber("source's " + scalar), true));
  }

  /** Holds the velocity at this vector, in length a unit of time. */
  public Source setVelocity(Value velocity) {
    return and(new Change(null, velocity.quantity(), false));
  }

  /** Adds this much velocity in a unit of time. */
  public Source addVelocity(Value acceleration) {
    return and(new Change(null, acceleration.quantity(), true));
  }

  private Source and(Change change) {
    return new Source(region, Lists.join(changes, List.of(change)));
  }

  /** A centred field after this source has acted on it for dt. */
  public <T extends TFloating> Operand<T> apply(
      Ops tf, Domain domain, Scalar scalar, Operand<T> field, Value dt) {
    check(domain.grid());
    FieldFactory factory = domain.factory(Scopes.under(tf, "source"), field);
    Expr values = domain.cells().read(factory.tf(), scalar.toString(), field);
    for (Change change : changesTo(scalar)) {
      values =
          apply(
              factory, domain, domain.cells(), values, change, change.value().number(factory), dt);
    }
    return values.operand();
  }

  /** The velocity after this source has acted on it for dt. */
  public <T extends TFloating> Velocity<T> apply(
      Ops tf, Domain domain, Velocity<T> velocity, Value dt) {
    check(domain.grid());
    FieldFactory factory = domain.factory(Scopes.under(tf, "source"), velocity.get(0));
    List<Expr> faces = new ArrayList<>(domain.cells().read(factory.tf(), "velocity", velocity));
    for (Change change : changesTo(null)) {
      for (int a = 0; a < faces.size(); a++) {
        Expr value = change.value().component(factory, a);
        faces.set(
            a, apply(factory, domain, domain.cells().faces(a), faces.get(a), change, value, dt));
      }
    }
    return Lattice.velocity(faces);
  }

  private Expr apply(
      FieldFactory factory,
      Domain domain,
      Lattice lattice,
      Expr field,
      Change change,
      Expr value,
      Value dt) {
    Expr inside = domain.masks().inside(factory.tf(), region.form(), lattice);
    if (change.isRate() && dt.quantity().isZero()) {
      return field;
    }
    return change.isRate()
        ? inside.select(
            field.plus(value.times(dt.quantity().requireNumber("dt").number(factory))), field)
        : new SetWhere(factory, lattice, field, inside, value).build(domain.implementation());
  }

  private List<Change> changesTo(@Nullable Scalar scalar) {
    return changes.stream().filter(change -> change.scalar() == scalar).toList();
  }

  /** Where it acts. */
  public Region region() {
    return region;
  }

  /** Whether it sets this scalar, or adds to it. */
  public boolean changes(Scalar scalar) {
    return !changesTo(scalar).isEmpty();
  }

  /** Throws if it does not fit the grid. */
  @Internal
  public void check(Grid grid) {
    region.form().check(grid);
    changesTo(null)
        .forEach(change -> change.value().requireVector("source's velocity", grid.dims()));
  }
}
