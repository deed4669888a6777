package io.solenoid.cli;

import io.solenoid.internal.NativeLibrary;
import io.solenoid.io.BadInputException;
import io.solenoid.physics.Backend;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option that says how much of the machine to use, and facts about the machine. */
final class Machine {
  @Option(names = "--threads", paramLabel = "N", description = "Default: one for each processor.")
  private @Nullable Integer threads;

  /** Loads TensorFlow and the kernels. */
  void prepare() {
    if (threads != null) {
      Backend.useThreads(atLeast(1, threads, "--threads"));
    }
    NativeLibrary.skipTensorFlowGreeting();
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

  /** The folder that holds the shipped models. The launcher names it. */
  static Path home() {
    return Path.of(System.getProperty("solenoid.home", ""));
  }

  /** The processor, and how the kernels use it. */
  static String summary() {
    String kernels =
        NativeLibrary.problem().isEmpty() ? NativeLibrary.instructionSet() : "no native";
    return processor() + ", " + kernels + " kernels, threads: " + NativeLibrary.threads();
  }

  static String processor() {
    return fact("/proc/cpuinfo", "model name").orElse(System.getProperty("os.arch"));
  }

  /** The most memory that this process has held, where the system tells. */
  static Optional<Long> peakResidentBytes() {
    return bytes("VmHWM");
  }

  /** NaN where the system does not tell. */
  static double residentBytes() {
    return bytes("VmRSS").map(Long::doubleValue).orElse(Double.NaN);
  }

  private static Optional<Long> bytes(String key) {
    return fact("/proc/self/status", key)
        .map(text -> 1024 * Long.parseLong(text.replace(" kB", "")));
  }

  private static Optional<String> fact(String file, String key) {
    try {
      return Files.readAllLines(Path.of(file)).stream()
          .filter(line -> line.startsWith(key))
          .map(line -> line.substring(line.indexOf(':') + 1).strip())
          .findFirst();
    } catch (IOException notLinux) {
      return Optional.empty();
    }
  }
}
