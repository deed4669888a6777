package io.solenoid.internal.cuda;

import static io.solenoid.internal.cuda.Struct.ofAddress;
import static io.solenoid.internal.cuda.Struct.ofInt;

import io.solenoid.internal.Lists;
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
  private final Object key;

  /** The mask's arrays on the device. They last only if the request is in place. */
  private final List<Long> arrays;

  DeviceMatrix(Device device, Pool pool, Request request) {
    levels = Level.plan(request);
    key = request.key();
    kept = pool.lease();
    try (Pool.Lease scratch = pool.lease()) {
      arrays = Lists.of(4, i -> place(scratch, request, i));
      Assembly assembly = new Assembly(device, request, scratch, mask(request, scratch));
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

  /** A tensor on the device may change, so a copy of it is kept to compare the next with. */
  private long place(Pool.Lease scratch, Request request, int index) {
    long from = request.maskArrays().get(index).address();
    long bytes = request.maskBytes(index);
    if (bytes == 0) {
      return 0;
    }
    return request.inPlace ? kept.copyOf(from, bytes) : scratch.copyOf(Device.host(from), bytes);
  }

  private byte[] mask(Request request, Pool.Lease scratch) {
    Struct mask =
        new Struct()
            .nested(request.shape.struct())
            .ints(arrays.get(1) == 0 ? 0 : 1)
            .doubles(IntStream.range(0, 3).mapToDouble(request::strength).toArray())
            .doubles(request.shift)
            .longs(arrays.get(0), request.flags.stride());
    arrays.subList(1, 4).forEach(mask::longs);
    request.weights.forEach(weight -> mask.longs(weight.stride()));
    // The kernels note here which systems have outlets.
    mask.longs(scratch.zeros((long) request.systems * Integer.BYTES));
    return mask.toBytes();
  }

  /** Whether it is this request's matrix. */
  boolean serves(Device device, Pool pool, Request request) {
    boolean alike = key.equals(request.key());
    if (!alike || !request.inPlace) {
      return alike;
    }
    try (Pool.Lease lease = pool.lease()) {
      long differs = lease.zeros(Integer.BYTES);
      int blocks = request.shape.blocks();
      for (int i = 0; i < arrays.size() && arrays.get(i) != 0; i++) {
        device.launch(
            request.entry("compare"),
            blocks,
            ofAddress(arrays.get(i)),
            ofAddress(request.maskArrays().get(i).address()),
            ofAddress(request.maskBytes(i)),
            ofInt(blocks),
            ofAddress(differs));
      }
      return device.downloadInts(differs, 1)[0] == 0;
    }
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
        long inARow =
            request.layout == DeviceLayout.PACKED
                ? 1
                : (request.layout == DeviceLayout.WEIGHTS ? 1L : 2L) * shape.dims() + 1;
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
