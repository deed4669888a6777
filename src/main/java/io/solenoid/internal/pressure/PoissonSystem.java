package io.solenoid.internal.pressure;

import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Scopes;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;

/**
 * The Poisson equation {@code div(w grad p) - shift p = b} on the fluid cells of a mask.
 *
 * <p>The means of b and p are removed in each sealed region, also with a shift: implicit diffusion
 * gives b no mean there but for rounding, which a long step would magnify without limit.
 *
 * <p>With a mass the equation is {@code div(w grad p) - mass p = b}, and no means are removed.
 *
 * @param flags see {@link Flags}
 * @param weights w on the faces; empty where it is 1
 * @param shift 0 for the pressure, and 1 for implicit diffusion
 * @param mass see {@link #withMass}; null where there is none
 */
public record PoissonSystem(
    Lattice cells, Expr flags, List<Expr> weights, float shift, @Nullable Expr mass) {
  public PoissonSystem(Lattice cells, Expr flags, List<Expr> weights, float shift) {
    this(cells, flags, weights, shift, null);
  }

  /**
   * The system with a field in place of the shift. The tolerance then applies to the residual and
   * to b with each row divided by the sum of its entries, so that heavy cells do not hide the rest.
   *
   * @param field positive on the fluid cells, with the solve's batch or a batch of 1
   */
  public PoissonSystem withMass(Expr field) {
    return new PoissonSystem(cells, flags, weights, 1, field);
  }

  /** A guess changes the cost, but neither the answer nor the gradient. */
  public Solution solve(SolverSettings solver, Expr rhs, @Nullable Expr guess) {
    Ops tf = Scopes.under(rhs.tf(), "solve");
    if (mass != null) {
      Plan.checkTakesMass(solver.method());
    }
    Plan plan = Plan.of(solver, cells.grid(), !weights.isEmpty(), shift != 0);
    Solve solve =
        new Solve(plan, cells, shift, false, new FieldFactory(tf, rhs.type(), cells.dims()));
    Expr b = rhs.in(tf);
    return solve.build(b, guess, matrix(b)).shaped(cells, b);
  }

  /** The matrix times a field, which is 0 outside the fluid. */
  public Expr times(Expr p) {
    Matrix matrix = matrix(p);
    Expr fluid = new Flags(matrix.flags(), cells.dims()).fluid();
    return GraphOperator.of(cells.periodic(), shift, matrix, fluid.cast(p.type()))
        .times(p.onlyWhere(fluid))
        .over(matrix.unit(shift).cast(p.type()).negated());
  }

  private Matrix matrix(Expr like) {
    return new Matrix(
        flags.discreteChoice(),
        cells.spacing(like.tf()),
        weights.stream().map(w -> w.cast(like.type())).toList(),
        mass == null ? null : mass.cast(like.type()));
  }
}
