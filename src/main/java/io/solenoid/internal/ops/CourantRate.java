package io.solenoid.internal.ops;

import io.solenoid.grid.Boundary;
import io.solenoid.internal.Lists;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.solid.Masks;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;

/**
 * The CFL number for a unit of time: the largest {@code sum(|u| / h)} of any cell, shaped to
 * broadcast against a field. It has no gradient.
 *
 * @param sideMasks the masks of the sides, without obstacles
 */
public record CourantRate(FieldFactory factory, Masks sideMasks, List<Expr> velocity)
    implements FusedOp<Expr> {
  private static final Kernel KERNEL = Kernel.withoutGradient("CourantRate");

  @Override
  public Expr definition() {
    List<Expr> held =
        sideMasks.constrained(factory, velocity.stream().map(Expr::diagnostic).toList());
    return Expr.sum(
            Lists.of(
                factory.dims(),
                a -> {
                  Expr speed = held.get(a).diagnostic().abs();
                  return sideMasks
                      .cells()
                      .metric()
                      .timesAreaOverVolume(speed.lower(a).max(speed.upper(a)), a);
                }))
        .reduce("Max", factory.dims());
  }

  @Override
  public Expr fused() {
    Lattice cells = sideMasks.cells();
    return factory.uniform(
        KERNEL
            .on(factory, cells)
            .input(
                "velocity",
                sideMasks.constrainedWhereDriven(factory, velocity).stream()
                    .map(Expr::diagnostic)
                    .toList())
            .input("spacing", cells.spacing(factory.tf()))
            .attribute("driven", Lists.bits(factory.dims(), sideMasks::isDriven))
            .attribute("open", sideMasks.sides().bits(Boundary.Type.OPEN))
            .outputs()
            .get("rate")
            .diagnostic());
  }
}
