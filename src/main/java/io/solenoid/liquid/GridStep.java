package io.solenoid.liquid;

import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.body.BodyStep;
import io.solenoid.internal.body.RigidModes;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.pressure.Projected;
import io.solenoid.internal.pressure.Solution;
import io.solenoid.internal.step.BodyFields;
import io.solenoid.internal.step.State;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.step.TimeStep;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.Vectors;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Projection;
import io.solenoid.physics.internal.PressureProjection;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/**
 * What a step does on the grid, between the two transfers: surface tension and a projection; for a
 * viscous liquid then diffusion and a second projection. The last one is solved together with the
 * free bodies. Projecting first keeps viscosity from stirring a liquid that gravity leaves at rest.
 */
final class GridStep {
  private final StepStage stage;
  private final FieldFactory factory;
  private final Domain now;
  private final Material material;
  private final PressureSolver solver;
  private final Deposit<TFloating> deposit;
  private final FreeSurface<TFloating> surface;
  private final CutCells cut;
  private final Expr dt;
  private final @Nullable Bodies bodies;

  /** The free bodies, and the cells of liquid that viscosity could drag along with them. */
  private record Bodies(BodyStep step, RigidModes modes, Expr layer) {}

  /**
   * The result.
   *
   * @param state with the fields of the grid, and the bodies'
   * @param carrier the velocity that moves the particles
   */
  record Result(State state, Velocity<TFloating> carrier) {}

  /** The domain holds the obstacles that are cut cells. */
  GridStep(
      StepStage stage,
      Material material,
      PressureSolver solver,
      Deposit<TFloating> deposit,
      FreeSurface<TFloating> surface,
      Domain cutCells) {
    this.stage = stage;
    this.material = material;
    this.solver = solver;
    this.deposit = deposit;
    this.surface = surface;
    now = stage.start().domain();
    factory = stage.now().under("project").factory();
    dt = stage.dt().number(factory);
    cut = new CutCells(cutCells.in(factory), surface.conditions, dt, solver);
    bodies = now.geometry().hasFreeBodies() ? bodies(stage.start().state()) : null;
  }

  private Bodies bodies(State state) {
    RigidModes modes =
        new RigidModes(factory, now.geometry(), BodyFields.read(factory, state).centre());
    double spacing = now.geometry().cells().shortestSpacing();
    Expr layer = material.viscosity(factory, now).times(dt).times(2 / (spacing * spacing));
    // The wetted share of a body's surface stands for that of its volume.
    Expr area = now.geometry().immersed().surface(factory, 0);
    Expr wet =
        modes
            .volume(area.onlyWhere(surface.conditions.wet().get(0)), 0)
            .over(modes.volume(area, 0).plus(1e-9 * now.geometry().cells().cellVolume()));
    BodyStep.Surroundings around =
        new BodyStep.Surroundings(
            material.gravity().quantity(),
            now.clock(),
            wet,
            layer.cast(DataType.DT_DOUBLE).times(spacing));
    return new Bodies(
        BodyFields.predicted(now.in(factory), state, around, stage.dt()), modes, layer);
  }

  /** A component of the obstacles' velocity, with the predicted one for the free bodies. */
  private Expr obstacles(int axis) {
    Expr own = now.geometry().immersed().velocity(factory, axis);
    return bodies == null ? own : own.plus(bodies.modes.velocity(bodies.step.change(), axis));
  }

  Result run() {
    Ops tf = stage.tf();
    State state = stage.start().state();
    boolean viscous = !material.viscosity().isZero();
    List<Expr> velocity = withTension(deposited());
    PressureProjection.Result result =
        cut.project(
            velocity,
            this::obstacles,
            Expr.of(tf, state.pressure()),
            viscous ? null : seenBy(List.of()));
    Solution solution = result.fluid().solution();
    CutCells last = cut;
    if (viscous) {
      ViscousStress stress =
          new ViscousStress(
              factory.in(Scopes.under(tf, "viscosity")),
              now.geometry(),
              surface.conditions,
              material.viscosity(factory, now));
      Quantity gravity = material.gravity().quantity().at(now.clock());
      List<Expr> start =
          Lists.of(
              factory.dims(),
              a -> deposit.velocity.get(a).minus(gravity.component(factory, a).times(dt)));
      velocity =
          stress.diffuse(
              stress.sticking(cut.velocity(velocity, result.fluid()), this::obstacles),
              start,
              dt,
              solver.withType(PressureSolver.Type.AUTO).settings().on(now.implementation()));
      Expr earlier = solution.pressure();
      List<Expr> acceleration =
          bodies == null
              ? List.of()
              : Vectors.minus(
                  stress.onSolids(velocity),
                  Lists.of(
                      factory.dims(),
                      a ->
                          cut.closed(a)
                              .times(Stencils.gradient(now.geometry().cells(), earlier, a))));
      last = cut.withWholeFaces();
      result =
          last.project(velocity, this::obstacles, null, seenBy(Vectors.times(acceleration, dt)));
      solution = solution.withPressure(result.fluid().solution().pressure().plus(earlier));
    }
    Velocity<TFloating> extended =
        surface.extrapolate(
            tf, Lattice.velocity(last.velocity(velocity, result.fluid())), cut.solved());
    List<Expr> faces = Expr.all(tf, extended.components());
    State next =
        state
            .with(new Projection<>(new Projected(faces, solution)))
            .withFields(Map.of(LiquidState.FILL, deposit.fill()));
    return new Result(
        result.bodies() == null
            ? next
            : next.withFields(BodyFields.after(now.in(factory), state, result.bodies(), dt)),
        cut.isEmpty()
            ? surface.keepVolume(
                tf, extended, Value.of(dt.reshape(-1).<TFloating>operand()), solver)
            : Lattice.velocity(cut.keepVolume(faces)));
  }

  /** A face in an obstacle that no particle is near moves with it, so that it takes no force. */
  private List<Expr> deposited() {
    List<Expr> held = surface.conditions.held();
    return cut.isEmpty()
        ? held
        : Lists.of(
            factory.dims(),
            a -> deposit.reached.get(a).or(cut.closed(a).is(0)).select(held.get(a), obstacles(a)));
  }

  private List<Expr> withTension(List<Expr> velocity) {
    if (material.tension().isZero()) {
      return velocity;
    }
    SurfaceTension tension =
        new SurfaceTension(factory, now.geometry().cells(), material.tension());
    return Vectors.plusTimes(
        velocity,
        tension.acceleration(deposit.fill, surface.conditions),
        TimeStep.checked(stage, List.of(tension), dt));
  }

  /** The free bodies in the last projection, to which the liquid has already given this impulse. */
  private PressureProjection.@Nullable Bodies seenBy(List<Expr> impulse) {
    if (bodies == null) {
      return null;
    }
    Expr layer = bodies.layer;
    List<Expr> drag =
        Lists.of(
            factory.dims(),
            a ->
                now.geometry()
                    .immersed()
                    .surface(factory, a)
                    .times(layer)
                    .onlyWhere(surface.conditions.wet().get(a)));
    return new PressureProjection.Bodies(
        bodies.step, bodies.modes, Lists.of(factory.dims(), cut::closed), drag, impulse);
  }
}
