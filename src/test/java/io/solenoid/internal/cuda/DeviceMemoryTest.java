package io.solenoid.internal.cuda;

import static io.solenoid.testing.Fields.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.solenoid.grid.Boundaries;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Failures;
import io.solenoid.internal.runtime.NativeLibrary;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.pressure.PressureSystem;
import io.solenoid.simulation.Simulation;
import io.solenoid.smoke.Smoke;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Lab;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.tensorflow.Operand;
import org.tensorflow.exceptions.TFResourceExhaustedException;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TUint8;

@Tag("native")
@Tag("cuda")
@EnabledOnOs(architectures = "amd64")
class DeviceMemoryTest {
  private static final Grid GRID = Grid.of(60, 40);

  private final Device device = Cuda.solver().device;
  private final Lab<TFloat32> lab = Lab.float32(1);
  private final Operand<TFloat32> kinds = lab.input(flags(0));
  private final Operand<TUint8> flags = lab.tf.dtypes.cast(kinds, TUint8.class);
  private final Operand<TFloat32> rhs = lab.randomField(GRID, 2);
  private final Operand<TFloat32> pressure =
      PressureSolver.cuda().solve(lab.tf, PressureSystem.of(GRID, flags), rhs).pressure();
  private final List<Long> hoard = new ArrayList<>();

  /** A closed box with a short wall at this x. */
  private static FieldArray flags(int wall) {
    return Fields.sample(
        Grid.of(62, 42),
        -1,
        at ->
            at[0] < 1 || at[0] > 61 || at[1] < 1 || at[1] > 41 || ((int) at[0] == wall && at[1] < 9)
                ? 0
                : 1);
  }

  @AfterEach
  void close() {
    returnHoard();
    lab.close();
  }

  /** Takes all the device's memory but for a few pages. */
  private void hoardMemory() {
    NativeLibrary.releaseCaches();
    for (long bytes = 1L << 34; bytes >= 16 << 10; ) {
      long size = bytes;
      try {
        hoard.add(device.inContext(() -> device.allocate(size)));
      } catch (DriverException full) {
        bytes /= 2;
      }
    }
  }

  private void returnHoard() {
    device.inContext(
        () -> {
          hoard.forEach(device::free);
          return true;
        });
    hoard.clear();
  }

  private long freeBytes() {
    return device.inContext(device::freeBytes);
  }

  @Test
  void runningOutOfMemoryIsAnExceptionAfterWhichTheSolverWorks() {
    FieldArray expected = lab.run(pressure);
    hoardMemory();
    long free = freeBytes();
    assertThatThrownBy(() -> lab.run(pressure))
        .isInstanceOf(TFResourceExhaustedException.class)
        .hasMessageContainingAll("Out of CUDA device memory", "smaller batch")
        .extracting(Failures::describe)
        .asString()
        .startsWith("Out of CUDA device memory")
        .endsWith("TF_FORCE_GPU_ALLOW_GROWTH=true.");
    assertThat(freeBytes()).isEqualTo(free);
    returnHoard();
    assertClose(lab.run(pressure), expected, 0);
  }

  @Test
  void aMovingMaskReusesItsBuffersAndAllAreFreedAtTheEnd() {
    lab.run(pressure);
    NativeLibrary.releaseCaches();
    long atStart = freeBytes();
    long[] free = new long[24];
    for (int wall = 0; wall < free.length; wall++) {
      lab.set(kinds, flags(wall + 2));
      lab.run(pressure);
      free[wall] = freeBytes();
    }
    assertThat(free[23]).isGreaterThanOrEqualTo(free[7]).isLessThanOrEqualTo(atStart);
    NativeLibrary.releaseCaches();
    assertThat(freeBytes()).isEqualTo(atStart);
  }

  @Test
  void aFreeSurfacesMatrixMakesWayForTheNextAndAFixedOneStays() {
    LongUnaryOperator solve =
        air -> {
          float[] values = flags(0).toFloats();
          values[5 * 62 + 5 + (int) air] = air == 0 ? PressureSystem.FLUID : PressureSystem.AIR;
          lab.set(kinds, FieldArray.of(values, 1, 42, 62));
          long before = Cuda.usage().copiedBytes();
          lab.run(pressure);
          return Cuda.usage().copiedBytes() - before;
        };
    NativeLibrary.releaseCaches();
    long[] copied = LongStream.of(0, 1, 1, 2, 1, 0).map(solve).toArray();
    // Only a matrix that is not kept needs its mask.
    assertThat(LongStream.of(copied).mapToObj(bytes -> bytes > 4 * 4 * 2400 + 2400))
        .containsExactly(true, true, false, true, true, false);
  }

  @Test
  void aProjectionCopiesFromPinnedMemory() {
    Assumptions.assumeTrue(Cuda.isStandIn());
    try (Simulation simulation =
        Simulation.start(
            Smoke.on(GRID)
                .boundaries(Boundaries.channel(1))
                .solver(PressureSolver.cuda())
                .build())) {
      simulation.step(1);
      long pageable = device.inContext(() -> device.meter(Device.PAGEABLE));
      assertThat(Cuda.counted(() -> simulation.step(1)).copiedBytes()).isGreaterThan(8 * 2400);
      assertThat(device.inContext(() -> device.meter(Device.PAGEABLE)) - pageable).isLessThan(2400);
    }
  }
}
