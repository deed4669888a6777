package io.solenoid.physics;

import io.solenoid.grid.Lattice;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Expr;
import io.solenoid.internal.Lists;
import io.solenoid.internal.Space;
import io.solenoid.pressure.PressureSolution;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * The hot operators in stock ops. These bodies are the definition; {@link NativeBodies} overrides
 * them with fused ops. A {@code dt} is shaped to broadcast against a field.
 */
class GraphBodies {
  /** The solver that stands for the user's choice on this backend. */
  PressureSolver resolve(PressureSolver solver) {
    return solver.inStockOps();
  }

  /** Advects each field, which lies on the lattice of its edges. */
  List<Expr> advect(
      Space space,
      Domain domain,
      Advection scheme,
      List<Expr> fields,
      List<Edges> edges,
      List<Expr> velocity,
      Expr dt) {
    return Lists.of(
        fields.size(),
        i ->
            new GraphAdvection(space, domain, edges.get(i), velocity, dt)
                .advect(fields.get(i), scheme));
  }

  <T extends TFloating> Projection<T> project(
      Space space,
      Domain domain,
      PressureSolver solver,
      List<Expr> velocity,
      @Nullable Expr guess,
      Expr dt) {
    Ops tf = space.tf();
    Lattice cells = domain.cells();
    Masks masks = domain.masks();
    List<Expr> held = masks.constrained(space, velocity);
    PressureSolution<T> impulse =
        resolve(solver)
            .solve(
                tf,
                domain.pressureSystem(tf),
                Calculus.divergence(cells, held).<T>operand(),
                guess == null ? null : guess.times(dt).<T>operand());
    Expr q = Expr.of(tf, impulse.pressure());
    List<Expr> projected =
        Lists.of(
            cells.dims(),
            a -> {
              Expr rise = q.zeroExtended(a, cells.isPeriodic(a)).difference(a);
              return held.get(a)
                  .minus(rise.times(1 / cells.grid().spacing(a)).onlyWhere(masks.open(tf, a)));
            });
    return new Projection<>(
        Velocity.from(projected),
        new PressureSolution<>(q.over(dt).<T>operand(), impulse.iterations(), impulse.residual()));
  }
}
