package io.solenoid.simulation.internal;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.types.TFloat64;

/**
 * Placeholders for a scene's numbers that may change between steps. Their values are native memory.
 */
public final class Parameters implements AutoCloseable {
  private final Map<String, Operand<TFloat64>> operands = new HashMap<>();
  private final Map<Operand<?>, Tensor> values = new HashMap<>();

  public Parameters(Ops tf, Map<String, Double> numbers) {
    numbers.forEach(
        (name, value) -> {
          operands.put(name, tf.placeholder(TFloat64.class, Placeholder.shape(Shape.of(1))));
          set(name, value);
        });
  }

  public Map<String, Operand<TFloat64>> operands() {
    return operands;
  }

  public void set(String name, double value) {
    Tensor before =
        values.put(Objects.requireNonNull(operands.get(name)), TFloat64.vectorOf(value));
    if (before != null) {
      before.close();
    }
  }

  /** A new runner that feeds them. */
  public Session.Runner runner(Session session) {
    Session.Runner runner = session.runner();
    values.forEach(runner::feed);
    return runner;
  }

  @Override
  public void close() {
    values.values().forEach(Tensor::close);
  }
}
