package io.solenoid.smoke.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.body.BodyStep;
import io.solenoid.internal.body.RigidModes;
import io.solenoid.internal.solid.Coefficient;
import io.solenoid.internal.solid.ImmersedBoundary;
import io.solenoid.internal.step.BodyFields;
import io.solenoid.internal.step.State;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.value.Pose;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.Vectors;
import io.solenoid.physics.internal.FaceResponse;
import io.solenoid.physics.internal.Implicit;
import io.solenoid.physics.internal.Instant;
import io.solenoid.physics.internal.PressureProjection;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.tensorflow.proto.DataType;

/**
 * The free bodies' part in one step of smoke. They are immersed boundaries under every scheme. The
 * impulse on a body is the momentum that its faces lose between the prediction and the step's end,
 * so that all terms are counted and the total is conserved.
 */
public final class BodiesInSmoke {
  private static final double NEARLY_CLOSED = 0.02;

  /** Of the fluid along a surface, over the largest speed. */
  private static final double FASTEST_SLIP = 3;

  private final FieldFactory factory;
  private final BodyStep bodies;
  private final Coefficient viscosity;

  /** The cells of fluid that viscosity drags along in the step, with a margin for stability. */
  private final Expr layer;

  /** Predicts the bodies' motion over a step of dt from this instant. */
  BodiesInSmoke(StepStage start, Quantity dt, Equations equations) {
    Instant now = start.now().under("bodies");
    factory = now.factory();
    double spacing = now.cells().shortestSpacing();
    viscosity = equations.material().viscosity().at(start);
    Expr diffusion =
        viscosity
            .largest(factory, now.geometry())
            .times(dt.number(factory))
            .times(1 / (spacing * spacing));
    Expr depth = diffusion.times(2).over(diffusion.plus(1).sqrt());
    // Beyond a few cells it drags the fluid as far as the walls, and so in proportion to dt.
    layer =
        Fusion.detached(
                List.of(
                    equations.scheme().diffusesImplicitly()
                        ? depth.plus(diffusion.squared().over(diffusion.plus(1)).times(0.5))
                        : depth))
            .get(0);
    bodies =
        BodyFields.predicted(
            now,
            start.at().state(),
            new BodyStep.Surroundings(
                equations.forcing().gravity().quantity(),
                now.clock(),
                null,
                layer.cast(DataType.DT_DOUBLE).times(spacing)),
            dt);
  }

  /**
   * The potential flow round bodies that start to move in a fluid at rest.
   *
   * @param solver null to move the bodies alone. The first step then starts the fluid, and a
   *     swimmer recoils from it
   */
  public static State setInMotion(Instant now, @Nullable PressureSolver solver, State state) {
    try (Fusion fusion = Fusion.open(now.tf(), now.implementation())) {
      FieldFactory factory = now.factory();
      ImmersedBoundary obstacles = now.geometry().immersed();
      FaceResponse faces =
          new FaceResponse(
              now.geometry(), now, true, Implicit.NONE, factory.uniform(factory.number(1)));
      List<Expr> driven =
          Lists.of(
              now.dims(),
              a ->
                  Expr.of(now.tf(), state.velocity().get(a))
                      .plus(
                          offSides(now, obstacles.velocity(factory, a).times(closed(now, a)), a)));
      return state.withField(
          null,
          solver == null
              ? fusion.results(driven)
              : faces
                  .projection(solver)
                  .project(driven, faces.divergence(), null)
                  .resultOf(fusion)
                  .velocity());
    }
  }

  /**
   * The state with the obstacles' velocity inside them, which a user's fields need not have. A face
   * that is nearly closed would keep any other velocity for very long, and collect what a
   * deformation presses through it.
   *
   * @param inviscid whether the fluid moves along such a face. Its velocity is then only bounded,
   *     since taking some in each step would be a drag
   */
  static State filled(StepStage start, boolean inviscid) {
    Instant now = start.now();
    FieldFactory factory = now.factory();
    ImmersedBoundary obstacles = now.geometry().immersed();
    List<Expr> own = start.velocity(start.at());
    List<Expr> walls = Lists.of(now.dims(), a -> obstacles.velocity(factory, a));
    Expr fastest =
        Lists.of(
                now.dims(), a -> own.get(a).abs().max(walls.get(a).abs()).reduce("Max", now.dims()))
            .stream()
            .reduce(Expr::max)
            .orElseThrow();
    return start
        .at()
        .state()
        .withField(
            null,
            Lists.of(
                now.dims(),
                a -> {
                  Expr open = obstacles.aperture(factory, a);
                  Expr relative = own.get(a).minus(walls.get(a));
                  Expr most = open.times(fastest).times(FASTEST_SLIP);
                  Expr excess =
                      inviscid
                          ? relative.minus(relative.min(most).max(most.negated()))
                          : relative.times(
                              open.times(-1 / NEARLY_CLOSED).plus(1).max(factory.number(0)));
                  return own.get(a).minus(offSides(now, excess, a));
                }));
  }

  /** As predicted after a fraction of the step. */
  List<Pose> posesAfter(double fraction) {
    return bodies.posesAfter(fraction);
  }

  /**
   * The bodies in the step's last projection.
   *
   * @param impulse the start's velocity plus the known impulses, which the faces turned into {@code
   *     velocity}
   * @param stress the impulse of implicit viscosity, if any
   * @param buoyancy its impulse, which does not act on a body as on the fluid that it displaces
   */
  PressureProjection.Bodies seenBy(
      FaceResponse faces,
      List<Expr> impulse,
      List<Expr> velocity,
      List<Expr> stress,
      List<Expr> buoyancy) {
    Instant end = faces.after();
    RigidModes modes = new RigidModes(factory, end.geometry(), bodies.after(1).centre());
    List<Expr> carried =
        Lists.of(
            end.dims(),
            a ->
                offSides(
                    end,
                    Objects.requireNonNull(faces.mobility(a))
                        .times(faces.inertia(a))
                        .negated()
                        .plus(1),
                    a));
    List<Expr> drag =
        Lists.of(
            end.dims(),
            a ->
                offSides(
                    end,
                    carried
                        .get(a)
                        .times(faces.inertia(a))
                        .minus(closed(end, a))
                        .plus(end.geometry().immersed().surface(factory, a).times(layer)),
                    a));
    // The fluid that stands for a body's interior moves with it, but has no inertia.
    Instant start = new Instant(end.factory(), faces.before(), end.clock(), end.implementation());
    // The volume that the grid sees of it varies slightly, which must not count as a change of
    // momentum.
    List<Expr> translation =
        Lists.of(
            bodies.predicted.size(),
            k ->
                k < end.dims()
                    ? bodies.start.velocity().get(k)
                    : bodies.start.velocity().get(k).zeros());
    List<Expr> interior =
        Vectors.minus(
            Vectors.minus(interiorMomentum(end), interiorMomentum(start)),
            Lists.of(
                end.dims(),
                a -> closed(end, a).minus(closed(start, a)).times(modes.velocity(translation, a))));
    List<Expr> lost =
        Lists.of(
            end.dims(),
            a ->
                offSides(
                    end,
                    impulse
                        .get(a)
                        .minus(velocity.get(a).times(faces.inertia(a)))
                        .plus(interior.get(a))
                        .minus(
                            buoyancy.isEmpty()
                                ? factory.number(0)
                                : closed(end, a).times(buoyancy.get(a)))
                        .minus(buriedStress(end, a).times(faces.dt())),
                    a));
    return new PressureProjection.Bodies(
        bodies,
        modes,
        carried,
        drag,
        Vectors.plus(lost, Vectors.products(stress, carried)),
        faces.sealed());
  }

  /** A deformation has no momentum of its own, so what the grid sees of it stays the body's. */
  private static List<Expr> interiorMomentum(Instant now) {
    return Lists.of(
        now.dims(),
        a -> closed(now, a).times(now.geometry().immersed().rigidVelocity(now.factory(), a, a)));
  }

  private Expr buriedStress(Instant end, int axis) {
    return viscosity.isZero()
        ? factory.number(0)
        : end.geometry()
            .immersed()
            .buriedLaplacian(factory, end.sides(), closed(end, axis), axis)
            .times(viscosity.onFaces(factory, end.geometry(), axis));
  }

  private static Expr closed(Instant now, int axis) {
    return now.geometry().immersed().aperture(now.factory(), axis).negated().plus(1);
  }

  private static Expr offSides(Instant now, Expr onFaces, int axis) {
    return onFaces.onlyWhere(now.geometry().sideMasks().open(now.tf(), axis));
  }
}
