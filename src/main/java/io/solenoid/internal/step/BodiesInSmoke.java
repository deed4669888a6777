package io.solenoid.internal.step;

import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.internal.body.BodyStep;
import io.solenoid.internal.body.RigidModes;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.ops.Project;
import io.solenoid.internal.pressure.Projected;
import io.solenoid.internal.solid.Coefficient;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.solid.ImmersedBoundary;
import io.solenoid.internal.solid.ImmersedProjection;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Projection;
import io.solenoid.physics.Term;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/**
 * The free bodies' part in one step of smoke. They are immersed boundaries under every scheme. The
 * impulse on a body is the momentum that its faces lose between the prediction and the step's end,
 * so that all terms are counted and the total is conserved.
 */
public final class BodiesInSmoke {
  private static final double NEARLY_CLOSED = 0.02;

  private final StepContext context;
  private final FieldFactory factory;
  private final Coefficient viscosity;
  private final PressureSolver solver;
  private final List<Term<TFloating>> buoyancy;
  private final BodyStep bodies;
  private final Expr dt;

  /** The cells of fluid that viscosity drags along in the step, with a margin for stability. */
  private final Expr layer;

  /**
   * Predicts the bodies' motion, and has the context follow it.
   *
   * @param buoyancy the terms that act on the fluid alone, and not on a body as on what it
   *     displaces
   */
  public BodiesInSmoke(
      StepContext context,
      State state,
      Value gravity,
      Coefficient viscosity,
      PressureSolver solver,
      List<Term<TFloating>> buoyancy) {
    Domain now = context.start().domain();
    this.context = context;
    factory = context.factory().in(Scopes.under(context.tf(), "bodies"));
    this.viscosity = viscosity;
    this.solver = solver;
    this.buoyancy = buoyancy;
    dt = context.dt().quantity().number(factory);
    double spacing = now.geometry().cells().shortestSpacing();
    Expr diffusion =
        viscosity
            .at(now.clock())
            .largest(factory, now.geometry())
            .times(dt)
            .times(1 / (spacing * spacing));
    layer = Fusion.detached(List.of(diffusion.times(2).over(diffusion.plus(1).sqrt()))).get(0);
    bodies =
        new BodyStep(
            factory,
            now.geometry(),
            BodyFields.read(factory, state),
            BodyFields.tables(factory, state, BodyFields.ACCELERATIONS),
            new BodyStep.Surroundings(
                gravity.quantity(),
                now.clock(),
                null,
                layer.cast(DataType.DT_DOUBLE).times(spacing)),
            context.dt().quantity());
    context.follow(bodies::posesAfter);
  }

  /** The potential flow round bodies that start to move in a fluid at rest. */
  public static State setInMotion(
      FieldFactory factory, Domain domain, PressureSolver solver, State state) {
    Geometry geometry = domain.geometry();
    Ops tf = factory.tf();
    try (Fusion fusion = Fusion.open(tf, domain.implementation())) {
      List<Expr> open = Lists.of(factory.dims(), a -> geometry.immersed().aperture(factory, a));
      List<Expr> driven =
          Lists.of(
              factory.dims(),
              a ->
                  Expr.of(tf, state.velocity().get(a))
                      .plus(
                          geometry
                              .immersed()
                              .velocity(factory, a)
                              .times(open.get(a).negated().plus(1))
                              .onlyWhere(geometry.sideMasks().open(tf, a))));
      Project.Faces faces =
          new Project.Weighted(geometry.cells(), geometry.sideMasks().flags(tf), open, 0);
      return state.withVelocity(
          Lattice.velocity(
              new Project(
                      factory,
                      faces,
                      solver.settings(),
                      driven,
                      null,
                      null,
                      factory.uniform(factory.number(1)))
                  .build(domain.implementation())
                  .resultOf(fusion)
                  .velocity()));
    }
  }

  /**
   * The state with the obstacles' velocity inside them, which a user's fields need not have. A face
   * that is nearly closed would keep any other velocity for very long.
   */
  public State filled(State state) {
    Geometry geometry = context.start().domain().geometry();
    ImmersedBoundary immersed = geometry.immersed();
    return state.withVelocity(
        Lattice.velocity(
            Lists.of(
                factory.dims(),
                a -> {
                  Expr own = Expr.of(factory.tf(), state.velocity().get(a));
                  Expr closed =
                      immersed
                          .aperture(factory, a)
                          .times(-1 / NEARLY_CLOSED)
                          .plus(1)
                          .max(factory.number(0));
                  return own.plus(
                      closed
                          .times(immersed.velocity(factory, a).minus(own))
                          .onlyWhere(geometry.sideMasks().open(factory.tf(), a)));
                })));
  }

  private RigidModes modes(Domain end) {
    return new RigidModes(factory, end.geometry(), bodies.after(1).centre());
  }

  /** What the predicted acceleration adds to the velocity inside the bodies. */
  List<Expr> interiorGain(Domain end) {
    RigidModes modes = modes(end);
    return Lists.of(factory.dims(), a -> closed(end, a).times(modes.velocity(bodies.change(), a)));
  }

  private Expr closed(Domain end, int axis) {
    return end.geometry().immersed().aperture(factory, axis).negated().plus(1);
  }

  /**
   * Ends the step.
   *
   * @param last the last stage, before its terms
   * @param predicted the state after those
   */
  State project(State start, Prediction last, State predicted, Operand<TFloating> guess) {
    Ops tf = factory.tf();
    Domain end = last.end().domain();
    Geometry after = end.geometry();
    Lattice cells = after.cells();
    int dims = cells.dims();
    List<Expr> moved = Expr.all(tf, predicted.velocity().components());
    ImmersedProjection.Prepared prepared =
        new ImmersedProjection(
                factory, context.start().domain().geometry(), after, viscosity.at(end.clock()), dt)
            .prepare(Expr.all(tf, start.velocity().components()), moved);
    Project.Weighted faces =
        new Project.Weighted(cells, after.sideMasks().flags(tf), prepared.weights(), 0);
    Projected plain =
        new Project(
                factory,
                faces,
                solver.settings(),
                prepared.velocity(),
                null,
                Expr.of(tf, guess),
                dt)
            .build(end.implementation());

    Function<IntFunction<Expr>, List<Expr>> offSides =
        field -> Lists.of(dims, a -> field.apply(a).onlyWhere(after.sideMasks().open(tf, a)));
    List<Expr> carried = offSides.apply(a -> prepared.weights().get(a).negated().plus(1));
    List<Expr> drag =
        offSides.apply(
            a ->
                carried
                    .get(a)
                    .minus(closed(end, a))
                    .plus(after.immersed().surface(factory, a).times(layer)));
    List<Expr> gain = interiorGain(end);
    List<Expr> lift = lift(last, predicted);
    // The pressure's share is taken apart, so that faces in the open fluid add no rounding errors.
    List<Expr> impulse =
        offSides.apply(
            a ->
                moved
                    .get(a)
                    .minus(prepared.velocity().get(a))
                    .plus(gain.get(a))
                    .minus(closed(end, a).times(lift.get(a)))
                    .minus(
                        carried
                            .get(a)
                            .times(Stencils.gradient(cells, plain.solution().pressure(), a))
                            .times(dt)));
    Coupling coupling =
        new Coupling(factory, end, bodies, modes(end), faces, solver, carried, drag, dt);
    Coupling.Result result = coupling.correct(plain, impulse);
    return predicted
        .with(new Projection<>(result.projected()))
        .withFields(coupling.fields(start, bodies.finish(result.correction())));
  }

  /** What buoyancy has added to the velocity. */
  private List<Expr> lift(Prediction last, State predicted) {
    List<Expr> zeros =
        Lists.of(
            factory.dims(),
            a -> Expr.of(factory.tf(), predicted.velocity().get(a)).stopGradient().zeros());
    State lifted =
        new Prediction(
                context,
                last.evaluatedAt(),
                last.rates(),
                last.dt(),
                last.end(),
                predicted.withVelocity(Lattice.velocity(zeros)))
            .after(buoyancy);
    return Expr.all(factory.tf(), lifted.velocity().components());
  }
}
