package io.solenoid.liquid;

import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.physics.Domain;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * Moves a lattice of particles so that its surface is that of the region it fills. The lattice ends
 * in steps of half a cell, and under surface tension those hold as much energy as a wave that is
 * half a cell high. The displacement is a potential flow, so it keeps the density, and leaves a
 * level surface alone.
 *
 * @param domain without obstacles
 */
record SurfaceFit(FieldFactory factory, Domain domain, PressureSolver solver) {
  private static final int PASSES = 3;

  /** Of the filter on the error, in the longest spacing squared. Shorter steps feel no tension. */
  private static final double VARIANCE = 3;

  /**
   * The potential for a unit of the error in height, in the longest spacing. A pass corrects a wave
   * by {@code GAIN k exp(-VARIANCE k^2 / 2)} of its error, which is at most 1.4 and so converges.
   */
  private static final double GAIN = 4;

  /** The particles near the places at which they give the same fill as these weighted sites. */
  Particles<TFloating> fitted(Particles<TFloating> particles, Particles<TFloating> sites) {
    Ops tf = factory.tf();
    Expr wanted = Transfer.flip(0).toGrid(tf, domain, sites).fill;
    Expr places = particles.positions.discreteChoice();
    Particles<TFloating> moved = new Particles<>(places, places.zeros(), particles.present, null);
    for (int pass = 0; pass < PASSES; pass++) {
      try (Fusion fusion = Fusion.open(tf, domain.implementation())) {
        moved = moved.withPositions(fusion.result(nearer(moved, wanted)).operand());
      }
    }
    return particles.withPositions(moved.positions.discreteChoice().operand());
  }

  private Expr nearer(Particles<TFloating> particles, Expr wanted) {
    Ops tf = factory.tf();
    Lattice cells = domain.geometry().cells();
    Transfer transfer = Transfer.flip(0);
    Deposit<TFloating> deposit = transfer.toGrid(tf, domain, particles);
    FreeSurface<TFloating> surface = FreeSurface.of(tf, domain, deposit);
    Expr potential =
        GaussianFilter.round(cells, VARIANCE, 0)
            .apply(deposit.fill.minus(wanted))
            .times(GAIN * Math.sqrt(2 * Math.PI * VARIANCE) * Math.pow(cells.longestSpacing(), 2));
    List<Expr> push = surface.underPressure(onSurface -> onSurface.apply(potential));
    Velocity<TFloating> shift = surface.extrapolate(tf, surface.solenoidal(factory, push, solver));
    return transfer.toParticles(
            tf, domain, particles, deposit, deposit.velocity(), shift, Value.of(1))
        .positions;
  }
}
