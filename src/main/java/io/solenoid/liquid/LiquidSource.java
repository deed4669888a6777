package io.solenoid.liquid;

import io.solenoid.geometry.Region;
import io.solenoid.grid.Value;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.physics.Domain;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/**
 * Pours liquid out of a region at a velocity. Immutable.
 *
 * <p>At each step the particles in the region are replaced by a lattice that moves at that
 * velocity, so the rate is the region's cross-section times the speed. The region must be thicker
 * than the way of one step. Under the surface it drives the liquid, but adds none.
 */
public final class LiquidSource {
  final Sites sites;

  private LiquidSource(Sites sites) {
    this.sites = sites;
  }

  /** Keeps a region full of liquid at this velocity: a vector, in length a unit of time. */
  public static LiquidSource of(Region region, Value velocity) {
    if (velocity.quantity().isZero()) {
      throw new IllegalArgumentException("A source needs a velocity other than 0, to pour at.");
    }
    return new LiquidSource(new Sites(region, velocity, true));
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
        .plus(sites.particles(factory, domain, Expr.of(tf, time), 0, 0), factory.dims());
  }
}
