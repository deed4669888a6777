package io.solenoid.app.tasks;

import io.solenoid.grid.FieldArray;
import io.solenoid.physics.Backend;
import io.solenoid.train.Feeds;
import io.solenoid.train.Optimizers;
import io.solenoid.train.Trainer;
import io.solenoid.train.Weights;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.framework.optimizers.Adam;
import org.tensorflow.framework.optimizers.Optimizer.GradAndVar;
import org.tensorflow.op.Op;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Variable;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TType;

/** A graph with its session, and the few steps that every task takes with them. */
final class Workbench implements AutoCloseable {
  final Graph graph = new Graph();
  final Ops tf = Ops.create(graph);
  final Session session = new Session(graph, true, Backend.sessionConfig());
  private int optimizers;

  /** An update by a new Adam, whose rate is fixed; a schedule is several of them. */
  Op adam(List<GradAndVar<? extends TType>> gradients, double rate) {
    return adam(tf, optimizers++, gradients, rate);
  }

  /** The same in any graph, for the phase of this number. */
  static Op adam(Ops tf, int phase, List<GradAndVar<? extends TType>> gradients, double rate) {
    String name = "adam" + phase;
    return new Adam((Graph) tf.scope().env(), name, (float) rate)
        .applyGradients(Optimizers.clip(tf, gradients, 1), name + "_update");
  }

  Trainer trainer(Task.Training training, String label) {
    return new Trainer(session, training.folder())
        .label(label + " " + training.seed())
        .progressTo(training.progress());
  }

  /** Reads a model's weights. If that fails, it closes itself. */
  void load(List<? extends Operand<?>> variables, Path model) {
    try {
      Weights.load(session, variables, model.resolve(Task.MODEL));
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  /** A count that a checkpoint keeps, for a task that draws its own data. */
  Variable<TFloat64> counter() {
    return tf.withName("drawn").variable(tf.withInitScope().constant(0.0));
  }

  /** The mean of all squares. */
  static Operand<TFloat32> meanSquare(Ops tf, Operand<TFloat32> values) {
    return tf.math.mean(tf.reshape(tf.math.square(values), tf.array(-1)), tf.constant(0));
  }

  /** The median time to compute these, in milliseconds. */
  double millis(Feeds feeds, List<? extends Operand<?>> operands) {
    Session.Runner runner = feeds.runner(session);
    operands.forEach(runner::fetch);
    double[] times =
        IntStream.range(0, 101)
            .mapToDouble(
                repeat -> {
                  long start = System.nanoTime();
                  runner.run().close();
                  return (System.nanoTime() - start) / 1e6;
                })
            .sorted()
            .toArray();
    return times[times.length / 2];
  }

  static double mean(FieldArray values) {
    return Arrays.stream(values.toDoubles()).average().orElseThrow();
  }

  @Override
  public void close() {
    session.close();
    graph.close();
  }
}
