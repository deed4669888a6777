package io.solenoid.internal.value;

/** The named inputs of a step. */
@FunctionalInterface
public interface Controls {
  /** None is given. */
  Controls FALLBACKS = (name, fallback) -> fallback;

  /** The control of this name, or the fallback if the step has none. */
  Quantity get(String name, Quantity fallback);
}
