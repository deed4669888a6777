package io.solenoid.smoke.internal;

import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.internal.Accelerations;
import java.util.List;

/**
 * The force of Fedkiw, Stam and Jensen (2001), which feeds the eddies that advection smooths away.
 */
record VorticityConfinement(Quantity strength) implements EquationTerm.Explicit {
  static List<VorticityConfinement> of(Quantity strength) {
    return strength.isZero() ? List.of() : List.of(new VorticityConfinement(strength));
  }

  @Override
  public List<Expr> rate(StepStage stage) {
    return Accelerations.vorticityConfinement(
        stage.now().under("confinement"), stage.velocity(stage.at()), strength);
  }

  @Override
  public boolean isBodyForce() {
    return false;
  }
}
