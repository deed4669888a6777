package io.solenoid.internal;

import org.tensorflow.exceptions.TensorFlowException;

/** Words a failure for a person. */
public final class Failures {
  /**
   * TensorFlow passes on only a failure's text, so these words are how a dt that is too long shows.
   */
  public static final String UNSTABLE = " is unstable for batch entry ";

  /** For memory that the process as a whole lacks, which a larger heap would not mend. */
  public static final String BEYOND_LIMIT =
      "Out of memory. Use a smaller grid or batch, or float32, or raise the process's limit.";

  private Failures() {}

  /** The message alone, without the names of graph nodes and the hints that TensorFlow adds. */
  public static String describe(Throwable error) {
    String message = error.getMessage();
    if (error instanceof OutOfMemoryError && !BEYOND_LIMIT.equals(message)) {
      return "Out of memory. Use a smaller grid, or give Java more with JAVA_OPTS=-Xmx8g.";
    }
    if (message == null || error instanceof LinkageError) {
      return error + ". Try 'solenoid doctor', or --debug.";
    }
    if (message.contains("OOM when allocating")) {
      return BEYOND_LIMIT;
    }
    // TensorFlow Java's exceptions share a package, but no base class.
    if (!error.getClass().getPackage().equals(TensorFlowException.class.getPackage())) {
      return message;
    }
    return message
        .replaceAll("\\{\\{function_node [^}]*}}\\s*|\\s*\\[\\[.*", "")
        .replaceFirst("(?s)\\s*Hint: If you want to see a list of allocated tensors.*", "")
        .replaceFirst("(?s)^assertion failed: \\[(.*)]\\s*$", "$1");
  }
}
