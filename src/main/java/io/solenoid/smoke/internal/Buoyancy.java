package io.solenoid.smoke.internal;

import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.Signal;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.internal.Accelerations;
import io.solenoid.physics.internal.Instant;
import java.util.List;

/** Boussinesq buoyancy, in proportion to a scalar's excess over its neutral value. */
public record Buoyancy(String scalar, Quantity acceleration, Quantity neutral)
    implements EquationTerm.Explicit {
  @Override
  public List<Expr> rate(StepStage stage) {
    // A state that another smoke made may lack the scalar.
    if (!stage.at().state().has(scalar)) {
      return List.of();
    }
    Instant now = stage.now().under("buoyancy");
    Expr excess = stage.field(stage.at(), scalar).get(0);
    if (!neutral.isZero()) {
      excess = excess.minus(neutral.number(now.factory()));
    }
    return Accelerations.buoyancy(
        now,
        stage.row().isSplit()
                && (now.geometry().hasFreeBodies() || now.geometry().immersed().deforms())
            ? continuedIntoSolids(now, excess)
            : excess,
        acceleration);
  }

  /**
   * A scalar has no value in whole solid cells, but an immersed boundary leaves their faces partly
   * open.
   */
  private static Expr continuedIntoSolids(Instant now, Expr field) {
    Expr fluid = now.masks().solid(field.tf()).not();
    Expr count = Stencils.neighbourSum(now.cells(), fluid.cast(field.type()).discreteChoice());
    return fluid.select(
        field,
        Stencils.neighbourSum(now.cells(), field.onlyWhere(fluid))
            .over(count.max(count.number(1))));
  }

  @Override
  public boolean isBuoyancy() {
    return true;
  }

  @Override
  public boolean readsControls() {
    return acceleration.readsControls();
  }

  @Override
  public List<Signal> signals(StepStage now) {
    return Signal.of(acceleration);
  }
}
