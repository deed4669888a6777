package io.solenoid.physics;

import io.solenoid.grid.Lattice;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Expr;
import io.solenoid.internal.Lists;
import io.solenoid.internal.Space;
import io.solenoid.pressure.Flags;
import io.solenoid.pressure.PressureSolution;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.pressure.PressureSystem;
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

  /** The rate at which finite-volume fluxes change each field. */
  List<Expr> rates(
      Space space,
      Domain domain,
      Advection scheme,
      List<Expr> fields,
      List<Edges> edges,
      List<Expr> velocity,
      Expr diffusivity) {
    return Lists.of(
        fields.size(),
        i -> new GraphFlux(scheme, edges.get(i), velocity, diffusivity).rate(fields.get(i)));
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
    return Projection.subtracting(
        space, cells, a -> masks.open(tf, a), held, List.of(), impulse, dt);
  }

  <T extends TFloating> Projection<T> project(
      WeightedProjection on,
      PressureSolver solver,
      List<Expr> velocity,
      @Nullable Expr source,
      @Nullable Expr guess,
      Expr dt) {
    Lattice cells = on.domain().cells();
    PressureSolution<T> impulse =
        resolve(solver)
            .solve(
                on.space().tf(),
                PressureSystem.of(cells, on.flags()).weights(Velocity.from(on.weights())),
                on.rightHandSide(velocity, source).<T>operand(),
                guess == null ? null : guess.times(dt).<T>operand());
    return Projection.subtracting(
        on.space(),
        cells,
        new Flags(on.flags(), cells.dims())::open,
        velocity,
        on.weights(),
        impulse,
        dt);
  }
}
