package io.solenoid.liquid;

import io.solenoid.grid.Velocity;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import java.util.List;
import org.tensorflow.Operand;
import org.tensorflow.types.family.TFloating;

/** What particles leave on the grid. Immutable. */
public final class Deposit<T extends TFloating> {
  final List<Expr> velocity;
  final Expr fill;

  /** The faces that lie near a particle. */
  final List<Expr> touched;

  /** Those and their neighbours, which have a velocity too. */
  final List<Expr> reached;

  Deposit(List<Expr> velocity, Expr fill, List<Expr> touched, List<Expr> reached) {
    this.reached = reached;
    this.velocity = velocity;
    this.fill = fill;
    this.touched = touched;
  }

  /** The mean velocity of the particles round each face, and 0 far from all. */
  public Velocity<T> velocity() {
    return Lattice.velocity(velocity);
  }

  /** {@code [batch, z, y, x]}: 1 within the liquid, one half on its surface and 0 in the air. */
  public Operand<T> fill() {
    return fill.operand();
  }
}
