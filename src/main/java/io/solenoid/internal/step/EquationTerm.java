package io.solenoid.internal.step;

import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Period;
import io.solenoid.physics.internal.Implicit;
import io.solenoid.physics.internal.StabilityLimit;
import java.util.List;

/**
 * A term of an {@link Equation}. Its kind tells the stepper how to treat it, and it states itself
 * what it asks of dt. Its results have the components of the equation's field, or none for 0.
 */
public interface EquationTerm {
  /** The limits beyond which a step fails, at an instant. */
  default List<StabilityLimit> stability(StepStage now) {
    return List.of();
  }

  /** The longest steps that are accurate at this CFL number, at an instant. */
  default List<Expr> accurateSteps(StepStage now, Expr cfl) {
    return List.of();
  }

  /** What it reads that varies in time, and that the steps must resolve. */
  default List<Signal> signals(StepStage now) {
    return List.of();
  }

  /** When it acts, if not always. */
  default List<Period> periods() {
    return List.of();
  }

  /** Advection, with whatever diffusion its kernel does in the same pass. */
  interface Transport extends EquationTerm {
    /**
     * The start's field plus dt times the rate. The kernels add the rate as they find it, and a
     * backtrace has none.
     */
    List<Expr> advance(StepStage stage);

    /**
     * Whether it keeps a scalar's bounds only in short Euler steps, so that the last stage must be
     * made of those.
     */
    default boolean needsSubsteps() {
      return false;
    }
  }

  /** A term that is evaluated at the result of the stage before. */
  interface Explicit extends EquationTerm {
    List<Expr> rate(StepStage stage);

    /** Whether a hydrostatic pressure may balance it. */
    default boolean isBodyForce() {
      return true;
    }

    /** Whether the scalars cause it. It then acts on the fluid alone, and not on free bodies. */
    default boolean isBuoyancy() {
      return false;
    }

    /**
     * Whether its rate may depend on the step's controls, and so cannot be found again from a
     * state.
     */
    default boolean readsControls() {
      return false;
    }
  }

  /** A linear term that may be arbitrarily fast, and is solved for at the stage's end. */
  interface Stiff extends EquationTerm {
    /** Its part in a stage, given the field as transport alone leaves it. */
    Implicit implicit(StepStage stage, List<Expr> transported);
  }

  /** Values that some samples keep, whatever the other terms do. */
  interface Held extends EquationTerm {
    /** At the stage's end. */
    Hold hold(StepStage stage);
  }
}
