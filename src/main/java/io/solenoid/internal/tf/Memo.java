package io.solenoid.internal.tf;

import io.solenoid.internal.Recent;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.tensorflow.ExecutionEnvironment;
import org.tensorflow.op.Ops;

/** Builds each mask of a domain once in a graph, however many steps and operators use it. */
public final class Memo {
  /** A graph that was evicted from this cache only builds its masks again. */
  private static final int GRAPHS_KEPT = 8;

  private final Recent<ExecutionEnvironment, Map<Object, Expr>> built = new Recent<>(GRAPHS_KEPT);

  /**
   * Returns what {@code definition} builds. If that is {@code constant}, it is computed now and
   * enters the graph as a constant, since TensorFlow would compute a large one again in every run.
   */
  public synchronized Expr get(
      Ops tf, Object key, boolean constant, Function<Ops, Expr> definition) {
    ExecutionEnvironment env = tf.scope().env();
    Map<Object, Expr> known = built.get(env, HashMap::new);
    Expr value = known.get(key);
    if (value == null || value.output().isClosed()) {
      // Outside the caller's scope, whose control dependencies must not bind other users.
      Ops root = Ops.create(env).withSubScope("domain");
      value = constant && env.isGraph() ? evaluate(root, definition) : definition.apply(root);
      known.put(key, value);
    }
    return Expr.of(tf, value.output());
  }

  private Expr evaluate(Ops tf, Function<Ops, Expr> definition) {
    return Eager.evaluate(
        eager -> {
          try {
            return Expr.of(tf, tf.constantOf(definition.apply(eager).output().asTensor()));
          } finally {
            built.forget(eager.scope().env());
          }
        });
  }
}
