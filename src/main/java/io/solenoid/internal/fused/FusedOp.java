package io.solenoid.internal.fused;

import io.solenoid.internal.runtime.Implementation;

/**
 * An operator with two implementations: its definition in stock ops, and a fused native kernel. An
 * instance holds the inputs of one call.
 *
 * @param <R> its result
 */
public interface FusedOp<R> {
  /** Builds it from stock ops, which TensorFlow differentiates. This is the tests' oracle. */
  R definition();

  /** Builds it from its {@link Kernel}. */
  R fused();

  default R build(Implementation implementation) {
    return implementation == Implementation.NATIVE ? fused() : definition();
  }
}
