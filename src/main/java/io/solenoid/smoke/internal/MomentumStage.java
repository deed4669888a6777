package io.solenoid.smoke.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.pressure.SolverSettings;
import io.solenoid.internal.step.BodyFields;
import io.solenoid.internal.step.Equation;
import io.solenoid.internal.step.Field;
import io.solenoid.internal.step.Hold;
import io.solenoid.internal.step.State;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.value.Vectors;
import io.solenoid.physics.Projection;
import io.solenoid.physics.internal.FaceResponse;
import io.solenoid.physics.internal.Implicit;
import io.solenoid.physics.internal.Instant;
import io.solenoid.physics.internal.Laplacian;
import io.solenoid.physics.internal.PressureProjection;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The end of one stage of the momentum equation: the stiff terms, the held velocities and the
 * projection.
 *
 * <p>Implicit viscosity is a rotational incremental pressure correction (Timmermans et al. 1996).
 * It acts on the prediction less an estimate of the pressure's push, and so on the net force alone.
 * A steady flow then does not depend on dt. The estimate holds the pressure that balances the
 * present body forces, so a fluid that they leave at rest stays at rest.
 */
final class MomentumStage {
  /**
   * The accelerations of the explicit terms.
   *
   * @param body those that a hydrostatic pressure may balance
   * @param buoyancy those of them that do not act on free bodies
   */
  record Forces(List<Expr> body, List<Expr> buoyancy) {}

  /**
   * The stage's result.
   *
   * @param diffused the velocity that the stiff terms acted on
   * @param estimate for the next stage; null if it needs none
   */
  record Result(State state, List<Expr> diffused, @Nullable PressureEstimate estimate) {}

  private final StepStage stage;
  private final Instant end;
  private final Implicit stiff;
  private final Hold hold;
  private final FaceResponse faces;
  private final PressureProjection projection;

  MomentumStage(
      StepStage stage,
      Equation equation,
      List<Expr> transported,
      boolean immersed,
      PressureSolver solver) {
    this.stage = stage;
    end = stage.in(stage.end());
    stiff = equation.implicit(stage, transported);
    hold = equation.hold(stage);
    faces =
        new FaceResponse(
            stage.start().domain().geometry(),
            end,
            immersed && !end.geometry().solids().isEmpty(),
            stiff,
            stage.length());
    projection = faces.projection(solver);
  }

  /**
   * Ends the stage.
   *
   * @param predicted after transport and the explicit terms
   * @param estimate null where viscosity is explicit, or commutes with the projection
   * @param bodies null but in the last stage of a step with free bodies
   */
  Result solve(
      State predicted,
      Forces forces,
      @Nullable PressureEstimate estimate,
      Expr guess,
      @Nullable BodiesInSmoke bodies) {
    // The hydrostatic pressure must not push the samples that are held, since its force does not.
    Expr hydrostatic =
        forces.body.isEmpty()
                || (hold.isEmpty() && (estimate == null || !estimate.forces().isEmpty()))
            ? null
            : balancing(forces.body);
    List<Expr> free =
        Vectors.plus(
            stiff.addedTo(Expr.all(stage.tf(), predicted.velocity().components())),
            fromFirstStage());
    List<Expr> impulse =
        hold.withValues(
                a -> {
                  Expr held = hold.values().get(a).times(faces.inertia(a));
                  return hydrostatic == null
                      ? held
                      : held.plus(projection.gradient(hydrostatic, a).times(stage.length()));
                })
            .apply(free);
    List<Expr> inviscid = faces.velocity(stage.velocity(stage.start()), impulse);
    if (stiff.diffusivity().isZero()) {
      State state =
          project(predicted, inviscid, guess, bodies, impulse, inviscid, List.of(), forces);
      return new Result(state, Expr.all(stage.tf(), state.velocity().components()), null);
    }

    Expr pressure = estimate == null ? null : expected(estimate, forces.body, hydrostatic);
    List<Expr> net =
        hold.withValues(a -> pushed(inviscid, hydrostatic, a))
            .apply(Lists.of(end.dims(), a -> pushed(inviscid, pressure, a)));
    List<Expr> diffused =
        diffuse(net, !forces.body.isEmpty() || (pressure != null && !stage.row().isSplit()));
    List<Expr> velocity =
        pressure == null
            ? diffused
            : hold.withValues(inviscid::get)
                .apply(
                    Lists.of(end.dims(), a -> diffused.get(a).plus(projection.push(pressure, a))));
    List<Expr> stress =
        bodies == null ? List.of() : Vectors.times(viscous(end, diffused), implicitTime());
    State state =
        project(
            predicted,
            velocity,
            pressure == null ? guess : pressure,
            bodies,
            impulse,
            inviscid,
            stress,
            forces);

    Expr corrected = Expr.of(stage.tf(), state.pressure()).minus(rotational(diffused));
    state = state.withField(Field.PRESSURE, List.of(corrected));
    if (estimate == null || !state.has(Field.NONHYDROSTATIC)) {
      return new Result(
          state, diffused, estimate == null ? null : new PressureEstimate(corrected, forces.body));
    }
    Expr rest = hydrostatic == null ? corrected : corrected.minus(hydrostatic);
    return new Result(
        state.withField(Field.NONHYDROSTATIC, List.of(rest)),
        diffused,
        new PressureEstimate(rest, List.of()));
  }

  /** The last pressure, plus that which balances the change of the body forces. */
  private Expr expected(PressureEstimate last, List<Expr> forces, @Nullable Expr hydrostatic) {
    if (last.forces().isEmpty()) {
      return hydrostatic == null ? last.pressure() : last.pressure().plus(hydrostatic);
    }
    return last.pressure().plus(balancing(Vectors.minus(forces, last.forces())));
  }

  /**
   * Drag and friction are left out, so that all stages find the same pressure for the same forces.
   */
  private Expr balancing(List<Expr> forces) {
    return new FaceResponse(faces.before(), end, faces.immersed(), Implicit.NONE, stage.length())
        .projection(projection.solver())
        .balancing(forces);
  }

  private Expr pushed(List<Expr> velocity, @Nullable Expr pressure, int axis) {
    return pressure == null
        ? velocity.get(axis)
        : velocity.get(axis).minus(projection.push(pressure, axis));
  }

  private Expr implicitTime() {
    return stage.length().times(stage.row().implicitShare());
  }

  private Laplacian laplacian(Instant when, int axis) {
    return Laplacian.ofVelocity(
        (faces.immersed() ? when.withoutObstacles() : when).under("diffuse"),
        stiff.diffusivity(),
        axis);
  }

  private List<Expr> viscous(Instant when, List<Expr> velocity) {
    return Lists.of(end.dims(), a -> laplacian(when, a).rate(velocity.get(a)));
  }

  /** The viscosity that the tableau takes at the first stage's result. */
  private List<Expr> fromFirstStage() {
    StepStage.First first = stage.first();
    return first == null || stiff.diffusivity().isZero()
        ? List.of()
        : Vectors.times(
            viscous(stage.in(first.diffused()), stage.velocity(first.diffused())),
            stage.length().minus(implicitTime()));
  }

  /**
   * With forces or a pressure in it, the prediction of a long step is far from the result. The
   * change is then measured from a velocity that is exact in a steady flow.
   */
  private List<Expr> diffuse(List<Expr> net, boolean forced) {
    List<Expr> old =
        !forced ? null : stage.velocity(stage.row().isSplit() ? stage.start() : stage.at());
    SolverSettings solver = projection.solver().withType(PressureSolver.Type.AUTO).settings();
    // Both the projection and the rotational term read the result.
    return Fusion.stored(
        Lists.of(
            end.dims(),
            a ->
                laplacian(end, a)
                    .solve(
                        faces.isUniform()
                            ? end.masks().constrained(end.factory(), net.get(a), a)
                            : net.get(a),
                        hold.pinned(end.factory(), faces.mobility(a), a),
                        old == null ? null : old.get(a),
                        implicitTime(),
                        solver)));
  }

  /** The part of the viscous force that is a gradient, and belongs to the pressure. */
  private Expr rotational(List<Expr> diffused) {
    Lattice cells = end.cells();
    StepStage.First first = stage.first();
    List<Expr> weighted =
        first == null
            ? diffused
            : Vectors.plusTimes(
                stage.velocity(first.diffused()),
                Vectors.minus(diffused, stage.velocity(first.diffused())),
                end.factory().number(stage.row().implicitShare()));
    Expr divergence =
        Stencils.divergence(
            cells, Lists.of(end.dims(), a -> cells.faces(a).withPeriodicSeam(weighted.get(a))));
    // Of a viscosity field only the least value is safe here.
    Expr nu = stiff.diffusivity().centred(end.factory(), end.geometry());
    Expr expansion = end.geometry().immersed().expansion(end.factory());
    divergence = expansion == null ? divergence : divergence.minus(expansion);
    // Viscosity has not acted on a held face, so its cells have no such part.
    Expr excluded = end.masks().solid(stage.tf());
    for (int a = 0; a < hold.where().size(); a++) {
      Expr held = cells.faces(a).withPeriodicSeam(hold.where().get(a));
      excluded = excluded.or(held.lower(a)).or(held.upper(a));
    }
    return divergence
        .onlyWhere(excluded.not())
        .times(stiff.diffusivity().isUniform() ? nu : nu.reduce("Min", end.dims()));
  }

  /**
   * The state after the projection.
   *
   * @param impulse the start's velocity plus the known impulses, which the faces turned into {@code
   *     inviscid}
   * @param stress the impulse of implicit viscosity
   */
  private State project(
      State predicted,
      List<Expr> velocity,
      Expr guess,
      @Nullable BodiesInSmoke bodies,
      List<Expr> impulse,
      List<Expr> inviscid,
      List<Expr> stress,
      Forces forces) {
    PressureProjection.Result result =
        projection.solve(
            velocity,
            faces.divergence(),
            guess,
            bodies == null
                ? null
                : bodies.seenBy(
                    faces,
                    Vectors.minus(impulse, stiff.fromWalls()),
                    inviscid,
                    stress,
                    Vectors.times(forces.buoyancy, stage.length())));
    State state = predicted.with(new Projection<>(result.fluid()));
    return result.bodies() == null
        ? state
        : state.withFields(
            BodyFields.after(end, stage.start().state(), result.bodies(), stage.length()));
  }
}
