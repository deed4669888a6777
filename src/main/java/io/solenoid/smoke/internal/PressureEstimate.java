package io.solenoid.smoke.internal;

import io.solenoid.internal.step.Equation;
import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.Field;
import io.solenoid.internal.step.Snapshot;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Vectors;
import java.util.List;

/**
 * What is known of the pressure before a stage solves for it: the last one, and the body forces
 * that it balanced.
 *
 * @param forces none for a pressure whose hydrostatic part has been taken out
 */
record PressureEstimate(Expr pressure, List<Expr> forces) {
  /**
   * That of a step's first stage. A state has the nonhydrostatic pressure where its forces cannot
   * be found again. Without it, they are evaluated as they were in a step of the same length
   * before.
   *
   * @param unchanged accelerations that are taken to have been the same
   */
  static PressureEstimate of(StepStage stage, Equation momentum, List<Expr> unchanged) {
    Snapshot start = stage.start();
    if (start.state().has(Field.NONHYDROSTATIC)) {
      return new PressureEstimate(
          Expr.of(stage.tf(), start.state().get(Field.NONHYDROSTATIC)), List.of());
    }
    Expr pressure = Expr.of(stage.tf(), start.state().pressure());
    Snapshot before = start.after(stage.dt().number(stage.factory().precise()).negated());
    StepStage last =
        new StepStage(stage.factory(), stage.row(), stage.dt(), before, start, start, null);
    List<Expr> forces =
        momentum.explicit().stream()
            .filter(EquationTerm.Explicit::isBodyForce)
            .map(term -> term.rate(last))
            .reduce(unchanged, Vectors::plus);
    if (forces.isEmpty()) {
      return new PressureEstimate(pressure, forces);
    }
    // A state whose pressure is 0 everywhere has taken no step, and balances no force yet.
    Expr stepped =
        pressure.discreteChoice().abs().reduce("Max", stage.factory().dims()).is(0).not();
    return new PressureEstimate(
        pressure, forces.stream().map(force -> force.onlyWhere(stepped)).toList());
  }
}
