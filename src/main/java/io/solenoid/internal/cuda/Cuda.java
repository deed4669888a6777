package io.solenoid.internal.cuda;

import io.solenoid.internal.runtime.NativeLibrary;
import java.nio.ByteBuffer;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import jcuda.driver.CUresult;
import org.jspecify.annotations.Nullable;
import org.tensorflow.exceptions.TFResourceExhaustedException;
import org.tensorflow.proto.error.Code;

/** Finds the CUDA device on first use, and connects the native ops to it. */
public final class Cuda {
  /**
   * What the process has asked of the device so far.
   *
   * @param matrixBytes of one system in the last solve, without the multigrid levels
   */
  public record Usage(long launches, long copiedBytes, long matrixBytes) {
    public Usage since(Usage earlier) {
      return new Usage(launches - earlier.launches, copiedBytes - earlier.copiedBytes, matrixBytes);
    }
  }

  private record Found(@Nullable DeviceSolver solver, @Nullable String problem) {
    static final Found ONCE = find();
  }

  private static final AtomicBoolean noticeGiven = new AtomicBoolean();

  private Cuda() {}

  private static Found find() {
    Optional<String> withoutOps = NativeLibrary.problem();
    if (withoutOps.isPresent()) {
      return new Found(null, "it needs the native kernels, but " + withoutOps.get());
    }
    try {
      DeviceSolver solver = new DeviceSolver(new Device());
      NativeLibrary.useDeviceSolver(request -> serve(solver, request), solver::release);
      return new Found(solver, null);
    } catch (LinkageError e) {
      return new Found(
          null,
          "NVIDIA's driver (libcuda.so.1) could not be loaded. Install version 535 or later, on"
              + " Linux x86-64");
    } catch (DriverException e) {
      return new Found(
          null,
          e.is(CUresult.CUDA_ERROR_NO_DEVICE)
              ? "NVIDIA's driver finds no device. Check nvidia-smi and CUDA_VISIBLE_DEVICES"
              : e.getMessage() + ". Check NVIDIA's driver with nvidia-smi");
    } catch (UnsupportedOperationException e) {
      return new Found(null, e.getMessage());
    }
  }

  /** Why the solver cannot run, if it cannot. */
  public static Optional<String> problem() {
    return Optional.ofNullable(Found.ONCE.problem);
  }

  /** Throws unless the solver can run. */
  public static void require() {
    DeviceSolver unused = solver();
  }

  public static String deviceName() {
    return solver().device.name();
  }

  /** Whether the driver is the one for tests, which runs the kernels slowly on the CPU. */
  public static boolean isStandIn() {
    return solver().device.isStandIn();
  }

  public static Usage usage() {
    return solver().usage();
  }

  static DeviceSolver solver() {
    DeviceSolver solver = Found.ONCE.solver;
    if (solver == null) {
      throw new IllegalStateException(
          "The cuda solver cannot run: "
              + Found.ONCE.problem
              + ". Or choose auto, which uses the CPU.");
    }
    return solver;
  }

  /** Runs on TensorFlow's thread, inside an op. No exception may leave it. */
  private static int serve(DeviceSolver solver, ByteBuffer bytes) {
    Request request = new Request(bytes);
    try {
      solver.solve(request);
      return Code.OK_VALUE;
    } catch (RuntimeException | Error e) {
      boolean full = e instanceof TFResourceExhaustedException;
      String failure = full ? String.valueOf(e.getMessage()) : "The cuda solver failed: " + e;
      if (request.optional && !noticeGiven.getAndSet(true)) {
        System.err.println("Solenoid: solving on the CPU instead. " + failure);
      }
      request.explain(failure);
      return full ? Code.RESOURCE_EXHAUSTED_VALUE : Code.INTERNAL_VALUE;
    }
  }
}
