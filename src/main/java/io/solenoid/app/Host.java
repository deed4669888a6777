package io.solenoid.app;

import io.solenoid.internal.runtime.NativeLibrary;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Facts about this machine and this process. */
public final class Host {
  private Host() {}

  /** The folder that holds the shipped models. The launcher names it. */
  public static Path home() {
    return Path.of(System.getProperty("solenoid.home", ""));
  }

  /** The processor, and how the kernels use it. */
  public static String summary() {
    String kernels =
        NativeLibrary.problem().isEmpty() ? NativeLibrary.instructionSet() : "no native";
    return processor() + ", " + kernels + " kernels, threads: " + NativeLibrary.threads();
  }

  public static String processor() {
    return fact("/proc/cpuinfo", "model name").orElse(System.getProperty("os.arch"));
  }

  /** The most memory that this process has held, where the system tells. */
  public static Optional<Long> peakResidentBytes() {
    return bytes("VmHWM");
  }

  /** NaN where the system does not tell. */
  public static double residentBytes() {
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
