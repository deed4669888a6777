package io.solenoid.smoke.internal;

import io.solenoid.internal.solid.Coefficient;
import io.solenoid.internal.step.Signal;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Quantity;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The viscosity, or the diffusivity of one scalar.
 *
 * @param name in a message
 * @param prandtl the eddy viscosity over the eddy part of this one; null without a subgrid model
 */
public record Diffusivity(String name, Quantity given, @Nullable Quantity prandtl) {
  static final Diffusivity NONE = new Diffusivity("", Quantity.ZERO, null);

  public boolean isZero() {
    return prandtl == null && given.isZero();
  }

  public boolean isUniform() {
    return prandtl == null && !given.variesInSpace();
  }

  /** Where a stage evaluates its explicit terms, which for the last is the middle of the step. */
  public Coefficient at(StepStage stage) {
    Expr eddy =
        prandtl == null
            ? null
            : Objects.requireNonNull(stage.at().eddyViscosity())
                .over(prandtl.number(stage.factory()));
    return new Coefficient(given, eddy).at(stage.now().clock());
  }

  List<Signal> signals(StepStage now) {
    return Signal.of(given, component -> now.now().cells().places());
  }
}
