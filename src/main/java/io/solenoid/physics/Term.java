package io.solenoid.physics;

import org.tensorflow.types.family.TFloating;

/**
 * A term of the momentum equation or of a scalar's equation, such as a force, a closure or a
 * network. It runs inside every stage of a step, before that stage's projection, and TensorFlow
 * differentiates it with the rest.
 *
 * <pre>{@code
 * Smoke.on(grid).term(stage -> stage.addAcceleration(closure(stage.tf(), stage.velocity())));
 * }</pre>
 *
 * @param <T> the precision of the states that it is used with
 */
@FunctionalInterface
public interface Term<T extends TFloating> {
  /** Returns the stage with this term added. It is called often, so it must create no variable. */
  Stage<T> apply(Stage<T> stage);
}
