package io.solenoid.app.compare;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.tf.Expr;
import io.solenoid.physics.Backend;
import io.solenoid.pressure.PressureSolution;
import io.solenoid.pressure.PressureSolver;
import java.util.Arrays;
import java.util.Random;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.Result;
import org.tensorflow.Session;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TInt32;
import org.tensorflow.types.family.TFloating;

/** One solver on one system, from a cold start, in a session of its own. */
final class Trial<T extends TFloating> implements AutoCloseable {
  private final Graph graph = new Graph();
  private final Ops tf = Ops.create(graph);
  private final SceneSystem system;
  private final Class<T> type;
  private final Operand<T> rhs;
  private final PressureSolution<T> solution;
  private final T values;
  private final Session session;

  Trial(SceneSystem system, PressureSolver solver, Class<T> type) {
    this.system = system;
    this.type = type;
    try {
      rhs = tf.placeholder(type);
      solution = solver.solve(tf, system.in(tf), rhs);
      values = system.field(system.rhs()).toTensor(type);
      session = new Session(graph, false, Backend.sessionConfig());
    } catch (RuntimeException e) {
      graph.close();
      throw e;
    }
  }

  record Answer(FieldArray pressure, int iterations) {}

  private Result solve() {
    return session
        .runner()
        .feed(rhs, values)
        .fetch(solution.pressure())
        .fetch(solution.iterations())
        .run();
  }

  Answer answer() {
    try (Result result = solve()) {
      return new Answer(
          FieldArray.copyOf((TFloating) result.get(0)), ((TInt32) result.get(1)).getInt(0));
    }
  }

  /** The median time of a solve, with {@code before} run ahead of each and not timed. */
  double millis(int repeats, Runnable before) {
    double[] millis = new double[repeats];
    for (int repeat = 0; repeat < repeats; repeat++) {
      before.run();
      long start = System.nanoTime();
      solve().close();
      millis[repeat] = (System.nanoTime() - start) / 1e6;
    }
    return Arrays.stream(millis).sorted().toArray()[repeats / 2];
  }

  /** The gradient to the right-hand side of a sum of the pressure with fixed random weights. */
  double[] gradient() {
    Operand<T> weights = tf.placeholder(type);
    Output<?> loss = Expr.of(tf, solution.pressure()).times(Expr.of(tf, weights)).output();
    Output<?> gradient = graph.addGradients(loss, new Output<?>[] {rhs.asOutput()})[0];
    double[] noise = new Random(1).doubles(system.grid.cellCount(), -1, 1).toArray();
    try (T fed = system.field(noise).toTensor(type);
        Result result =
            session.runner().feed(rhs, values).feed(weights, fed).fetch(gradient).run()) {
      return FieldArray.copyOf((TFloating) result.get(0)).toDoubles();
    }
  }

  @Override
  public void close() {
    values.close();
    session.close();
    graph.close();
  }
}
