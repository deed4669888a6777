package io.solenoid.internal.step;

import io.solenoid.physics.Projection;
import io.solenoid.physics.Term;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import org.tensorflow.types.family.TFloating;

/**
 * First-order operator splitting, as in Stam's "Stable Fluids" (1999). Each term acts on the result
 * of the one before, and one projection ends the step.
 */
public record SplitIntegrator(PressureSolver solver) implements Integrator {
  @Override
  public State step(StepContext context, State start, List<Term<TFloating>> terms) {
    StepContext.Moment end = context.after(1);
    State predicted = new Prediction(context, end, null, context.dt(), end, start).after(terms);
    return predicted.with(
        Projection.project(
            context.tf(),
            end.domain(),
            predicted.velocity(),
            context.dt(),
            solver,
            start.pressure()));
  }
}
