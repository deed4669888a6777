package io.solenoid.internal.step;

import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Pose;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Domain;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.types.TFloat64;

/**
 * A fluid at one time. Its domain has the controls, and the obstacles in their poses then.
 *
 * @param eddyViscosity at the cells' centres; null without a subgrid model
 */
public record Snapshot(Domain domain, State state, @Nullable Expr eddyViscosity) {
  /**
   * The same fields, so much later, and with the free bodies in these poses. The time is float64.
   */
  public Snapshot after(Expr elapsed, List<Pose> poses) {
    Operand<TFloat64> time =
        Expr.of(elapsed.tf(), state.time()).plus(elapsed.reshape(-1)).operand();
    return new Snapshot(
        domain.at(domain.clock().at(Quantity.of(time)).with(poses)),
        state.withTime(time),
        eddyViscosity);
  }

  /** The same with the free bodies where they are. */
  public Snapshot after(Expr elapsed) {
    return after(elapsed, domain.clock().poses());
  }

  public Snapshot with(State other) {
    return new Snapshot(domain, other.withTime(state.time()), eddyViscosity);
  }

  public Snapshot withEddyViscosity(@Nullable Expr field) {
    return new Snapshot(domain, state, field);
  }
}
