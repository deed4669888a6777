package io.solenoid.physics;

import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.runtime.NativeLibrary;
import org.tensorflow.proto.ConfigProto;

/**
 * Which of an operator's two implementations runs. They agree to rounding, in values and gradients.
 */
public enum Backend {
  /** The native kernels if they can be loaded, and otherwise stock ops, with a notice. */
  AUTO,
  /** Fused, threaded kernels for the CPU. */
  NATIVE,
  /** Stock TensorFlow ops only, which run on any device and in any TensorFlow. */
  GRAPH;

  /**
   * Sets how many threads the native kernels use, for the whole process. Sessions that run at once
   * divide them evenly. The default is one a processor. Results do not depend on it.
   */
  public static void useThreads(int count) {
    if (count < 1) {
      throw new IllegalArgumentException("At least 1 thread is needed, not " + count + ".");
    }
    NativeLibrary.useThreads(count);
  }

  /**
   * The settings for a session that runs steps: {@code new Session(graph,
   * Backend.sessionConfig())}. A step is a chain of ops that each use all {@link #useThreads
   * threads}, so they run on the caller's thread, without a hand-over to TensorFlow's pool.
   */
  public static ConfigProto sessionConfig() {
    return ConfigProto.newBuilder()
        .setInterOpParallelismThreads(-1)
        .setIntraOpParallelismThreads(NativeLibrary.threads())
        .build();
  }

  Implementation implementation() {
    return Implementation.chosen(this != GRAPH, this == NATIVE);
  }
}
