package io.solenoid.internal;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerScope;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Graph;
import org.tensorflow.Operation;
import org.tensorflow.Session;
import org.tensorflow.TensorFlow;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.ConfigProto;

/** Loads the native kernels on first use, and holds their process-wide settings. */
public final class NativeLibrary {
  private static final AtomicBoolean noticeGiven = new AtomicBoolean();
  private static volatile int threads = Runtime.getRuntime().availableProcessors();

  /** Native code holds it only weakly. */
  @SuppressWarnings("UnusedVariable")
  private static @Nullable Pointer deviceCallback;

  private static volatile Runnable releaseDevice = () -> {};

  private NativeLibrary() {}

  private static final class Loaded {
    static final @Nullable String PROBLEM = load();
  }

  private static @Nullable String load() {
    if ("false".equals(System.getProperty("solenoid.native"))) {
      return "the system property solenoid.native is false";
    }
    // The kernels link against TensorFlow, which this loads.
    String tensorflow = TensorFlow.version();
    try {
      Loader.load(NativeBindings.class);
      NativeBindings.registerOps();
      NativeBindings.useThreads(threads);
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
          "Solenoid: running the slower graph bodies, without native kernels: " + Loaded.PROBLEM);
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

  /**
   * The settings for Solenoid's own sessions. A step is a chain of ops that each use all threads,
   * so they run on the caller's thread, without a hand-over to TensorFlow's pool.
   */
  public static ConfigProto sessionConfig() {
    return ConfigProto.newBuilder()
        .setInterOpParallelismThreads(-1)
        .setIntraOpParallelismThreads(threads)
        .build();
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
   * Lets the ops solve on the CUDA device. To be called once.
   *
   * @param solver takes the {@code Request} of {@code native/ops/device.cc}; returns a status code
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
    if (Loaded.PROBLEM == null) {
      NativeBindings.releaseCaches();
    }
  }

  /** The size of one system's matrix in the latest solve on the CPU, without coarser levels. */
  public static long matrixBytes() {
    return NativeBindings.matrixBytes();
  }

  /**
   * TensorFlow logs two lines at a process's first session, whatever {@code TF_CPP_MIN_LOG_LEVEL}
   * says. This runs that session with standard error muted, so it is for the command line only.
   */
  public static void skipTensorFlowGreeting() {
    runMuted(tf -> tf.noOp().op());
  }

  /** The same for the three lines of XLA's first compilation. */
  public static void skipXlaGreeting() {
    runMuted(
        tf ->
            Functions.compiled(
                    "greeting",
                    List.of(Expr.of(tf, tf.constant(1f))),
                    in -> List.of(in.get(0).negated()))
                .get(0)
                .output()
                .op());
  }

  private static void runMuted(Function<Ops, Operation> target) {
    if (Loaded.PROBLEM != null) {
      return;
    }
    NativeBindings.muteStandardError(true);
    try (Graph graph = new Graph();
        Session session = new Session(graph, sessionConfig())) {
      session.runner().addTarget(target.apply(Ops.create(graph))).run().close();
    } finally {
      NativeBindings.muteStandardError(false);
    }
  }

  /** The best memory bandwidth of a triad over arrays of this size in all, in bytes a second. */
  public static double triad(long bytes, int repeats) {
    require("The benchmark");
    return NativeBindings.measureTriad(bytes, repeats);
  }
}
