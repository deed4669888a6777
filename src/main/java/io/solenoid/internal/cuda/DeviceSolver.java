package io.solenoid.internal.cuda;

import io.solenoid.internal.runtime.SharedConstants.DeviceLayout;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import jcuda.driver.CUresult;
import org.tensorflow.exceptions.TFResourceExhaustedException;

/** Runs solves on the device one at a time, and keeps the matrices of the last few. */
final class DeviceSolver {
  private static final int MATRICES_KEPT = 4;

  private record Key(long matrix, DeviceLayout layout, boolean preconditioned) {}

  final Device device;
  private final Pool pool;
  private final Map<Key, DeviceMatrix> matrices = new LinkedHashMap<>(MATRICES_KEPT, 1, true);
  private boolean holdsMemory;
  private long matrixBytes;

  DeviceSolver(Device device) {
    this.device = device;
    this.pool = new Pool(device);
  }

  synchronized void solve(Request request) {
    // What earlier solves keep may be all that stands in the way.
    boolean mayRetry = holdsMemory;
    if (!attempt(request) && !(mayRetry && attempt(request))) {
      throw new TFResourceExhaustedException(
          String.format(
              Locale.ROOT,
              "Out of CUDA device memory: a batch of %d with %d cells each does not fit in the %.0f"
                  + " MB that are free on the %s. Use a smaller batch or grid, float32, or the"
                  + " implicit layout. TensorFlow's GPU build takes nearly all memory unless"
                  + " TF_FORCE_GPU_ALLOW_GROWTH=true.",
              request.batch,
              request.shape.cells(),
              device.inContext(device::freeBytes) / 1e6,
              device.name()));
    }
  }

  /** False, with all memory freed, if there was too little. */
  private boolean attempt(Request request) {
    try {
      return device.inContext(
          () -> {
            holdsMemory = true;
            DeviceMatrix matrix = matrix(request);
            matrixBytes = matrix.levels.get(0).bytes();
            try (Pool.Lease lease = pool.lease()) {
              new DeviceSolve(device, lease, request, matrix).run();
            }
            pool.endSolve();
            return true;
          });
    } catch (DriverException e) {
      if (!e.is(CUresult.CUDA_ERROR_OUT_OF_MEMORY)) {
        throw e;
      }
      release();
      return false;
    }
  }

  private DeviceMatrix matrix(Request request) {
    Key key = new Key(request.matrix, request.layout, request.preconditioned);
    if (!matrices.containsKey(key) && matrices.size() == MATRICES_KEPT) {
      Iterator<DeviceMatrix> oldest = matrices.values().iterator();
      oldest.next().close();
      oldest.remove();
    }
    return matrices.computeIfAbsent(key, unused -> new DeviceMatrix(device, pool, request));
  }

  /** Returns all device memory to the driver. */
  synchronized void release() {
    if (holdsMemory) {
      holdsMemory = false;
      matrices.values().forEach(DeviceMatrix::close);
      matrices.clear();
      try {
        device.inContext(
            () -> {
              pool.freeIdle();
              return true;
            });
      } catch (DriverException e) {
        // After a kernel's fault every call fails, and the solve has reported that already.
      }
    }
  }

  synchronized Cuda.Usage usage() {
    return new Cuda.Usage(device.launches(), device.copiedBytes(), matrixBytes);
  }
}
