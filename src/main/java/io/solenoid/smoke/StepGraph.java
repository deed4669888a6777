package io.solenoid.smoke;

import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.internal.NativeLibrary;
import io.solenoid.internal.Tensors;
import java.util.List;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.Tensor;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/**
 * One step in a graph of its own, from fed tensors to fetched ones. A state's tensors are its
 * fields, in their order, and then its time. They go from one run to the next without a copy.
 */
final class StepGraph<T extends TFloating> implements AutoCloseable {
  private final Graph graph = new Graph();
  final Ops tf = Ops.create(graph);
  private final Operand<TFloat64> dt =
      tf.placeholder(TFloat64.class, Placeholder.shape(Shape.scalar()));
  final SmokeState<T> before;
  final SmokeState<T> after;
  private final Session session;

  StepGraph(Smoke smoke, Class<T> type) {
    try {
      before =
          smoke
              .placeholders(tf, type)
              .withTime(tf.placeholder(TFloat64.class, Placeholder.shape(Shape.of(-1))));
      after = smoke.step(tf, before, Value.of(dt));
      session = new Session(graph, false, NativeLibrary.sessionConfig());
    } catch (RuntimeException e) {
      graph.close();
      throw e;
    }
  }

  /** Runs something that depends on a step of this length. */
  List<Tensor> run(
      double length, List<Operand<?>> fed, List<Tensor> values, List<Operand<?>> fetched) {
    try (TFloat64 value = TFloat64.scalarOf(length)) {
      return run(Lists.join(List.of(dt), fed), Lists.join(List.of(value), values), fetched);
    }
  }

  /** Returns the fetched tensors, which the caller closes. */
  List<Tensor> run(List<Operand<?>> fed, List<Tensor> values, List<Operand<?>> fetched) {
    return Tensors.fetch(Tensors.feed(session.runner(), fed, values), fetched);
  }

  @Override
  public void close() {
    session.close();
    graph.close();
  }
}
