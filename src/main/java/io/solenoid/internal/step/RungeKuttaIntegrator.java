package io.solenoid.internal.step;

import io.solenoid.grid.Value;
import io.solenoid.internal.numerics.RungeKutta;
import io.solenoid.internal.step.StepContext.Moment;
import io.solenoid.physics.Domain;
import io.solenoid.physics.FiniteVolume;
import io.solenoid.physics.Projection;
import io.solenoid.physics.Term;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/** The {@link RungeKutta} scheme over the terms, with a projection at the end of each stage. */
public record RungeKuttaIntegrator(FiniteVolume scheme, PressureSolver solver)
    implements Integrator {
  /** The result of a stage. */
  private record Reached(State state, Moment moment) {}

  @Override
  public State step(StepContext context, State start, List<Term<TFloating>> terms) {
    Ops tf = context.tf();
    Domain first = context.start().domain();
    Value checked = scheme.checked(tf, first, start.velocity(), context.dt());
    return RungeKutta.integrate(
            new Reached(start, context.start()),
            (previous, fraction) -> {
              // The first stage waits for the stability check, and the others wait for that stage.
              Value whole = previous.state.equals(start) ? checked : context.dt();
              Value dt =
                  Value.of(
                      whole
                          .quantity()
                          .number(context.factory())
                          .times(fraction)
                          .reshape(-1)
                          .<TFloating>operand());
              Moment end = context.after(fraction);
              State predicted =
                  new Prediction(context, previous.moment, previous.state, dt, end, start)
                      .after(terms);
              Projection<TFloating> projected =
                  scheme.project(
                      tf,
                      first,
                      start.velocity(),
                      end.domain(),
                      predicted.velocity(),
                      dt,
                      solver,
                      previous.state.pressure());
              return new Reached(predicted.with(projected), end);
            })
        .state;
  }
}
