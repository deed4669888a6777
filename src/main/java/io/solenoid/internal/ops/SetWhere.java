package io.solenoid.internal.ops;

import io.solenoid.internal.fused.Backward;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;

/**
 * A field with one value on the chosen samples.
 *
 * @param value shaped to broadcast against a field
 */
public record SetWhere(FieldFactory factory, Lattice lattice, Expr field, Expr chosen, Expr value)
    implements FusedOp<Expr> {
  private static final Kernel KERNEL = Kernel.of("SetWhere", SetWhere::gradient);

  @Override
  public Expr definition() {
    return chosen.select(value, field);
  }

  @Override
  public Expr fused() {
    Expr result =
        KERNEL
            .on(factory, lattice)
            .input("field", field)
            .input("chosen", chosen.stopGradient())
            .input("value", value.reshape(-1))
            .attribute("stagger", lattice.stagger())
            .outputs()
            .get("result");
    return lattice.shaped(result, field);
  }

  private static void gradient(Backward backward) {
    Expr g = backward.gradients().get("result");
    Expr chosen = backward.inputs().get("chosen");
    backward.set("field", g.onlyWhere(chosen.not()));
    backward.setShared(
        "value", g.onlyWhere(chosen).reduce("Sum", backward.factory().dims()).reshape(-1));
  }
}
