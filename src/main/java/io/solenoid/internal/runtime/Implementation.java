package io.solenoid.internal.runtime;

/** What a graph holds for an operator. */
public enum Implementation {
  /** A fused op of the native library. */
  NATIVE,
  /** Stock TensorFlow ops. */
  GRAPH,
  /** Stock ops that XLA compiles. Only the graph solver has this one. */
  XLA
}
