package io.solenoid.internal.cuda;

import static io.solenoid.testing.Fields.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.solenoid.grid.Boundaries;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.pressure.Plan;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.runtime.NativeLibrary;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.pressure.PressureSystem;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Lab;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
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
        .hasMessageContainingAll("Out of CUDA device memory", "smaller batch");
    assertThat(freeBytes()).isEqualTo(free);
    returnHoard();
    assertClose(lab.run(pressure), expected, 0);
  }

  @Test
  void whereAutoChoseTheDeviceAndItFailsTheCpuTakesOver() {
    Plan onAGpu =
        new Plan(
            SharedConstants.Method.AUTO,
            Implementation.NATIVE,
            1e-5,
            100,
            SharedConstants.DeviceLayout.MERGED,
            true);
    Lattice cells = Lattice.centres(Grid.of(60, 40), Boundaries.closed());
    Expr auto =
        Kernel.withoutGradient("Solve")
            .on(FieldFactory.like(lab.tf, rhs, 2), cells)
            .input("rhs", Expr.of(lab.tf, rhs))
            .input("guess", Expr.of(lab.tf, rhs))
            .input("flags", Expr.of(lab.tf, flags))
            .input("spacing", cells.spacing(lab.tf))
            .input("weights", List.of())
            .attribute("transposed", 0)
            .with(op -> onAGpu.describe(op.setAttr("shift", 0f), ""))
            .outputs()
            .get("pressure");
    long launches = Cuda.usage().launches();
    FieldArray expected = lab.run(auto.output());
    assertThat(Cuda.usage().launches()).isGreaterThan(launches);
    hoardMemory();
    assertClose(lab.run(auto.output()), expected, 1e-4);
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
}
