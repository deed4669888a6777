package io.solenoid.internal.pressure;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Fusion;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A velocity without divergence, and the solve that made it so. */
public record Projected(List<Expr> velocity, Solution solution) {
  /** For a caller outside the fusion. */
  public Projected resultOf(Fusion fusion) {
    return new Projected(
        fusion.results(velocity),
        new Solution(
            fusion.result(solution.pressure()),
            fusion.result(solution.iterations()),
            fusion.result(solution.residual())));
  }

  /**
   * Solves {@code div(w grad q) = rhs}, and gives {@code u - w grad q} on the open faces, with the
   * pressure {@code q / dt}.
   */
  public static Projected solve(
      PoissonSystem system,
      SolverSettings solver,
      IntFunction<Expr> open,
      List<Expr> velocity,
      Expr rhs,
      @Nullable Expr guess,
      Expr dt) {
    Lattice cells = system.cells();
    Flags flags = new Flags(system.flags(), cells.dims());
    Solution impulse = system.solve(solver, rhs, guess == null ? null : guess.times(dt));
    Expr q = impulse.pressure().in(rhs.tf());
    List<Expr> projected =
        Lists.of(
            cells.dims(),
            a -> {
              Expr gradient = flags.pressureGradient(cells, q, a);
              return velocity
                  .get(a)
                  .minus(
                      (system.weights().isEmpty()
                              ? gradient
                              : gradient.times(system.weights().get(a)))
                          .onlyWhere(open.apply(a)));
            });
    return new Projected(projected, impulse.withPressure(q.over(dt)));
  }
}
