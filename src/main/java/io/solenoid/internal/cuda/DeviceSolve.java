package io.solenoid.internal.cuda;

import static io.solenoid.internal.cuda.Struct.ofAddress;
import static io.solenoid.internal.cuda.Struct.ofInt;

import io.solenoid.internal.runtime.SharedConstants;
import org.jspecify.annotations.Nullable;

/**
 * One solve of a batch on the device. The kernels make every decision about an entry; the host
 * queues them, and now and then reads one number: how many entries still run.
 */
final class DeviceSolve {
  /** Iterations between the host's looks. Those after an entry's last cost only their launches. */
  private static final int PLAIN_STRETCH = 16;

  private static final int PRECONDITIONED_STRETCH = 2;

  private final Device device;
  private final Request request;
  private final long vectorBytes;
  private final long sumBytes;
  private final long sums;
  private final long running;
  private final long reports;
  private final long b;
  private final long x;
  private final long r;
  private final byte[] arguments;
  private final byte[] shape;
  private final byte[] level;
  private final @Nullable VCycle cycle;

  DeviceSolve(Device device, Pool.Lease lease, Request request, DeviceMatrix matrix) {
    this.device = device;
    this.request = request;
    long batch = request.batch;
    vectorBytes = request.vectorBytes(request.shape);
    sumBytes = batch * matrix.mostRegions * 3 * Long.BYTES;
    sums = lease.take(sumBytes);
    running = lease.zeros(Integer.BYTES);
    reports = lease.take(reportBytes());
    b = lease.take(vectorBytes);
    x = request.inPlace ? request.pressure : lease.take(vectorBytes);
    r = lease.take(vectorBytes);
    long z = lease.take(vectorBytes);
    long partials = lease.take(batch * request.shape.blocks() * 3 * Double.BYTES);
    arguments =
        new Struct()
            .ints(request.systems == 1 ? 1 : 0, request.preconditioned ? 1 : 0)
            .ints(request.maxIterations, matrix.mostRegions)
            .doubles(request.tolerance, request.unit())
            .longs(
                matrix.regions,
                matrix.faults,
                sums,
                partials,
                lease.zeros(batch * SharedConstants.STATE_BYTES))
            .longs(
                running,
                reports,
                request.inPlace ? request.rhs : b,
                request.inPlace ? request.guess : x)
            .longs(b, x, r, lease.take(vectorBytes), z)
            .toBytes();
    shape = request.shape.struct().toBytes();
    level = matrix.levels.get(0).argument();
    cycle = request.preconditioned ? new VCycle(this, lease, request, matrix.levels, r, z) : null;
  }

  void run() {
    load();
    while (begin()) {
      do {
        iterate();
      } while (anyRunning());
      measureAndRemoveMeans(x);
      launch("residual", level, ofInt(0));
    }
    launch("finish", shape);
    // This copy waits for the kernels, so the pressure is whole before TensorFlow queues its next
    // op.
    device.download(Device.host(request.reports), reports, reportBytes());
    if (!request.inPlace) {
      device.download(Device.host(request.pressure), x, vectorBytes);
    }
  }

  private void load() {
    boolean warm = request.guess != 0;
    if (!request.inPlace) {
      device.upload(b, Device.host(request.rhs), vectorBytes);
    }
    if (warm && !request.inPlace) {
      device.upload(x, Device.host(request.guess), vectorBytes);
    }
    // A large mean leaves its rounding error behind, which has no solution and may be most of what
    // is left. So what is left is scaled up, and its own means are removed.
    for (int again = 0; again <= (sumBytes > 0 ? 1 : 0); again++) {
      launch("start", shape, ofInt(again));
      launch("scale", shape, ofInt(warm ? 1 : 0), ofInt(again));
      removeMeans(b);
    }
    if (warm) {
      measureAndRemoveMeans(x);
    }
    launch("residual", level, ofInt(1));
    launch("discard", shape);
  }

  /** Starts CG on the recomputed residual of each entry that has no verdict. */
  private boolean begin() {
    removeMeans(r);
    launch("begin", shape);
    return anyRunning();
  }

  private void iterate() {
    for (int i = 0; i < (cycle == null ? PLAIN_STRETCH : PRECONDITIONED_STRETCH); i++) {
      if (cycle != null) {
        cycle.run();
      }
      launch("turn", shape);
      launch("multiply", level);
      launch("descend", shape);
    }
    if (cycle != null) {
      // Rounding leaves a mean in r, which no iteration can remove and the cycle magnifies.
      removeMeans(r);
    }
  }

  private boolean anyRunning() {
    return device.downloadInts(running, 1)[0] > 0;
  }

  private void measureAndRemoveMeans(long vector) {
    if (sumBytes > 0) {
      launch("measure", shape, ofAddress(vector));
    }
    removeMeans(vector);
  }

  /** Each entry's state must hold a bound on the vector's values. */
  private void removeMeans(long vector) {
    if (sumBytes > 0) {
      device.clear(sums, sumBytes);
      launch("sum_regions", shape, ofAddress(vector));
      launch("subtract_means", shape, ofAddress(vector));
    }
  }

  private long reportBytes() {
    return 3L * request.batch * Double.BYTES;
  }

  private void launch(String kernel, byte[]... rest) {
    launch(kernel, request.shape.blocks(), rest);
  }

  /** Launches so many blocks for each batch entry, with the solve as the first argument. */
  void launch(String kernel, int blocks, byte[]... rest) {
    byte[][] all = new byte[rest.length + 1][];
    all[0] = arguments;
    System.arraycopy(rest, 0, all, 1, rest.length);
    device.launch(request.entry(kernel), (long) request.batch * blocks, all);
  }
}
