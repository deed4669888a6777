package io.solenoid.internal.step;

import io.solenoid.grid.Value;
import io.solenoid.internal.numerics.RungeKutta;
import io.solenoid.internal.step.StepContext.Moment;
import io.solenoid.internal.tf.Expr;
import io.solenoid.physics.Domain;
import io.solenoid.physics.FiniteVolume;
import io.solenoid.physics.Projection;
import io.solenoid.physics.Term;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * The {@link RungeKutta} scheme over the terms, with a projection at the end of each stage. Free
 * bodies follow their predicted motion, which the last projection corrects.
 */
public record RungeKuttaIntegrator(
    FiniteVolume scheme, PressureSolver solver, @Nullable BodiesInSmoke bodies)
    implements Integrator {
  /** The result of a stage. */
  private record Reached(State state, Moment moment, Operand<TFloating> guess) {}

  @Override
  public State step(StepContext context, State start, List<Term<TFloating>> terms) {
    Ops tf = context.tf();
    Domain first = context.start().domain();
    Value checked = scheme.checked(tf, first, start.velocity(), context.dt());
    return RungeKutta.integrate(
            new Reached(start, context.start(), start.pressure()),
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
              Prediction stage =
                  new Prediction(context, previous.moment, previous.state, dt, end, start);
              State predicted = stage.after(terms);
              if (bodies != null && stage.isLast()) {
                return new Reached(
                    bodies.project(start, stage, predicted, previous.guess), end, previous.guess);
              }
              Projection<TFloating> projected =
                  scheme.project(
                      tf,
                      first,
                      start.velocity(),
                      end.domain(),
                      predicted.velocity(),
                      dt,
                      solver,
                      previous.guess);
              State next = predicted.with(projected);
              return new Reached(
                  next,
                  end,
                  first.obstacles().isEmpty()
                      ? next.pressure()
                      : guess(tf, previous.state, next, fraction));
            })
        .state;
  }

  /**
   * The next stage's pressure, extrapolated in time, which saves an iterative solver a fifth of its
   * work. A stage's pressure belongs to the time of its rates, and the stored one to the middle of
   * the last step.
   */
  private static Operand<TFloating> guess(Ops tf, State before, State after, double fraction) {
    double ahead =
        fraction == RungeKutta.FRACTIONS.get(0)
            ? fraction / 0.5
            : fraction / RungeKutta.FRACTIONS.get(0) - 1;
    Expr pressure = Expr.of(tf, after.pressure());
    return pressure
        .plus(pressure.minus(Expr.of(tf, before.pressure())).times(ahead))
        .stopGradient()
        .operand();
  }
}
