package io.solenoid.liquid.internal;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.fused.KernelCall;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The arrays of a batch of particles, each {@code [batch, rows, count]}.
 *
 * @param present 1 or 0
 * @param affine for APIC, the derivative of component c along axis a, in row {@code c * dims + a}
 */
public record ParticleRows(Expr positions, Expr velocities, Expr present, @Nullable Expr affine) {
  /** The coordinates in cells, each {@code [batch, 1, count]}. */
  public List<Expr> inCells(Grid grid) {
    return Lists.of(grid.dims(), a -> positions.at(1, a).times(1 / grid.spacing(a)));
  }

  /** Gives a fused op the inputs that {@code ParticleArgs} reads. */
  public KernelCall into(KernelCall call, Lattice cells) {
    return call.input("positions", positions)
        .input("velocities", velocities)
        .input("present", present.discreteChoice())
        .input("affine", affine)
        .input("spacing", cells.spacing(positions.tf()));
  }
}
