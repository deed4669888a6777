package io.solenoid.internal.runtime;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.ToIntFunction;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerScope;
import org.jspecify.annotations.Nullable;
import org.tensorflow.TensorFlow;

/** Loads the native kernels on first use, and holds their process-wide settings. */
public final class NativeLibrary {
  private static final AtomicBoolean noticeGiven = new AtomicBoolean();
  private static volatile int threads = Runtime.getRuntime().availableProcessors();

  /** Native code holds it only weakly. */
  @SuppressWarnings("UnusedVariable")
  private static @Nullable Pointer deviceCallback;

  private static volatile Runnable releaseDevice = () -> {};

  /** Set as the kernels load, so that a release loads nothing. */
  private static volatile Runnable releaseHost = () -> {};

  private NativeLibrary() {}

  private static final class Loaded {
    static final @Nullable String PROBLEM = load();
  }

  private static @Nullable String load() {
    MemoryCap.raise();
    if ("false".equals(System.getProperty("solenoid.native"))) {
      return "the system property solenoid.native is false";
    }
    // The kernels link against TensorFlow, which this loads.
    String tensorflow = TensorFlow.version();
    try {
      Loader.load(NativeBindings.class);
      if (!NativeBindings.registerOps()) {
        return "the library was built for another processor; build it again with 'mvn package'";
      }
      NativeBindings.useThreads(threads);
      NativeBindings.limitMemory((long) Memory.physicalBytes());
      releaseHost = NativeBindings::releaseCaches;
      if (tensorflow.startsWith("2.18.")) {
        NativeBindings.quietenGradients();
      }
      return null;
    } catch (LinkageError e) {
      return "no library for %s and TensorFlow %s could be loaded; build on Linux with g++: %s"
          .formatted(Loader.getPlatform(), tensorflow, e.getMessage());
    }
  }

  /** Why the kernels cannot run, if they cannot. */
  public static Optional<String> problem() {
    return Optional.ofNullable(Loaded.PROBLEM);
  }

  /** Whether the kernels can run. The first time they cannot, says so on standard error. */
  public static boolean availableOrNotice() {
    if (Loaded.PROBLEM != null && !noticeGiven.getAndSet(true)) {
      System.err.println(
          "Solenoid: running the slower stock ops, without native kernels: " + Loaded.PROBLEM);
    }
    return Loaded.PROBLEM == null;
  }

  /** Throws unless the kernels can run. */
  public static void require(String user) {
    if (Loaded.PROBLEM != null) {
      throw new IllegalStateException(
          user + " needs the native kernels, but " + Loaded.PROBLEM + ". Choose auto or graph.");
    }
  }

  public static void useThreads(int count) {
    threads = count;
    if (Loaded.PROBLEM == null) {
      NativeBindings.useThreads(count);
    }
  }

  public static int threads() {
    return threads;
  }

  /** The kernels in use: {@code baseline}, {@code avx2} or {@code avx512}. */
  public static String instructionSet() {
    require("An instruction set");
    return NativeBindings.instructionSet();
  }

  /** Switches to other kernels; false if this processor cannot run them. */
  public static boolean useInstructionSet(String name) {
    require("An instruction set");
    return NativeBindings.useInstructionSet(name);
  }

  /**
   * Why NVIDIA's driver cannot be loaded, in the words of the system's linker. It needs the
   * kernels.
   */
  public static Optional<String> driverProblem() {
    return Optional.ofNullable(NativeBindings.driverProblem());
  }

  /**
   * Lets the ops solve on the CUDA device. To be called once.
   *
   * @param solver takes the {@code Request} of {@code native/runtime/device.cc}; returns a status
   *     code
   * @param release frees the device's memory
   */
  public static void useDeviceSolver(ToIntFunction<ByteBuffer> solver, Runnable release) {
    // Kept out of any scope that the caller has open, and for the life of the process.
    try (PointerScope scope = new PointerScope()) {
      NativeBindings.DeviceSolver callback =
          new NativeBindings.DeviceSolver() {
            @Override
            int call(Pointer request, int bytes) {
              return solver.applyAsInt(
                  request.capacity(bytes).asByteBuffer().order(ByteOrder.nativeOrder()));
            }
          };
      scope.detach(callback.retainReference());
      NativeBindings.useDeviceSolver(callback);
      deviceCallback = callback;
    }
    releaseDevice = release;
  }

  /** Returns the cached set-ups and recycled memory to the system, also those on the device. */
  public static void releaseCaches() {
    releaseDevice.run();
    releaseHost.run();
  }

  /** The size of one system's matrix in the latest solve on the CPU, without coarser levels. */
  public static long matrixBytes() {
    return NativeBindings.matrixBytes();
  }

  /** Runs work with the process's standard error discarded. It needs the kernels. */
  public static void runMuted(Runnable work) {
    NativeBindings.muteStandardError(true);
    try {
      work.run();
    } finally {
      NativeBindings.muteStandardError(false);
    }
  }

  /** The inputs, outputs and attributes of a fused op, as {@code op_signature} lists them. */
  public static String signature(String op) {
    require("A fused op");
    return Objects.requireNonNull(
        NativeBindings.opSignature(op), () -> "No file in native/ops declares the op " + op + ".");
  }

  /** The best memory bandwidth of a triad over arrays of this size in all, in bytes a second. */
  public static double triad(long bytes, int repeats) {
    require("The benchmark");
    return NativeBindings.measureTriad(bytes, repeats);
  }

  /** The best rate of float32 multiply-adds on all threads, in flops a second. */
  public static double peakFlops(int repeats) {
    require("The benchmark");
    return NativeBindings.measurePeak(repeats);
  }

  /**
   * While it is set aside, the calling thread runs its kernels alone, and all others leave it a
   * core.
   */
  public static void runAside(boolean aside) {
    if (Loaded.PROBLEM == null) {
      NativeBindings.runAside(aside);
    }
  }

  /** The library's file, which another TensorFlow can load too. */
  public static byte[] bytes() throws IOException {
    require("An export");
    try (InputStream in =
        NativeBindings.class.getResourceAsStream(Loader.getPlatform() + "/libjnisolenoid.so")) {
      return Objects.requireNonNull(in).readAllBytes();
    }
  }
}
