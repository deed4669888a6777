package io.solenoid.smoke.internal;

import io.solenoid.grid.Boundary;
import io.solenoid.internal.pressure.SolverSettings;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.step.Equation;
import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.Snapshot;
import io.solenoid.internal.step.State;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.step.Tableau;
import io.solenoid.internal.step.TimeStep;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.Vectors;
import io.solenoid.pressure.PressureSolver;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;

/** Advances a smoke's {@link Equations} over the stages of its scheme's {@link Tableau}. */
public record Stepper(Equations equations, PressureSolver solver) {
  /** What a stage hands to the next. */
  private record Reached(
      Snapshot snapshot, List<Expr> diffused, @Nullable PressureEstimate estimate, Expr guess) {}

  /** The state after dt. */
  public State step(Ops tf, Snapshot given, Quantity dt) {
    Tableau tableau = equations.scheme().tableau();
    StepStage present =
        StepStage.instant(tf, tableau, equations.material().withEddyViscosity(tf, given));
    FieldFactory factory = present.factory();
    BodiesInSmoke bodies =
        equations.scheme().hasFreeBodies() ? new BodiesInSmoke(present, dt, equations) : null;
    Snapshot start =
        bodies == null && !equations.scheme().deforms()
            ? present.at()
            : present
                .at()
                .with(BodiesInSmoke.filled(present, equations.material().viscosity().isZero()));
    SweptCells swept =
        start.domain().geometry().changesWithTime()
            ? new SweptCells(factory, equations, start)
            : null;
    start = swept == null ? start : start.with(swept.filled());
    Expr checked =
        TimeStep.checked(
            StepStage.instant(tf, tableau, start),
            terms(start.state()),
            VolumeCheck.checked(present.now(), dt.number(factory)));

    Reached reached = new Reached(start, List.of(), null, Expr.of(tf, start.state().pressure()));
    StepStage.First first = null;
    for (Tableau.Row row : tableau.rows()) {
      Snapshot end =
          start.after(
              dt.number(factory.precise()).times(row.fraction()),
              bodies == null ? List.of() : bodies.posesAfter(row.fraction()));
      // The first stage waits for the stability check, and the others wait for that stage.
      Quantity length =
          Quantity.of(
              (first == null ? checked : dt.number(factory))
                  .times(row.fraction())
                  .reshape(-1)
                  .operand());
      // Only the last stage's eddy viscosity must be that of the step's middle, for second order.
      Snapshot at =
          row.isSplit()
              ? end
              : row.isLast()
                  ? equations.material().withEddyViscosity(tf, reached.snapshot)
                  : reached.snapshot;
      StepStage stage =
          new StepStage(
              factory, row, length, start, at, end, row.implicitShare() < 1 ? first : null);
      reached = take(stage, reached, row.isLast() ? bodies : null);
      if (first == null) {
        first =
            new StepStage.First(
                reached.snapshot,
                reached.snapshot.with(reached.snapshot.state().withField(null, reached.diffused)));
      }
    }
    return swept == null
        ? reached.snapshot.state()
        : swept.emptied(reached.snapshot, dt.number(factory));
  }

  /**
   * One stage: transport and the explicit terms, a user's terms, the stiff terms, and the
   * projection.
   */
  private Reached take(StepStage given, Reached previous, @Nullable BodiesInSmoke bodies) {
    boolean split = given.row().isSplit();
    Equation momentum = equations.momentum();
    State state = given.start().state();
    Map<String, Prediction.Substeps> substeps = new HashMap<>();
    for (ScalarStage scalar : scalars(given)) {
      List<Expr> rate = scalar.equation().rate(given);
      List<Expr> predicted = scalar.predict(rate);
      state = state.withField(scalar.scalar(), split ? scalar.solve(predicted) : predicted);
      if (scalar.takesSubsteps()) {
        substeps.put(scalar.scalar(), new Prediction.Substeps(scalar::predict, rate));
      }
    }
    List<Expr> transported = momentum.transport().advance(given);
    // Under splitting the forces see the scalars' results, which keeps gravity waves from growing.
    StepStage stage =
        split ? given.evaluatedAt(given.end().with(state.withField(null, transported))) : given;
    Map<EquationTerm.Explicit, List<Expr>> rates = new LinkedHashMap<>();
    momentum.explicit().forEach(term -> rates.merge(term, term.rate(stage), Vectors::plus));
    state =
        state.withField(
            null, Vectors.plusTimes(transported, sum(rates, term -> true), stage.length()));

    Prediction prediction =
        new Prediction(stage, state, substeps).after(equations.forcing().userTerms());
    state = prediction.state();
    for (ScalarStage scalar : split ? List.<ScalarStage>of() : scalars(stage)) {
      state =
          state.withField(
              scalar.scalar(), scalar.solve(stage.field(stage.end().with(state), scalar.scalar())));
    }

    PressureEstimate estimate =
        previous.estimate != null || !estimatesPressure()
            ? previous.estimate
            : PressureEstimate.of(stage, momentum, prediction.acceleration());
    MomentumStage.Forces forces =
        new MomentumStage.Forces(
            Vectors.plus(sum(rates, EquationTerm.Explicit::isBodyForce), prediction.acceleration()),
            sum(rates, EquationTerm.Explicit::isBuoyancy));
    MomentumStage.Result result =
        new MomentumStage(stage, momentum, transported, equations.scheme().isImmersed(), solver)
            .solve(
                state,
                forces,
                estimate,
                split ? Expr.of(stage.tf(), state.pressure()) : previous.guess,
                bodies);
    return new Reached(
        stage.end().with(result.state()),
        result.diffused(),
        result.estimate(),
        guess(stage, result.state()));
  }

  private static List<Expr> sum(
      Map<EquationTerm.Explicit, List<Expr>> rates, Predicate<EquationTerm.Explicit> chosen) {
    return rates.entrySet().stream()
        .filter(each -> chosen.test(each.getKey()))
        .map(Map.Entry::getValue)
        .reduce(List.of(), Vectors::plus);
  }

  /** The stage of each scalar that its state has. */
  List<ScalarStage> scalars(StepStage stage) {
    // The choice of solver is for the projection; the other solves share only its limits.
    SolverSettings settings = solver.withType(PressureSolver.Type.AUTO).settings();
    return stage.start().state().scalars().stream()
        .map(
            name ->
                new ScalarStage(
                    stage,
                    name,
                    equations.scalar(name),
                    equations.scheme(),
                    settings,
                    equations.feeds(name)))
        .toList();
  }

  /** The terms of all equations that a state obeys. */
  List<EquationTerm> terms(State state) {
    return Stream.concat(
            Stream.of(equations.momentum()), state.scalars().stream().map(equations::scalar))
        .flatMap(equation -> equation.terms().stream())
        .toList();
  }

  /** Whether viscosity is implicit, and does not commute with the projection. */
  private boolean estimatesPressure() {
    Diffusivity viscosity = equations.material().viscosity();
    Geometry geometry = equations.domain().geometry();
    return equations.scheme().diffusesImplicitly()
        && !viscosity.isZero()
        && (!viscosity.isUniform()
            || equations.forcing().damping().variesInSpace()
            || !equations.momentum().held().isEmpty()
            || !geometry.solids().isEmpty()
            || geometry
                .sides()
                .all()
                .anyMatch(side -> side.isNoSlip() || side.has(Boundary.Type.OPEN)));
  }

  /**
   * Whether a state must keep its nonhydrostatic pressure, because the body forces of its last
   * stage cannot be found from it. They may have read a control, or have acted in the middle of the
   * step.
   */
  public boolean keepsNonhydrostaticPressure() {
    return estimatesPressure()
        && (!equations.forcing().userTerms().isEmpty()
            || equations.momentum().explicit().stream()
                .anyMatch(
                    term ->
                        term.isBodyForce()
                            && (term.readsControls()
                                || equations.scheme().tableau() != Tableau.SPLIT)));
  }

  /**
   * The next stage's pressure. Round obstacles it is extrapolated in time, which saves an iterative
   * solver a fifth of its work. A stage's pressure belongs to the time of its rates, and the stored
   * one to the middle of the last step.
   */
  private static Expr guess(StepStage stage, State result) {
    Expr pressure = Expr.of(stage.tf(), result.pressure());
    if (stage.row().isLast() || stage.start().domain().obstacles().isEmpty()) {
      return pressure;
    }
    double fraction = stage.row().fraction();
    double first = stage.row().tableau().rows().get(0).fraction();
    double ahead = fraction == first ? fraction / 0.5 : fraction / first - 1;
    return pressure
        .plus(pressure.minus(Expr.of(stage.tf(), stage.at().state().pressure())).times(ahead))
        .initialGuess();
  }
}
