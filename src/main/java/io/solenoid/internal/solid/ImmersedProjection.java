package io.solenoid.internal.solid;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.pressure.PoissonSystem;
import io.solenoid.internal.pressure.Projected;
import io.solenoid.internal.pressure.SolverSettings;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A pressure projection with immersed boundaries.
 *
 * <p>A face holds its mean velocity, the obstacle's part included, so the plain divergence is 0.
 * With r its velocity relative to the obstacle, a its aperture and f its friction, {@code dr/dt = a
 * (acceleration - grad p - viscosity f r)}. The last term is implicit, which gives the face the
 * weight {@code a / (1 + a viscosity f dt)} in the pressure solve. A steady flow does not depend on
 * dt.
 */
public record ImmersedProjection(
    FieldFactory factory, Geometry before, Geometry after, Expr viscosity, Expr dt) {
  /**
   * Projects the predicted velocity.
   *
   * @param start the velocity at the start of the step
   */
  public Projected project(
      List<Expr> start, List<Expr> moved, SolverSettings solver, @Nullable Expr guess) {
    Lattice cells = after.cells();
    Masks sides = after.sideMasks();
    int dims = factory.dims();
    List<Expr> damping =
        Lists.of(
            dims,
            a ->
                aperture(a)
                    .times(after.immersed().friction(factory, a))
                    .times(viscosity.times(dt))
                    .plus(1)
                    .apply("Reciprocal"));
    List<Expr> weights = Lists.of(dims, a -> aperture(a).times(damping.get(a)));
    List<Expr> held =
        Lists.of(
            dims,
            a ->
                sides.constrained(
                    factory,
                    cells
                        .faces(a)
                        .withPeriodicSeam(predicted(a, start.get(a), moved.get(a), damping.get(a))),
                    a));
    PoissonSystem system = new PoissonSystem(cells, sides.flags(factory.tf()), weights, 0);
    return Projected.solve(
        system,
        solver,
        a -> sides.open(factory.tf(), a),
        held,
        Stencils.divergence(cells, held),
        guess,
        dt);
  }

  private Expr aperture(int axis) {
    return after.immersed().aperture(factory, axis);
  }

  /**
   * The velocity before the pressure acts. A face whose aperture shrinks loses that share of its
   * relative velocity.
   */
  private Expr predicted(int axis, Expr start, Expr moved, Expr damping) {
    Expr open = aperture(axis);
    Expr kept =
        open.over(open.max(before.immersed().aperture(factory, axis)).max(open.number(1e-6)));
    if (!after.immersed().drives(axis)) {
      return start.times(kept).plus(moved.minus(start).times(open)).times(damping);
    }
    Expr own = after.immersed().velocity(factory, axis);
    Expr relative = start.minus(before.immersed().velocity(factory, axis));
    return own.plus(
        relative.times(kept).plus(moved.minus(own).minus(relative).times(open)).times(damping));
  }
}
