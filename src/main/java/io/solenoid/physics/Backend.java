package io.solenoid.physics;

import io.solenoid.internal.NativeLibrary;

/** Which of an operator's two bodies runs. They agree to rounding, in values and gradients. */
public enum Backend {
  /** The native kernels if they can be loaded, and otherwise the graph bodies, with a notice. */
  AUTO,
  /** Fused, threaded kernels for the CPU. */
  NATIVE,
  /** Stock TensorFlow ops only, which run on any device and in any TensorFlow. */
  GRAPH;

  /**
   * Sets how many threads the native kernels use, for the whole process. The default is one a
   * processor. Results do not depend on it.
   */
  public static void useThreads(int count) {
    if (count < 1) {
      throw new IllegalArgumentException("At least 1 thread is needed, not " + count + ".");
    }
    NativeLibrary.useThreads(count);
  }

  /** The one place that chooses. */
  GraphBodies bodies() {
    if (this == NATIVE) {
      NativeLibrary.require("Backend.NATIVE");
    }
    return this != GRAPH && NativeLibrary.availableOrNotice()
        ? new NativeBodies()
        : new GraphBodies();
  }
}
