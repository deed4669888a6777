package io.solenoid.internal.ops;

import io.solenoid.internal.fused.Backward;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;

/**
 * A velocity component, plus a factor times the gradient of a pressure, which is 0 beyond the
 * sides.
 *
 * @param factor shaped to broadcast against a field
 */
public record AddGradient(
    FieldFactory factory, Lattice faces, Expr component, Expr field, Expr factor)
    implements FusedOp<Expr> {
  private static final Kernel KERNEL = Kernel.of("AddGradient", AddGradient::gradient);

  private Expr perCell() {
    return factor.times(1 / faces.grid().spacing(faces.stagger()));
  }

  @Override
  public Expr definition() {
    int axis = faces.stagger();
    return component.plus(
        field.zeroExtended(axis, faces.isPeriodic(axis)).difference(axis).times(perCell()));
  }

  @Override
  public Expr fused() {
    Expr result =
        KERNEL
            .on(factory, faces)
            .input("component", component)
            .input("field", field)
            .input("factor", perCell().reshape(-1))
            .attribute("axis", faces.stagger())
            .outputs()
            .get("result");
    return faces.shaped(result, component);
  }

  private static void gradient(Backward backward) {
    FieldFactory factory = backward.factory();
    int axis = (int) backward.attribute("axis");
    Expr g = backward.gradients().get("result");
    Expr joined =
        backward.isPeriodic(axis)
            ? Expr.concat(axis, g.first(axis).plus(g.last(axis)), g.trimmed(axis, 1, 1))
                .wrapped(axis)
            : g;
    Expr toCells = joined.lower(axis).minus(joined.upper(axis));
    backward.set("component", g);
    backward.set("field", toCells.times(factory.uniform(backward.inputs().get("factor"))));
    backward.setShared(
        "factor",
        toCells.times(backward.inputs().get("field")).reduce("Sum", factory.dims()).reshape(-1));
  }
}
