package io.solenoid.internal.step;

import io.solenoid.grid.Value;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.UsageErrors;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Controls;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Domain;
import io.solenoid.physics.internal.Instant;
import io.solenoid.physics.internal.PressureProjection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;

/**
 * All that a term knows of one stage.
 *
 * @param dt from the start to the end; 0 for an instant
 * @param start the step's start
 * @param at where the explicit terms are evaluated
 * @param end the stage's end, whose fields are not known yet
 * @param first the result of the step's first stage, if the row has a part for it
 */
public record StepStage(
    FieldFactory factory,
    Tableau.Row row,
    Quantity dt,
    Snapshot start,
    Snapshot at,
    Snapshot end,
    @Nullable First first) {
  /**
   * The first stage's result.
   *
   * @param diffused with the velocity that its stiff terms acted on, before the projection
   */
  public record First(Snapshot projected, Snapshot diffused) {}

  /** The start of a step of dt from a state, under these controls. */
  public static Snapshot start(Ops tf, Domain domain, State state, Value dt, Controls controls) {
    UsageErrors.requireUsable(tf, "time", state.time());
    Clock clock =
        new Clock(Quantity.of(state.time()), PressureProjection.requireStep(dt), controls);
    return new Snapshot(domain.at(BodyFields.posed(clock, domain.geometry(), state)), state, null);
  }

  /** A stage of no length, which gives the rates and the limits at one time. */
  public static StepStage instant(Ops tf, Tableau tableau, Snapshot now) {
    FieldFactory factory = now.domain().geometry().cells().factory(tf, now.state().pressure());
    return new StepStage(factory, tableau.euler(), Quantity.ZERO, now, now, now, null);
  }

  /**
   * An Euler step of this length, throughout which the domain and the fields are those of one
   * snapshot.
   */
  public StepStage frozen(Snapshot snapshot, Quantity length) {
    return new StepStage(
        factory, row.tableau().euler(), length, snapshot, snapshot, snapshot, null);
  }

  /** With the explicit terms evaluated there. */
  public StepStage evaluatedAt(Snapshot other) {
    return new StepStage(factory, row, dt, start, other, end, first);
  }

  public Ops tf() {
    return factory.tf();
  }

  /** Its dt, shaped to broadcast against a field. */
  public Expr length() {
    return dt.number(factory);
  }

  /** The domain of one of its snapshots, for an operator. */
  public Instant in(Snapshot snapshot) {
    return snapshot.domain().in(factory);
  }

  /** The domain at which the explicit terms are evaluated. */
  public Instant now() {
    return in(at);
  }

  /** The time of a snapshot in float64, shaped to broadcast against a field. */
  public Expr time(Snapshot snapshot) {
    return snapshot.domain().clock().time().number(factory.precise());
  }

  /** The components of a scalar in a snapshot; or for null, those of the velocity. */
  public List<Expr> field(Snapshot snapshot, @Nullable String scalar) {
    Lattice cells = snapshot.domain().geometry().cells();
    return scalar == null
        ? cells.read(tf(), "velocity", snapshot.state().velocity())
        : List.of(cells.read(tf(), scalar, snapshot.state().scalar(scalar)));
  }

  public List<Expr> velocity(Snapshot snapshot) {
    return field(snapshot, null);
  }
}
