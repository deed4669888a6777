package io.solenoid.internal.cuda;

import static io.solenoid.internal.cuda.Struct.ofAddress;
import static io.solenoid.internal.cuda.Struct.ofInt;

import io.solenoid.internal.runtime.SharedConstants.DeviceLayout;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** What the device derives from a mask and its weights: the levels, and the sealed regions. */
final class DeviceMatrix implements AutoCloseable {
  private static final int LABEL_PASSES = 5;

  final List<Level> levels;

  /** By system and cell. */
  final long regions;

  /** By system. */
  final long faults;

  final int mostRegions;
  private final Pool.Lease kept;

  DeviceMatrix(Device device, Pool pool, Request request) {
    levels = Level.plan(request);
    kept = pool.lease();
    try (Pool.Lease scratch = pool.lease()) {
      Assembly assembly = new Assembly(device, request, scratch, mask(scratch, request));
      regions = kept.take(assembly.intsACell());
      faults = kept.zeros((long) request.systems * Integer.BYTES);
      mostRegions = assembly.label(regions, faults);
      assembly.finest(kept, levels.get(0));
      for (int l = 1; l < levels.size(); l++) {
        assembly.coarse(kept, levels.get(l - 1), levels.get(l));
      }
    } catch (RuntimeException e) {
      kept.close();
      throw e;
    }
  }

  /** Uploads the flags and the weights. */
  private static byte[] mask(Pool.Lease lease, Request request) {
    Shape shape = request.shape;
    long extended =
        IntStream.range(0, shape.dims())
            .mapToLong(a -> shape.n().get(a) + 2)
            .reduce(1, Math::multiplyExact);
    Struct mask =
        new Struct()
            .nested(shape.struct())
            .ints(request.weights.get(0).address() == 0 ? 0 : 1)
            .doubles(IntStream.range(0, 3).mapToDouble(request::strength).toArray())
            .doubles(request.shift)
            .longs(upload(lease, request, request.flags, extended), request.flags.stride());
    for (int a = 0; a < 3; a++) {
      long faces = (long) shape.cells() + shape.cells() / shape.n().get(a);
      mask.longs(upload(lease, request, request.weights.get(a), faces * request.valueBytes));
    }
    request.weights.forEach(weight -> mask.longs(weight.stride()));
    return mask.toBytes();
  }

  private static long upload(
      Pool.Lease lease, Request request, Request.Array array, long bytesEach) {
    long bytes = bytesEach * (array.stride() == 0 ? 1 : request.batch);
    return array.address() == 0 ? 0 : lease.copyOf(Device.host(array.address()), bytes);
  }

  @Override
  public void close() {
    kept.close();
  }

  /** The launches, each over all systems. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Assembly(Device device, Request request, Pool.Lease scratch, byte[] mask) {
    long intsACell() {
      return (long) request.systems * request.shape.cells() * Integer.BYTES;
    }

    /** Returns the most sealed regions in any system. */
    int label(long regions, long faults) {
      byte[] parents = ofAddress(scratch.take(intsACell()));
      byte[] numbers = ofAddress(scratch.take(intsACell()));
      long counts = scratch.zeros((long) request.systems * Integer.BYTES);
      for (int pass = 0; pass < LABEL_PASSES; pass++) {
        launch(
            "label",
            request.shape,
            mask,
            ofInt(pass),
            parents,
            numbers,
            ofAddress(regions),
            ofAddress(counts),
            ofAddress(faults));
      }
      return most(counts);
    }

    void finest(Pool.Lease kept, Level level) {
      Shape shape = level.shape;
      if (request.layout == DeviceLayout.CSR) {
        byte[] counts =
            ofAddress(scratch.take((long) request.systems * shape.blocks() * Integer.BYTES));
        long totals = scratch.zeros((long) request.systems * Integer.BYTES);
        launch("count_csr", shape, mask, counts, ofAddress(totals));
        level.allocate(kept, request, most(totals));
        launch("assemble_csr", shape, mask, level.argument(), counts);
      } else {
        long inARow = (request.layout == DeviceLayout.WEIGHTS ? 1L : 2L) * shape.dims() + 1;
        level.allocate(kept, request, inARow * shape.cells());
        launch("assemble", shape, mask, level.argument());
      }
    }

    void coarse(Pool.Lease kept, Level fine, Level level) {
      level.allocate(kept, request, (2L * level.shape.dims() + 2) * level.shape.cells());
      launch("coarsen", level.shape, mask, fine.argument(), level.argument());
    }

    private int most(long bySystem) {
      return Arrays.stream(device.downloadInts(bySystem, request.systems)).max().orElseThrow();
    }

    private void launch(String kernel, Shape over, byte[]... arguments) {
      device.launch(request.entry(kernel), (long) request.systems * over.blocks(), arguments);
    }
  }
}
