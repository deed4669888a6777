package io.solenoid.spark.internal;

import io.solenoid.internal.runtime.NativeLibrary;
import java.io.IOException;

/**
 * Gives an executor's kernels the cores of the tasks that it is running. The kernels divide them
 * evenly, so each task gets its {@code spark.task.cpus}.
 */
public final class TaskThreads {
  private static int cores;
  private static int whenIdle;

  /** What a task does. */
  @FunctionalInterface
  public interface Body<R> {
    R run() throws IOException;
  }

  private TaskThreads() {}

  public static <R> R run(int taskCores, Body<R> body) throws IOException {
    // JavaCPP would cap the whole process by the size of the heap, which holds no tensor.
    System.getProperties().putIfAbsent("org.bytedeco.javacpp.maxBytes", "0");
    System.getProperties().putIfAbsent("org.bytedeco.javacpp.maxPhysicalBytes", "0");
    NativeLibrary.require("Work on Spark");
    change(taskCores);
    try {
      return body.run();
    } finally {
      change(-taskCores);
    }
  }

  /** With a local master the executor is the user's process, whose own setting returns. */
  private static synchronized void change(int more) {
    if (cores == 0) {
      whenIdle = NativeLibrary.threads();
    }
    cores += more;
    NativeLibrary.useThreads(cores == 0 ? whenIdle : cores);
  }
}
