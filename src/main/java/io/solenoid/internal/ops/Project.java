package io.solenoid.internal.ops;

import io.solenoid.internal.Lists;
import io.solenoid.internal.fused.Backward;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.fused.Named;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.pressure.Matrix;
import io.solenoid.internal.pressure.Plan;
import io.solenoid.internal.pressure.PoissonSystem;
import io.solenoid.internal.pressure.Projected;
import io.solenoid.internal.pressure.Solution;
import io.solenoid.internal.pressure.SolverSettings;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.solid.Masks;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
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
   * Those of a free surface or round smooth obstacles, each with a weight. A blocked face keeps its
   * velocity. On a periodic axis the velocity and the weights must repeat their first face. Only
   * these take a source.
   *
   * @param roundings a divergence within so many rounding errors of a cell's flux counts as 0
   */
  public record Weighted(Lattice cells, Expr flags, List<Expr> weights, int roundings)
      implements Faces {}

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
    if (((Weighted) faces).roundings == 0) {
      return divergence;
    }
    Expr flux =
        Expr.sum(
            Lists.of(
                cells.dims(),
                a ->
                    velocity
                        .get(a)
                        .discreteChoice()
                        .abs()
                        .midpoints(a)
                        .times(2 / cells.grid().spacing(a))));
    double epsilon = factory.type() == DataType.DT_FLOAT ? Math.ulp(1f) : Math.ulp(1.0);
    Expr noise =
        divergence.onlyWhere(
            divergence.abs().below(flux.times(((Weighted) faces).roundings * epsilon)));
    return divergence.minus(noise.straightThrough());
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
            .input("guess", guess == null ? null : guess.initialGuess())
            .input("dt", dt.reshape(-1))
            .input("flags", system.flags())
            .input("spacing", cells.spacing(factory.tf()))
            .input("weights", system.weights())
            .input("source", source)
            .attribute("driven", Lists.bits(cells.dims(), a -> masks == null || masks.isDriven(a)))
            .attribute("roundings", faces instanceof Weighted weighted ? weighted.roundings : 0)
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
    Lattice cells = backward.cells();
    try (Fusion fusion = Fusion.inRule(factory.tf(), true)) {
      Expr dt = inputs.get("dt").knownParameter(-1);
      Expr pressure = cells.known(backward.outputs().get("pressure"));
      if (backward.uses("pressure")) {
        // Only the pressure depends on dt, as 1 / dt.
        Expr work =
            cells
                .known(backward.gradients().get("pressure"))
                .times(pressure)
                .reduce("Sum", factory.dims())
                .reshape(-1);
        backward.set("dt", fusion.gradients(List.of(work.over(dt.negated())), List.of(dt)));
      }
      Matrix matrix =
          new Matrix(inputs.get("flags"), inputs.get("spacing"), inputs.list("weights"), null)
              .known(cells);
      List<Expr> toWeights =
          Lists.of(
              matrix.weights().size(),
              a -> {
                Expr factor =
                    factory
                        .uniform(dt)
                        .over(matrix.spacing().at(0, a).reshape().cast(factory.type()))
                        .negated();
                Flags flags = new Flags(matrix.flags(), factory.dims());
                Expr rise = pressure.zeroExtended(a, cells.isPeriodic(a)).difference(a);
                return cells
                    .faces(a)
                    .known(adjoint.list("d_velocity").get(a))
                    .times(flags.timesAtOutlets(rise, a, 2).times(factor))
                    .onlyWhere(flags.open(a));
              });
      backward.set("weights", fusion.gradients(toWeights, matrix.weights()));
    }
    if (inputs.optional("source") != null) {
      backward.set("source", adjoint.get("solution").negated());
    }
  }
}
