package io.solenoid.internal.runtime;

import com.sun.management.OperatingSystemMXBean;
import io.solenoid.internal.Failures;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalDouble;

/** The memory that this process may use. */
public final class Memory {
  /** Smaller arrays fit in the reserve that the kernels leave. */
  private static final long LARGE = 1 << 20;

  /** A collector keeps 40% of the old generation free, and a young one half as large beside it. */
  private static final double HEAP_PER_LIVE_BYTE = 2.5;

  private static final long FOR_THE_JVM = 32 << 20;

  private static final String DATA_LIMIT = "Max data size";
  private static final boolean DATA_IS_LIMITED = figure("limits", DATA_LIMIT).isPresent();

  private Memory() {}

  /** That of the machine, or the limit of its container. */
  public static double physicalBytes() {
    return (double)
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
  }

  /** The same, or what {@code ulimit -v} and {@code ulimit -d} leave, if that is less. */
  public static double usableBytes() {
    return Math.min(physicalBytes(), Math.min(left("Max address space", "VmSize:"), dataLeft()));
  }

  /**
   * To be called before a field is put on Java's heap. Under {@code ulimit -d} the JVM grows its
   * heap past the limit, and then aborts.
   *
   * @throws OutOfMemoryError if the heap could not grow by so much
   */
  public static void requireHeap(long bytes) {
    if (bytes < LARGE || !DATA_IS_LIMITED || heapCanTake(bytes)) {
      return;
    }
    NativeLibrary.releaseCaches();
    System.gc();
    if (!heapCanTake(bytes)) {
      throw new OutOfMemoryError(Failures.BEYOND_LIMIT);
    }
  }

  private static boolean heapCanTake(long bytes) {
    Runtime java = Runtime.getRuntime();
    long live = java.totalMemory() - java.freeMemory() + bytes;
    double grown = Math.min((double) java.maxMemory(), HEAP_PER_LIVE_BYTE * live);
    return grown <= java.totalMemory() || grown - java.totalMemory() + FOR_THE_JVM <= dataLeft();
  }

  private static double dataLeft() {
    return left(DATA_LIMIT, "VmData:");
  }

  private static double left(String limit, String used) {
    return figure("limits", limit).orElse(Double.POSITIVE_INFINITY)
        - 1024 * figure("status", used).orElse(0);
  }

  private static OptionalDouble figure(String file, String label) {
    try {
      return Files.readAllLines(Path.of("/proc/self", file)).stream()
          .filter(line -> line.matches(label + "\\s+\\d+.*"))
          .mapToDouble(line -> Double.parseDouble(line.replaceFirst("\\D+(\\d+).*", "$1")))
          .findFirst();
    } catch (IOException notLinux) {
      return OptionalDouble.empty();
    }
  }
}
