package io.solenoid.cli;

import io.solenoid.internal.runtime.NativeLibrary;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Functions;
import io.solenoid.physics.Backend;
import java.util.List;
import java.util.function.Function;
import org.tensorflow.Graph;
import org.tensorflow.Operation;
import org.tensorflow.Session;
import org.tensorflow.op.Ops;

/**
 * TensorFlow logs a few lines at a process's first session, and at XLA's first compilation,
 * whatever {@code TF_CPP_MIN_LOG_LEVEL} says. These methods get that done with standard error
 * muted.
 */
final class Greetings {
  private Greetings() {}

  static void skipTensorFlow() {
    runMuted(tf -> tf.noOp().op());
  }

  static void skipXla() {
    runMuted(
        tf ->
            Functions.compiled(
                    "greeting",
                    List.of(Expr.of(tf, tf.constant(1f))),
                    in -> List.of(in.get(0).negated()))
                .get(0)
                .output()
                .op());
  }

  private static void runMuted(Function<Ops, Operation> target) {
    if (NativeLibrary.problem().isPresent()) {
      return;
    }
    NativeLibrary.runMuted(
        () -> {
          try (Graph graph = new Graph();
              Session session = new Session(graph, Backend.sessionConfig())) {
            session.runner().addTarget(target.apply(Ops.create(graph))).run().close();
          }
        });
  }
}
