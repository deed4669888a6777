package io.solenoid.smoke.internal;

import io.solenoid.internal.numerics.RungeKutta;
import io.solenoid.internal.pressure.SolverSettings;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.solid.ScalarWalls;
import io.solenoid.internal.step.Equation;
import io.solenoid.internal.step.Snapshot;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.Vectors;
import io.solenoid.physics.internal.Implicit;
import io.solenoid.physics.internal.Instant;
import io.solenoid.physics.internal.Laplacian;
import io.solenoid.physics.internal.WallFriction;
import java.util.List;

/**
 * One stage of one scalar's equation.
 *
 * @param solver for implicit diffusion
 * @param fed whether any term may add to it
 */
record ScalarStage(
    StepStage stage,
    String scalar,
    Equation equation,
    Scheme scheme,
    SolverSettings solver,
    boolean fed) {
  /**
   * Whether transport and the rates must act together, in substeps that keep the scalar's bounds.
   */
  boolean takesSubsteps() {
    return stage.row().isLast() && equation.transport().needsSubsteps();
  }

  /** The field after transport and these rates, with the values that are held. */
  List<Expr> predict(List<Expr> rate) {
    return held(
        takesSubsteps()
            ? inSubsteps(rate)
            : Vectors.plusTimes(equation.transport().advance(stage), rate, stage.length()));
  }

  /** A prediction after the stiff terms. */
  List<Expr> solve(List<Expr> predicted) {
    return takesSubsteps() && !scheme.diffusesImplicitly() ? predicted : withStiffTerms(predicted);
  }

  /**
   * The field with the values of the sources, and of the obstacles in the cells that they cover.
   */
  List<Expr> held(List<Expr> field) {
    Geometry end = stage.end().domain().geometry();
    return List.of(
        new ScalarWalls(stage.factory(), end, scalar)
            .heldInCells(equation.hold(stage).apply(field).get(0)));
  }

  List<Expr> withStiffTerms(List<Expr> predicted) {
    Implicit stiff = equation.implicit(stage, predicted);
    if (stiff.equals(Implicit.NONE)) {
      return predicted;
    }
    Instant end = stage.in(stage.end()).under("diffuse");
    List<Expr> relaxed =
        held(
            List.of(
                stiff.relaxed(end, scalar, Vectors.plus(predicted, fromFirstStage(stiff)).get(0))));
    if (stiff.diffusivity().isZero()) {
      return relaxed;
    }
    Expr mobility =
        stiff.friction().isEmpty() ? null : stiff.friction().get(0).plus(1).reciprocal();
    return List.of(
        laplacian(end, stiff)
            .solve(
                relaxed.get(0),
                equation.hold(stage).pinned(stage.factory(), mobility, 0),
                fed
                    ? stage.field(stage.row().isSplit() ? stage.start() : stage.at(), scalar).get(0)
                    : null,
                implicitTime(),
                solver));
  }

  private Laplacian laplacian(Instant when, Implicit stiff) {
    return Laplacian.ofScalar(when, stiff.diffusivity(), scalar, scheme.isImmersed(scalar));
  }

  private Expr implicitTime() {
    return stage.length().times(stage.row().implicitShare());
  }

  /** The diffusion that the tableau takes at the first stage's result. */
  private List<Expr> fromFirstStage(Implicit stiff) {
    StepStage.First first = stage.first();
    return first == null || stiff.diffusivity().isZero()
        ? List.of()
        : List.of(
            laplacian(stage.in(first.diffused()), stiff)
                .rate(stage.field(first.diffused(), scalar).get(0))
                .times(stage.length().minus(implicitTime())));
  }

  /**
   * The whole step as Euler substeps, with the velocity, the rates and the held values of its
   * middle. That is of second order only if every term acts in each substep. Implicit diffusion
   * cannot, so an estimate of it does, and is taken out again for the solve that follows.
   */
  private List<Expr> inSubsteps(List<Expr> rate) {
    List<Expr> estimate = scheme.diffusesImplicitly() ? stiffRate() : List.of();
    List<Expr> source = Vectors.plus(rate, estimate);
    Expr start =
        substep(stage.field(stage.start(), scalar).get(0), 0)
            .held(stage.field(stage.start(), scalar))
            .get(0);
    Expr end =
        RungeKutta.strongStabilityPreserving(
            start,
            (field, fraction) -> {
              ScalarStage euler = substep(field, fraction);
              List<Expr> moved =
                  euler.held(
                      Vectors.plusTimes(
                          equation.transport().advance(euler.stage), source, euler.stage.length()));
              return (scheme.diffusesImplicitly() ? moved : euler.withStiffTerms(moved)).get(0);
            });
    return Vectors.plusTimes(List.of(end), estimate, stage.length().negated());
  }

  private ScalarStage substep(Expr field, double fraction) {
    Snapshot middle = stage.at().with(stage.at().state().withField(scalar, List.of(field)));
    Quantity dt = Quantity.of(stage.length().times(fraction).reshape(-1).operand());
    return new ScalarStage(stage.frozen(middle, dt), scalar, equation, scheme, solver, fed);
  }

  /** The stiff terms' rate where the explicit ones are evaluated. */
  private List<Expr> stiffRate() {
    List<Expr> field = stage.field(stage.at(), scalar);
    Implicit stiff = equation.implicit(stage.frozen(stage.at(), Quantity.of(1)), field);
    if (stiff.diffusivity().isZero()) {
      return List.of();
    }
    List<Expr> wall =
        stiff.friction().isEmpty()
            ? List.of()
            : Vectors.products(
                stiff.friction(),
                new WallFriction(stiff.diffusivity(), scalar).deficit(stage.now(), field));
    return Vectors.plus(List.of(laplacian(stage.now(), stiff).rate(field.get(0))), wall);
  }
}
