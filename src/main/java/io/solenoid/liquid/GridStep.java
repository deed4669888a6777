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
import io.solenoid.internal.step.Field;
import io.solenoid.internal.step.State;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.step.TimeStep;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.Vectors;
import io.solenoid.liquid.internal.Extrapolate;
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
   * @param gathered the velocity from which the particles take theirs
   * @param carrier the velocity that moves the particles
   */
  record Result(State state, Velocity<TFloating> gathered, Velocity<TFloating> carrier) {}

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

  Result run(Transfer transfer) {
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
      List<Expr> projected =
          stress.sticking(cut.velocity(velocity, result.fluid()), this::obstacles);
      List<Expr> diffused =
          stress.diffuse(
              projected,
              start,
              dt,
              solver.withType(PressureSolver.Type.AUTO).settings().on(now.implementation()));
      List<Expr> weights = viscousWeights();
      velocity =
          material.tension().isZero()
              ? diffused
              : Lists.of(
                  factory.dims(),
                  a ->
                      projected
                          .get(a)
                          .plus(diffused.get(a).minus(projected.get(a)).times(weights.get(a))));
      Expr earlier = solution.pressure();
      List<Expr> acceleration =
          bodies == null
              ? List.of()
              : Vectors.minus(
                  stress.onSolids(diffused),
                  Lists.of(
                      factory.dims(),
                      a ->
                          cut.closed(a)
                              .times(Stencils.gradient(now.geometry().cells(), earlier, a))));
      last = cut.withWeights(weights);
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
            .withFields(Map.of(Field.FILL, deposit.fill()));
    return new Result(
        result.bodies() == null
            ? next
            : next.withFields(BodyFields.after(now.in(factory), state, result.bodies(), dt)),
        material.tension().isZero() ? extended : Lattice.velocity(gathered(faces, transfer)),
        cut.isEmpty()
            ? surface.keepVolume(
                tf, extended, Value.of(dt.reshape(-1).<TFloating>operand()), solver)
            : Lattice.velocity(cut.keepVolume(faces)));
  }

  /**
   * One over the mass of each face, which the viscous stress and the projection after it must agree
   * on, or a part of the normal stress would be lost. The implicit solve takes each as whole. A
   * capillary wave would then be damped too little, so a face at the surface has its true mass, or
   * as little as keeps the step stable.
   */
  private List<Expr> viscousWeights() {
    List<Expr> weights = surface.conditions.weights();
    if (material.tension().isZero()) {
      return Fusion.stored(weights.stream().map(each -> each.zeros().plus(1)).toList());
    }
    Expr stiffness =
        material
            .viscosity(factory, now)
            .times(dt)
            .times(now.geometry().cells().metric().largestEigenvalue());
    Expr least = stiffness.over(stiffness.plus(1));
    return Fusion.stored(
        weights.stream().map(each -> each.reciprocal().max(least).reciprocal()).toList());
  }

  /**
   * The new velocity for the particles, without the two losses that every step would add to a
   * capillary wave, however short it is. An extrapolated velocity would flatten the flow next to
   * the surface, so the faces there keep their own and gain the extrapolated change. And PIC's
   * share is made to spare a smooth flow.
   */
  private List<Expr> gathered(List<Expr> extended, Transfer transfer) {
    List<Expr> wet =
        Lists.of(factory.dims(), a -> surface.conditions.wet().get(a).and(cut.isClear(a)));
    Extrapolate.Known change =
        surface.extrapolate(factory, Vectors.minus(extended, deposit.velocity), wet, 1);
    return Lists.of(
        factory.dims(),
        a -> {
          Expr own = deposit.velocity.get(a).plus(change.values().get(a));
          Expr free = change.faces().get(a).discreteChoice().and(cut.isClear(a));
          return free.select(
              transfer.withoutDiffusion(own, now.geometry().cells(), deposit, a), extended.get(a));
        });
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
        tension.acceleration(new Curvature(factory, now.geometry(), deposit.fill), surface),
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
        bodies.step, bodies.modes, Lists.of(factory.dims(), cut::closed), drag, impulse, null);
  }
}
