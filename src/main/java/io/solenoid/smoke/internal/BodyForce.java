package io.solenoid.smoke.internal;

import io.solenoid.grid.Velocity;
import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.Signal;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.internal.Accelerations;
import java.util.List;

/** An acceleration that may vary in space and time. */
public record BodyForce(Quantity acceleration) implements EquationTerm.Explicit {
  /** One that is given as an array for each component. */
  public static EquationTerm.Explicit ofArrays(Velocity<?> acceleration) {
    return stage -> Accelerations.field(stage.now(), acceleration);
  }

  @Override
  public List<Expr> rate(StepStage stage) {
    return Accelerations.given(stage.now(), acceleration);
  }

  @Override
  public boolean readsControls() {
    return acceleration.readsControls();
  }

  @Override
  public List<Signal> signals(StepStage now) {
    return Signal.of(acceleration, a -> now.now().cells().faces(a).places());
  }
}
