package io.solenoid.internal.ops;

import io.solenoid.internal.fused.Backward;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;

/**
 * A velocity component, plus a factor times the mean of a centred field on its faces.
 *
 * @param factor shaped to broadcast against a field
 */
public record AddBuoyancy(
    FieldFactory factory, Lattice faces, Expr component, Expr field, Expr factor)
    implements FusedOp<Expr> {
  private static final Kernel KERNEL = Kernel.of("AddBuoyancy", AddBuoyancy::gradient);

  @Override
  public Expr definition() {
    return component.plus(Stencils.onFaces(faces, field, faces.stagger()).times(factor));
  }

  @Override
  public Expr fused() {
    Expr result =
        KERNEL
            .on(factory, faces)
            .input("component", component)
            .input("field", field)
            .input("factor", factor.reshape(-1))
            .attribute("axis", faces.stagger())
            .outputs()
            .get("result");
    return faces.shaped(result, component);
  }

  private static void gradient(Backward backward) {
    FieldFactory factory = backward.factory();
    int axis = (int) backward.attribute("axis");
    boolean periodic = backward.isPeriodic(axis);
    Expr g = backward.gradients().get("result");
    // A face on a side reads one cell twice, or joins the two ends.
    Expr first = g.first(axis).plus(periodic ? g.last(axis) : g.first(axis));
    Expr last = periodic ? first : g.last(axis).times(2);
    Expr toCells = Expr.concat(axis, first, g.trimmed(axis, 1, 1), last).midpoints(axis);
    backward.set("component", g);
    backward.setShared("field", toCells.times(factory.uniform(backward.inputs().get("factor"))));
    backward.setShared(
        "factor",
        toCells.times(backward.inputs().get("field")).reduce("Sum", factory.dims()).reshape(-1));
  }
}
