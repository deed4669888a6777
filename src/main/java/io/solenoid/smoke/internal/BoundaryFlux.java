package io.solenoid.smoke.internal;

import io.solenoid.internal.solid.ScalarWalls;
import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.physics.Domain;
import java.util.List;

/** The flux of a scalar that the sides prescribe. */
record BoundaryFlux(String scalar) implements EquationTerm.Explicit {
  static List<BoundaryFlux> of(String scalar, Domain domain) {
    return domain.geometry().sides().all().anyMatch(side -> side.hasFlux(scalar))
        ? List.of(new BoundaryFlux(scalar))
        : List.of();
  }

  @Override
  public List<Expr> rate(StepStage stage) {
    return new ScalarWalls(stage.factory(), stage.now().geometry(), scalar).fluxRate();
  }
}
