package io.solenoid.liquid;

import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.body.BodyStep;
import io.solenoid.internal.body.Kinematics;
import io.solenoid.internal.body.RigidModes;
import io.solenoid.internal.body.Vectors;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.ops.LimitStep;
import io.solenoid.internal.pressure.Projected;
import io.solenoid.internal.pressure.Solution;
import io.solenoid.internal.step.BodyFields;
import io.solenoid.internal.step.Coupling;
import io.solenoid.internal.step.State;
import io.solenoid.internal.step.StepContext;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Projection;
import io.solenoid.pressure.PressureSolver;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/**
 * What a step does on the grid, between the two transfers: surface tension and a projection; for a
 * viscous liquid then diffusion and a second projection. The last one is solved together with the
 * free bodies. Projecting first keeps viscosity from stirring a liquid that gravity leaves at rest.
 */
final class GridStep {
  private final StepContext context;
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
      StepContext context,
      State state,
      Material material,
      PressureSolver solver,
      Deposit<TFloating> deposit,
      FreeSurface<TFloating> surface,
      Domain smooth) {
    this.context = context;
    this.material = material;
    this.solver = solver;
    this.deposit = deposit;
    this.surface = surface;
    now = context.start().domain();
    factory = context.factory().in(Scopes.under(context.tf(), "project"));
    if (context.dt().quantity().isZero()) {
      throw new IllegalArgumentException("dt must not be 0.");
    }
    dt = context.dt().quantity().number(factory);
    cut = new CutCells(factory, smooth, surface.conditions);
    bodies = now.geometry().hasFreeBodies() ? bodies(state) : null;
  }

  private Bodies bodies(State state) {
    Kinematics start = BodyFields.read(factory, state);
    RigidModes modes = new RigidModes(factory, now.geometry(), start.centre());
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
        new BodyStep(
            factory,
            now.geometry(),
            start,
            BodyFields.tables(factory, state, BodyFields.ACCELERATIONS),
            around,
            context.dt().quantity()),
        modes,
        layer);
  }

  /** A component of the obstacles' velocity, with the predicted one for the free bodies. */
  private Expr obstacles(int axis) {
    Expr own = now.geometry().immersed().velocity(factory, axis);
    return bodies == null ? own : own.plus(bodies.modes.velocity(bodies.step.change(), axis));
  }

  Result run(State state) {
    Ops tf = context.tf();
    int dims = factory.dims();
    List<Expr> velocity = withTension(deposited());
    Projected projected =
        cut.project(velocity, this::obstacles, solver, Expr.of(tf, state.pressure()), dt);
    Solution first = projected.solution();
    CutCells last = cut;
    Expr earlier = factory.number(0);
    List<Expr> dragged = Collections.nCopies(dims, factory.number(0));
    if (!material.viscosity().isZero()) {
      ViscousStress stress =
          new ViscousStress(
              factory.in(Scopes.under(tf, "viscosity")),
              now.geometry(),
              surface.conditions,
              material.viscosity(factory, now));
      Quantity gravity = material.gravity().quantity().at(now.clock());
      List<Expr> start =
          Lists.of(
              dims, a -> deposit.velocity.get(a).minus(gravity.component(factory, a).times(dt)));
      velocity =
          stress.diffuse(
              stress.sticking(cut.velocity(velocity, projected, dt), this::obstacles),
              start,
              dt,
              solver.withType(PressureSolver.Type.AUTO).settings().on(now.implementation()));
      dragged = bodies == null ? dragged : stress.onSolids(velocity);
      earlier = first.pressure();
      last = cut.withWholeFaces();
      projected = last.project(velocity, this::obstacles, solver, null, dt);
    }
    Map<String, Operand<TFloating>> fields =
        new HashMap<>(Map.of(LiquidState.FILL, deposit.fill()));
    if (bodies != null) {
      Coupling coupling = coupling(bodies, last);
      Expr pressure = projected.solution().pressure().plus(earlier);
      List<Expr> viscous = dragged;
      Coupling.Result result =
          coupling.correct(
              projected,
              Lists.of(
                  dims,
                  a ->
                      viscous
                          .get(a)
                          .minus(
                              cut.closed(a)
                                  .times(Stencils.gradient(cut.faces.cells(), pressure, a)))
                          .times(dt)));
      BodyStep.Result moved = bodies.step.finish(result.correction());
      fields.putAll(coupling.fields(state, moved));
      projected = result.projected();
    }
    Velocity<TFloating> extended =
        surface.extrapolate(
            tf, Lattice.velocity(last.velocity(velocity, projected, dt)), cut.solved());
    Solution total = first.withPressure(projected.solution().pressure().plus(earlier));
    return new Result(
        state
            .with(new Projection<>(new Projected(Expr.all(tf, extended.components()), total)))
            .withFields(fields),
        cut.isEmpty()
            ? surface.keepVolume(tf, extended, context.dt(), solver)
            : Lattice.velocity(cut.keepVolume(Expr.all(tf, extended.components()), solver, dt)));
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
    Lattice cells = now.geometry().cells();
    SurfaceTension tension = new SurfaceTension(factory, cells, material.tension());
    Expr checked =
        new LimitStep(
                factory,
                cells,
                tension.capillaryTime().times(SurfaceTension.STABLE),
                dt,
                "lower the surface tension")
            .build(now.implementation());
    return Vectors.plus(
        velocity, Vectors.times(tension.acceleration(deposit.fill, surface.conditions), checked));
  }

  private Coupling coupling(Bodies free, CutCells last) {
    int dims = factory.dims();
    List<Expr> drag =
        Lists.of(
            dims,
            a ->
                now.geometry()
                    .immersed()
                    .surface(factory, a)
                    .times(free.layer)
                    .onlyWhere(surface.conditions.wet().get(a)));
    return new Coupling(
        factory,
        now,
        free.step,
        free.modes,
        last.faces,
        solver,
        Lists.of(dims, cut::closed),
        drag,
        dt);
  }
}
