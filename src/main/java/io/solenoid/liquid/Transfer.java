package io.solenoid.liquid;

import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.liquid.internal.Extrapolate;
import io.solenoid.liquid.internal.Gather;
import io.solenoid.liquid.internal.Scatter;
import io.solenoid.physics.Domain;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/** How velocity passes from particles to the grid, and back. Immutable. */
public final class Transfer {
  /** FLIP's default share of PIC, which is just enough against the particles' noise. */
  static final double USUAL_PIC = 0.01;

  private final double pic;
  private final boolean affine;

  private Transfer(double pic, boolean affine) {
    this.pic = pic;
    this.affine = affine;
  }

  /**
   * Particles gain the grid's change of velocity. This is lively, and a little noisy.
   *
   * @param pic the share of the grid's own velocity that is mixed in at each step, from 0 to 1
   */
  public static Transfer flip(double pic) {
    if (!(pic >= 0 && pic <= 1)) {
      throw new IllegalArgumentException(
          "The share of PIC must lie from 0 to 1, such as 0.01, not " + pic + ".");
    }
    return new Transfer(pic, false);
  }

  /** Particles take the grid's velocity and its slopes. This is smooth, and keeps rotation. */
  public static Transfer apic() {
    return new Transfer(1, true);
  }

  boolean isAffine() {
    return affine;
  }

  /**
   * A component of the new velocity, plus what the usual share of PIC is about to take from the
   * deposit's. PIC then still damps the particles' noise, but is no viscosity for a smooth flow
   * (XPIC, Hammerquist and Nairn 2017). A larger share is meant to damp, and keeps its excess.
   */
  Expr withoutDiffusion(Expr after, Lattice cells, Deposit<?> deposit, int axis) {
    if (affine || pic == 0) {
      return after;
    }
    // The way to the particles and back is a filter of two tents. It links two faces by the
    // geometric mean of their masses.
    Lattice faces = cells.faces(axis);
    GaussianFilter roundTrip = new GaussianFilter(faces, a -> 1.0 / 3);
    Expr mass = Stencils.onFaces(cells, deposit.fill, axis).max(after.number(0)).plus(1e-6);
    Expr touched = deposit.touched.get(axis).discreteChoice();
    Expr weight = faces.distinct(mass.sqrt().onlyWhere(touched));
    Expr velocity = faces.distinct(deposit.velocity.get(axis));
    Expr mean =
        roundTrip
            .apply(velocity.times(weight))
            .over(roundTrip.apply(weight).max(after.number(1e-9)));
    Expr lost = faces.stored(velocity.minus(mean)).onlyWhere(touched);
    return after.plus(lost.times(Math.min(pic, USUAL_PIC)));
  }

  /** Particle to grid. Near an obstacle, the fill is that of a surface that is level across y. */
  public <T extends TFloating> Deposit<T> toGrid(Ops tf, Domain domain, Particles<T> particles) {
    return toGrid(tf, domain, particles, 1);
  }

  /** The same for gravity along any axis. */
  <T extends TFloating> Deposit<T> toGrid(
      Ops tf, Domain domain, Particles<T> particles, int vertical) {
    FieldFactory factory =
        domain.geometry().cells().factory(Scopes.under(tf, "to_grid"), particles.positions());
    Lattice cells = domain.geometry().cells();
    Scatter.OnGrid raw =
        new Scatter(
                factory, cells, particles.read(factory).withAffine(affine, factory.dims()).arrays())
            .build(domain.implementation());
    Expr fill = raw.fill();
    if (!domain.obstacles().isEmpty()) {
      try (Fusion fusion = Fusion.open(tf, domain.implementation())) {
        fill =
            fusion.result(
                Fusion.stored(new Wetting(factory, domain.geometry(), vertical).fill(fill)));
      }
    }
    // A face of a liquid cell may lie just beyond the reach of all particles.
    Extrapolate.Known near =
        new Extrapolate(factory, cells, raw.velocity(), raw.touched(), 1)
            .build(domain.implementation());
    return new Deposit<>(near.values(), fill, raw.touched(), near.faces());
  }

  /**
   * Grid to particle, and advection by the midpoint rule. Each particle takes a substep for each
   * cell that it crosses, up to three. It stops at a wall, and leaves through an open side.
   *
   * @param before what the particles left on the grid
   * @param after the grid's new velocity, which changes theirs
   * @param carrier the velocity that moves them
   */
  public <T extends TFloating> Particles<T> toParticles(
      Ops tf,
      Domain domain,
      Particles<T> particles,
      Deposit<T> before,
      Velocity<T> after,
      Velocity<T> carrier,
      Value dt) {
    FieldFactory factory =
        domain.geometry().cells().factory(Scopes.under(tf, "to_particles"), particles.positions());
    Lattice cells = domain.geometry().cells();
    return new Particles<>(
        new Gather(
                factory,
                domain.geometry().sides(),
                particles.read(factory).withAffine(affine, factory.dims()).arrays(),
                before.velocity,
                cells.read(factory.tf(), "velocity", after),
                cells.read(factory.tf(), "carrier", carrier),
                1 - pic,
                dt.quantity().requireNumber("dt").row(factory))
            .build(domain.implementation()));
  }
}
