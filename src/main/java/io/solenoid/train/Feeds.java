package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import java.util.LinkedHashMap;
import java.util.Map;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
import org.tensorflow.types.family.TFloating;

/** Values for placeholders, for any number of runs. They are native memory, so close them. */
public final class Feeds implements AutoCloseable {
  private final Map<Output<?>, Tensor> tensors = new LinkedHashMap<>();

  /** No values yet. */
  public Feeds() {}

  /** Adds or replaces a value, in the placeholder's precision. */
  public Feeds put(Operand<? extends TFloating> placeholder, FieldArray values) {
    Tensor before = tensors.put(placeholder.asOutput(), values.toTensor(placeholder.type()));
    if (before != null) {
      before.close();
    }
    return this;
  }

  /** A new runner that feeds these values. */
  public Session.Runner runner(Session session) {
    Session.Runner runner = session.runner();
    tensors.forEach(runner::feed);
    return runner;
  }

  @Override
  public void close() {
    tensors.values().forEach(Tensor::close);
    tensors.clear();
  }
}
