package io.solenoid.internal.step;

import io.solenoid.grid.Value;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Mistakes;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Controls;
import io.solenoid.internal.value.Quantity;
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
    this.controls = Map.copyOf(controls);
    Controls reader =
        (name, fallback) -> {
          controlsRead.add(name);
          Value given = this.controls.get(name);
          return given == null ? fallback : given.quantity();
        };
    this.start =
        new Moment(
            0,
            state.time(),
            domain.at(new Clock(Quantity.of(state.time()), dt.quantity(), reader)));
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

  /** A control that nothing read is most likely misspelled. */
  public void requireAllControlsRead() {
    for (String name : new TreeSet<>(controls.keySet())) {
      if (!controlsRead.contains(name)) {
        throw new IllegalArgumentException(
            "No term or value of this step reads the control '%s'. They read %s."
                .formatted(name, controlsRead));
      }
    }
  }
}
