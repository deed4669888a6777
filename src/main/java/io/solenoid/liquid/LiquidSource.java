package io.solenoid.liquid;

import io.solenoid.geometry.Region;
import io.solenoid.grid.Value;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Memo;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Period;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Domain;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/**
 * Pours liquid out of a region at a velocity. Immutable.
 *
 * <p>The region is a nozzle. It holds a lattice of particles that moves at that velocity, and
 * releases each as it leaves. Other liquid flows round it. So it pours its cross-section times its
 * speed, at any dt and also under the surface.
 */
public final class LiquidSource {
  final Sites sites;

  private final Region region;
  private final Value velocity;
  private final @Nullable Period period;
  private final Memo memo = new Memo();

  private LiquidSource(Region region, Value velocity, @Nullable Period period) {
    this.period = period;
    this.region = region;
    this.velocity = velocity;
    sites = new Sites(region, velocity, true);
  }

  /** Keeps a region full of liquid at this velocity: a vector, in length a unit of time. */
  public static LiquidSource of(Region region, Value velocity) {
    if (velocity.quantity().isZero()) {
      throw new IllegalArgumentException("A source needs a velocity other than 0, to pour at.");
    }
    return new LiquidSource(region, velocity, null);
  }

  /**
   * Pours only between these times. Otherwise its region stays in the way, as a closed nozzle does.
   */
  public LiquidSource during(Value from, Value until) {
    return new LiquidSource(region, velocity, new Period(from.quantity(), until.quantity()));
  }

  /** The particles with the region filled anew, at a time of shape {@code [batch]}. */
  public <T extends TFloating> Particles<T> pour(
      Ops tf, Domain domain, Particles<T> particles, Operand<TFloat64> time) {
    sites.check(domain.grid());
    FieldFactory factory =
        domain.geometry().cells().factory(Scopes.under(tf, "emit"), particles.positions());
    Particles<T> old = particles.read(factory);
    return old.keeping(sites.contains(domain, old.positions).not())
        .compact()
        .plus(poured(factory, domain, Expr.of(tf, time), null), factory.dims());
  }

  /** As {@link Sites#poured}. Outside its period the lattice stands still. */
  <T extends TFloating> Particles<T> poured(
      FieldFactory factory, Domain domain, Expr time, @Nullable Quantity dt) {
    if (period == null) {
      return sites.poured(factory, domain, time, dt);
    }
    Expr now = factory.uniform(time);
    Expr length =
        dt == null ? null : period.overlap(factory, now.minus(dt.number(factory.precise())), now);
    Particles<T> all =
        sites.poured(
            factory,
            domain,
            period.nearest(factory, now).reshape(-1),
            length == null ? null : Quantity.of(length.reshape(-1).output()));
    Expr open = length == null ? period.contains(factory, now) : length.above(length.number(0));
    return all.withVelocities(
        all.velocities.onlyWhere(open.discreteChoice().reshape(-1, 1, 1)).operand());
  }

  /** Null if it always pours. */
  @Nullable Period period() {
    return period;
  }

  /** Its region, which the liquid flows round. */
  Region region() {
    return region;
  }

  /**
   * The velocity across an axis on the faces through which it pours in a step, and 0 on all others.
   */
  Expr outflow(FieldFactory factory, Lattice cells, int axis, Clock clock) {
    // 1 on the faces at the region's upper end, and -1 on those at its lower end.
    Expr outward =
        memo.get(
                factory.tf(),
                List.of(cells, axis),
                region.form().isFixed(),
                in -> {
                  Points centres = new Points(in, cells);
                  return region
                      .form()
                      .contains(centres)
                      .cast(DataType.DT_FLOAT)
                      .plus(centres.zeros().cast(DataType.DT_FLOAT))
                      .extended(axis, cells.isPeriodic(axis))
                      .difference(axis)
                      .negated()
                      .discreteChoice();
                })
            .cast(factory.type());
    Expr along = velocity.quantity().component(factory, axis);
    if (period != null) {
      Expr start = clock.time().number(factory.precise());
      Expr dt = clock.dt().number(factory.precise());
      along =
          along.times(period.overlap(factory, start, start.plus(dt)).over(dt).cast(factory.type()));
    }
    return along.onlyWhere(along.discreteChoice().times(outward).above(factory.number(0)));
  }
}
