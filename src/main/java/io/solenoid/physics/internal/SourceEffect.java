package io.solenoid.physics.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.shape.Form;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Period;
import io.solenoid.internal.value.Quantity;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thing that a source does in the fluid cells of its region: it adds to a field at a rate, or
 * holds it.
 *
 * @param scalar null for the velocity
 * @param period null if it always acts
 */
public record SourceEffect(
    Form region, @Nullable Period period, @Nullable String scalar, Quantity value, boolean isRate) {
  /** The lattices of the field's components. */
  public List<Lattice> lattices(Lattice cells) {
    return scalar == null ? Lists.of(cells.dims(), cells::faces) : List.of(cells);
  }

  /** Its rate or the value that it holds, at this time and everywhere. */
  public Expr value(Instant now, Lattice lattice) {
    return scalar == null ? now.component(value, lattice) : now.number(value, lattice);
  }

  /**
   * The samples that it holds between two times, which are float64: all of its own if their middle
   * lies in its period.
   */
  public Expr held(Instant now, Lattice lattice, Expr from, Expr until) {
    Expr inside = now.masks().inside(now.tf(), region, lattice);
    return period == null
        ? inside
        : inside.and(period.contains(now.factory(), from.plus(until).times(0.5))).discreteChoice();
  }

  /**
   * Its mean rate between two times, and 0 outside its region.
   *
   * @param at when its value is read
   * @param after where the obstacles are that cover a part of its region
   */
  public Expr rate(Instant at, Instant after, Lattice lattice, Expr from, Expr until) {
    Expr rate = value(at, lattice);
    if (period != null) {
      FieldFactory factory = at.factory();
      Expr share =
          from.equals(until)
              ? period.contains(factory, from).cast(factory.type()).discreteChoice()
              : period
                  .overlap(factory, from, until)
                  .over(until.minus(from).is(0).select(from.number(1), until.minus(from)));
      rate = rate.times(share.cast(factory.type()));
    }
    return rate.onlyWhere(after.masks().inside(after.tf(), region, lattice));
  }
}
