package io.solenoid.internal.tf;

import io.solenoid.internal.Recent;
import org.tensorflow.op.Ops;
import org.tensorflow.op.Scope;

/**
 * The name scopes of the operators. {@code withSubScope} reads the name of every op in the graph,
 * so a new scope for each call would make a long rollout take quadratic time to build.
 */
public final class Scopes {
  private static final int KEPT = 256;

  private record Key(Scope parent, String name) {}

  /** By thread, so that the names in a graph never depend on what other threads build. */
  private static final ThreadLocal<Recent<Key, Ops>> recent =
      ThreadLocal.withInitial(() -> new Recent<>(KEPT));

  private Scopes() {}

  /** The scope of this name under {@code tf}, which all calls of an operator share. */
  public static Ops under(Ops tf, String name) {
    if (tf.scope().env().isEager()) {
      return tf;
    }
    return recent
        .get()
        .get(new Key(tf.scope(), name), () -> UsageErrors.inSession(() -> tf.withSubScope(name)));
  }
}
