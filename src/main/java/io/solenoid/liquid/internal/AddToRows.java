package io.solenoid.liquid.internal;

import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;

/**
 * Adds {@code [batch or 1, rows, 1]} to an array of particles. The stock op would fault in every
 * page of its result.
 */
public record AddToRows(FieldFactory factory, Lattice cells, Expr rows, Expr by)
    implements FusedOp<Expr> {
  private static final Kernel KERNEL =
      Kernel.of(
          "AddToRows",
          backward -> {
            backward.set("rows", backward.gradients().get("result"));
            backward.setShared("by", backward.gradients().get("result"));
          });

  @Override
  public Expr definition() {
    return rows.plus(by);
  }

  @Override
  public Expr fused() {
    return KERNEL
        .on(factory, cells)
        .input("rows", rows)
        .input("by", by)
        .outputs()
        .get("result")
        .shapedLike(rows);
  }
}
