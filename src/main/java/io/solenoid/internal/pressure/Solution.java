package io.solenoid.internal.pressure;

import io.solenoid.internal.fused.Named;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import java.util.List;

/** The result of a solve, with its iterations and relative residual for each batch entry. */
public record Solution(Expr pressure, Expr iterations, Expr residual) {
  static Solution from(List<Expr> outputs) {
    return new Solution(outputs.get(0), outputs.get(1), outputs.get(2));
  }

  /** From the outputs of a fused op. */
  public static Solution from(Named outputs) {
    return new Solution(
        outputs.get("pressure"), outputs.get("iterations"), outputs.get("residual"));
  }

  public Solution withPressure(Expr other) {
    return new Solution(other, iterations, residual);
  }

  /** With the static shapes stated, and no gradient through the solver's report. */
  public Solution shaped(Lattice cells, Expr sameBatch) {
    long batch = Lattice.batchOf(sameBatch);
    return new Solution(
        cells.shaped(pressure, sameBatch),
        iterations.known(batch).diagnostic(),
        residual.known(batch).diagnostic());
  }
}
