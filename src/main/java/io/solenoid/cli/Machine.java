package io.solenoid.cli;

import io.solenoid.io.BadInputException;
import io.solenoid.physics.Backend;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that says how much of the machine to use. */
final class Machine {
  @Option(names = "--threads", paramLabel = "N", description = "Default: one for each processor.")
  private @Nullable Integer threads;

  /** Loads TensorFlow and the kernels. */
  void prepare() {
    if (threads != null) {
      Backend.useThreads(atLeast(1, threads, "--threads"));
    }
    Greetings.skipTensorFlow();
  }

  static int atLeast(int least, int value, String option) {
    if (value < least) {
      throw new BadInputException(option + " must be " + least + " or more, not " + value + ".");
    }
    return value;
  }

  /** Blames an option for any argument that the library refuses. */
  static <R> R blame(String option, Supplier<R> action) {
    try {
      return action.get();
    } catch (IllegalArgumentException e) {
      throw new BadInputException(option + ": " + e.getMessage(), e);
    }
  }
}
