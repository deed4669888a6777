package io.solenoid.simulation.internal;

import java.util.Map;
import org.tensorflow.types.family.TFloating;

/**
 * A fluid whose parameters are operands.
 *
 * @param values the first value of each parameter, by its key's path
 */
public record Adjustable(
    Engine.Builder builder, Map<String, Double> values, Class<? extends TFloating> precision) {
  /** One simulation, at rest. */
  public Engine start() {
    return new Engine(builder, values, 1, precision);
  }
}
