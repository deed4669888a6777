package io.solenoid.internal.ops;

import io.solenoid.internal.Lists;
import io.solenoid.internal.fused.Backward;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.fused.Named;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.pressure.Plan;
import io.solenoid.internal.pressure.PoissonSystem;
import io.solenoid.internal.pressure.Projected;
import io.solenoid.internal.pressure.Solution;
import io.solenoid.internal.pressure.SolverSettings;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.solid.Masks;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tensorflow.proto.DataType;

/**
 * The pressure projection of Chorin (1968): {@code u - dt w grad p}, where {@code div(w grad p) =
 * (div u - source) / dt}.
 *
 * @param dt shaped to broadcast against a field
 */
public record Project(
    FieldFactory factory,
    Faces faces,
    SolverSettings solver,
    List<Expr> velocity,
    @Nullable Expr source,
    @Nullable Expr guess,
    Expr dt)
    implements FusedOp<Projected> {
  private static final Kernel KERNEL = Kernel.of("Project", Project::gradient);

  /** Which faces the pressure acts on. */
  public sealed interface Faces {}

  /** Those that the masks leave open. The others take the velocity of their side or obstacle. */
  public record Masked(Masks masks) implements Faces {}

  /**
   * Those of a free surface, each with a weight. A blocked face keeps its velocity. On a periodic
   * axis the velocity and the weights must repeat their first face. Only these take a source.
   */
  public record Weighted(Lattice cells, Expr flags, List<Expr> weights) implements Faces {}

  private PoissonSystem system() {
    if (faces instanceof Weighted weighted) {
      return new PoissonSystem(weighted.cells, weighted.flags, weighted.weights, 0);
    }
    Masks masks = ((Masked) faces).masks;
    return new PoissonSystem(masks.cells(), masks.flags(factory.tf()), List.of(), 0);
  }

  @Override
  public Projected definition() {
    return withStockOps(solver.on(Implementation.GRAPH));
  }

  private Projected withStockOps(SolverSettings settings) {
    PoissonSystem system = system();
    if (faces instanceof Masked masked) {
      List<Expr> held = masked.masks.constrained(factory, velocity);
      return Projected.solve(
          system,
          settings,
          a -> masked.masks.open(factory.tf(), a),
          held,
          Stencils.divergence(system.cells(), held),
          guess,
          dt);
    }
    Expr divergence = divergenceAboveRounding(system.cells());
    return Projected.solve(
        system,
        settings,
        new Flags(system.flags(), factory.dims())::open,
        velocity,
        source == null ? divergence : divergence.minus(source),
        guess,
        dt);
  }

  /**
   * Zeroes divergence at round-off level, so that the solver does not iterate on it in free fall.
   */
  private Expr divergenceAboveRounding(Lattice cells) {
    Expr divergence = Stencils.divergence(cells, velocity);
    Expr flux =
        Expr.sum(
            Lists.of(
                cells.dims(),
                a ->
                    velocity
                        .get(a)
                        .stopGradient()
                        .abs()
                        .midpoints(a)
                        .times(2 / cells.grid().spacing(a))));
    double epsilon = factory.type() == DataType.DT_FLOAT ? Math.ulp(1f) : Math.ulp(1.0);
    Expr noise =
        divergence.onlyWhere(
            divergence.abs().below(flux.times(SharedConstants.DIVERGENCE_ROUNDINGS * epsilon)));
    return divergence.minus(noise.stopGradient());
  }

  @Override
  public Projected fused() {
    PoissonSystem system = system();
    Lattice cells = system.cells();
    Plan plan = Plan.of(solver, cells.grid(), !system.weights().isEmpty(), false);
    if (plan.implementation() != Implementation.NATIVE) {
      return withStockOps(solver);
    }
    Masks masks = faces instanceof Masked masked ? masked.masks : null;
    Named outputs =
        KERNEL
            .on(factory, cells)
            .input(
                "velocity",
                masks == null ? velocity : masks.constrainedWhereDriven(factory, velocity))
            .input("guess", guess == null ? null : guess.stopGradient())
            .input("dt", dt.reshape(-1))
            .input("flags", system.flags())
            .input("spacing", cells.spacing(factory.tf()))
            .input("weights", system.weights())
            .input("source", source)
            .attribute("driven", Lists.bits(cells.dims(), a -> masks == null || masks.isDriven(a)))
            .with(op -> plan.describe(op, ""))
            .outputs();
    return new Projected(
        outputs.faces("projected", cells, velocity.get(0)),
        Solution.from(outputs).shaped(cells, velocity.get(0)));
  }

  private static void gradient(Backward backward) {
    FieldFactory factory = backward.factory();
    Named inputs = backward.inputs();
    Named adjoint = backward.adjoint();
    Expr dt = inputs.get("dt");
    Expr pressure = backward.outputs().get("pressure");
    if (backward.uses("pressure")) {
      // Only the pressure depends on dt, as 1 / dt.
      backward.setShared(
          "dt",
          backward
              .gradients()
              .get("pressure")
              .times(pressure)
              .reduce("Sum", factory.dims())
              .reshape(-1)
              .over(dt.negated()));
    }
    backward.setShared(
        "weights",
        Lists.of(
            inputs.list("weights").size(),
            a -> {
              Expr gradient =
                  pressure
                      .times(factory.uniform(dt))
                      .zeroExtended(a, backward.isPeriodic(a))
                      .difference(a)
                      .over(inputs.get("spacing").at(0, a).reshape().cast(factory.type()));
              return adjoint
                  .list("d_velocity")
                  .get(a)
                  .times(gradient)
                  .negated()
                  .onlyWhere(new Flags(inputs.get("flags"), factory.dims()).open(a));
            }));
    if (inputs.optional("source") != null) {
      backward.set("source", adjoint.get("solution").negated());
    }
  }
}
