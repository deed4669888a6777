package io.solenoid.internal.step;

import io.solenoid.internal.step.StepContext.Moment;
import io.solenoid.physics.Projection;
import io.solenoid.physics.Term;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tensorflow.types.family.TFloating;

/**
 * First-order operator splitting, as in Stam's "Stable Fluids" (1999). Each term acts on the result
 * of the one before. Implicit viscosity and one projection end the step.
 *
 * @param conserves whether the scalars keep their totals as obstacles move
 * @param viscous null for an inviscid fluid
 * @param constraints the terms that hold values, which act again after viscosity
 */
public record SplitIntegrator(
    PressureSolver solver,
    boolean conserves,
    @Nullable ViscousStep viscous,
    List<Term<TFloating>> constraints)
    implements Integrator {
  @Override
  public State step(StepContext context, State state, List<Term<TFloating>> terms) {
    Moment end = context.after(1);
    State start =
        end.domain().geometry().changesWithTime()
            ? new UncoveredCells(context.factory(), context.start().domain(), end.domain())
                .fill(state, conserves)
            : state;
    State predicted = new Prediction(context, end, null, context.dt(), end, start).after(terms);
    if (viscous == null) {
      return project(context, end, predicted);
    }
    return viscous.apply(
        context,
        end,
        start,
        predicted,
        diffused ->
            project(
                context,
                end,
                new Prediction(context, end, null, context.dt(), end, diffused)
                    .after(constraints)));
  }

  /** It starts from the state's pressure. */
  private State project(StepContext context, Moment end, State predicted) {
    return predicted.with(
        Projection.project(
            context.tf(),
            end.domain(),
            predicted.velocity(),
            context.dt(),
            solver,
            predicted.pressure()));
  }
}
