package io.solenoid.internal.step;

import io.solenoid.grid.Value;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Mistakes;
import io.solenoid.physics.Domain;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat64;

/** What one step knows beside the state: its times, the obstacles' poses then, and its controls. */
public final class StepContext {
  /**
   * A time within the step, {@code [batch]}, and the domain with its obstacles in their poses then.
   */
  public record Moment(double fraction, Operand<TFloat64> time, Domain domain) {}

  private final FieldFactory factory;
  private final Value dt;
  private final Moment start;
  private final Map<String, Value> controls;
  private final Set<String> controlsRead = new TreeSet<>();

  /** For a step of dt from this state. */
  public StepContext(Ops tf, Domain domain, State state, Value dt, Map<String, Value> controls) {
    dt.quantity().requireNumber("dt");
    this.factory = domain.geometry().cells().factory(tf, state.pressure());
    this.dt = dt;
    this.start = new Moment(0, state.time(), domain.at(Value.of(state.time())));
    this.controls = Map.copyOf(controls);
  }

  public Ops tf() {
    return factory.tf();
  }

  /** In the precision of the state. */
  public FieldFactory factory() {
    return factory;
  }

  public Value dt() {
    return dt;
  }

  public Moment start() {
    return start;
  }

  /** After a fraction of dt. */
  public Moment after(double fraction) {
    Expr elapsed = dt.quantity().number(factory.precise()).times(fraction).reshape(-1);
    Mistakes.requireUsable(tf(), "time", start.time);
    Operand<TFloat64> time = Expr.of(tf(), start.time).plus(elapsed).operand();
    return new Moment(fraction, time, start.domain.at(Value.of(time)));
  }

  /** A control in the precision of the state, and in the shape in which it was given. */
  Expr control(String name, Value fallback) {
    controlsRead.add(name);
    return controls.getOrDefault(name, fallback).quantity().asGiven(factory);
  }

  /** A control that nothing read is most likely misspelled. */
  public void requireAllControlsRead() {
    for (String name : new TreeSet<>(controls.keySet())) {
      if (!controlsRead.contains(name)) {
        throw new IllegalArgumentException(
            "No term of this step reads the control '%s'. Its terms read %s."
                .formatted(name, controlsRead));
      }
    }
  }
}
