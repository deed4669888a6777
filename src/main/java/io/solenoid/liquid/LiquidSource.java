package io.solenoid.liquid;

import io.solenoid.geometry.Region;
import io.solenoid.grid.Value;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Memo;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Domain;
import java.util.List;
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
  private final Quantity velocity;
  private final Memo memo = new Memo();

  private LiquidSource(Region region, Value velocity) {
    this.region = region;
    this.velocity = velocity.quantity();
    sites = new Sites(region, velocity, true);
  }

  /** Keeps a region full of liquid at this velocity: a vector, in length a unit of time. */
  public static LiquidSource of(Region region, Value velocity) {
    if (velocity.quantity().isZero()) {
      throw new IllegalArgumentException("A source needs a velocity other than 0, to pour at.");
    }
    return new LiquidSource(region, velocity);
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
        .plus(sites.poured(factory, domain, Expr.of(tf, time), null), factory.dims());
  }

  /** Its region, which the liquid flows round. */
  Region region() {
    return region;
  }

  /** The velocity across an axis on the faces through which it pours, and 0 on all others. */
  Expr outflow(FieldFactory factory, Lattice cells, int axis) {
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
                      .stopGradient();
                })
            .cast(factory.type());
    Expr along = velocity.component(factory, axis);
    return along.onlyWhere(along.stopGradient().times(outward).above(factory.number(0)));
  }
}
