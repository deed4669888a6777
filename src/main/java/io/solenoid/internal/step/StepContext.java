package io.solenoid.internal.step;

import io.solenoid.grid.Value;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Mistakes;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Controls;
import io.solenoid.internal.value.Pose;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Domain;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.DoubleFunction;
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
  private DoubleFunction<List<Pose>> poses = fraction -> List.of();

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
            domain.at(
                BodyFields.posed(
                    new Clock(Quantity.of(state.time()), dt.quantity(), reader),
                    domain.geometry(),
                    state)));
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
    return new Moment(
        fraction,
        time,
        start.domain.at(start.domain.clock().at(Quantity.of(time)).with(poses.apply(fraction))));
  }

  /** From now on, later moments have the free bodies in these poses, by the fraction of dt. */
  public void follow(DoubleFunction<List<Pose>> path) {
    poses = path;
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
