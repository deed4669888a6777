package io.solenoid.pressure;

import static io.solenoid.testing.Fields.assertClose;
import static io.solenoid.testing.Fields.distance;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.grid.Axis;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.cuda.Cuda;
import io.solenoid.internal.pressure.Plan;
import io.solenoid.internal.runtime.NativeLibrary;
import io.solenoid.internal.runtime.SharedConstants.DeviceLayout;
import io.solenoid.testing.Lab;
import io.solenoid.testing.Solvers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.tensorflow.Operand;
import org.tensorflow.types.TUint8;

/** What the dense solves are too small to show, and what the solver asks of the device. */
@Tag("native")
@Tag("cuda")
@EnabledOnOs(architectures = "amd64")
class CudaSolverTest {
  private static final PressureSolver PLAIN =
      PressureSolver.cuda().withPreconditioner(Preconditioner.NONE);

  static Stream<PressureSolver> variants() {
    return Stream.concat(Solvers.integerLayouts(), Solvers.cuda(MatrixLayout.WEIGHTS));
  }

  /** Three entries with their own masks: a ball, two rooms, and pores with air above. */
  private static FieldArray mixedFlags(Lab<?> lab, Grid grid) {
    List<Layout> layouts =
        List.of(
            new Layout("ball", grid, 0, c -> Math.hypot(c[0] - 9, c[1] - 8) < 5 ? 0 : 1),
            new Layout("rooms", grid, 0, c -> c[1] == 6 ? 0 : 1),
            new Layout("pores", grid, 0, c -> c[1] > 14 ? 2 : lab.random.nextInt(4) == 0 ? 0 : 1));
    long[] shape = layouts.get(0).flags().shape();
    shape[0] = 3;
    return FieldArray.of(
        layouts.stream().flatMapToDouble(l -> DoubleStream.of(l.flags().toDoubles())).toArray(),
        shape);
  }

  @ParameterizedTest
  @MethodSource("variants")
  void aBatchOverManyBlocksMatchesTheCpuAndRepeatsBitForBit(PressureSolver solver) {
    Grid grid = Grid.of(23, 17, 9);
    try (var lab = Lab.float64(1)) {
      PressureSystem system =
          Layout.box(grid, 0).system(lab, mixedFlags(lab, grid)).withPeriodic(Axis.X);
      var rhs = lab.randomField(grid, 3);
      var device = solver.withTolerance(1e-9).solve(lab.tf, system, rhs).pressure();
      FieldArray first = lab.run(device);
      assertClose(
          first,
          lab.run(
              PressureSolver.multigrid()
                  .withTolerance(1e-12)
                  .solve(lab.tf, system, rhs)
                  .pressure()),
          1e-7);
      NativeLibrary.releaseCaches();
      assertThat(distance(lab.run(device), first)).isZero();
    }
  }

  static Stream<Layout> openScenes() {
    return Stream.of(
        Layout.box(Grid.of(129, 67), 0),
        Layout.box(Grid.of(1000, 6), 0),
        Layout.box(Grid.of(35, 21, 27), 2),
        new Layout("flat cells", Grid.of(100, 50).withSize(200, 5), 0, c -> 1),
        new Layout("pool", Grid.of(150, 100), 0, c -> c[1] > 50 + c[0] / 7 ? 2 : 1));
  }

  @ParameterizedTest
  @MethodSource("openScenes")
  void thePreconditionerTakesAsManyIterationsAsOnTheCpu(Layout layout) {
    try (var lab = Lab.float32(1)) {
      PressureSystem system = layout.system(lab);
      var rhs = lab.randomField(layout.grid(), 1);
      double cpu =
          lab.run(PressureSolver.multigrid().solve(lab.tf, system, rhs).iterations()).get(0);
      assertThat(lab.run(PressureSolver.cuda().solve(lab.tf, system, rhs).iterations()).get(0))
          .isBetween(cpu - 1, cpu + 1);
    }
  }

  @ParameterizedTest
  @CsvSource({"AUTO, 28", "MERGED, 28", "IMPLICIT, 7", "FIXED, 56", "WEIGHTS, 16"})
  void aMatrixIn3dTakesSoManyBytesACell(MatrixLayout layout, int bytes) {
    Grid grid = Grid.of(7, 5, 4);
    try (var lab = Lab.float32(1)) {
      lab.run(
          PLAIN
              .withLayout(layout)
              .solve(lab.tf, Layout.box(grid, 0).system(lab), lab.randomField(grid, 1))
              .pressure());
      assertThat(Cuda.usage().matrixBytes()).isEqualTo(bytes * grid.cellCount());
    }
  }

  private static Cuda.Usage usageOf(Lab<?> lab, Operand<?> operand) {
    Cuda.Usage before = Cuda.usage();
    lab.run(operand);
    return Cuda.usage().since(before);
  }

  @Test
  void anIterationTakesAtMostFourLaunchesForTheWholeBatchAndCopiesNoVector() {
    Grid grid = Grid.of(48, 30);
    try (var lab = Lab.float64(1)) {
      PressureSystem system = Layout.box(grid, 0).system(lab);
      var rhs = lab.randomField(grid, 4);
      var iterations = PLAIN.withTolerance(1e-10).solve(lab.tf, system, rhs).iterations();
      double most = Arrays.stream(lab.run(iterations).toDoubles()).max().orElseThrow();
      Cuda.Usage usage = usageOf(lab, iterations);
      assertThat(most).isGreaterThan(100);
      assertThat(usage.launches() / most).isBetween(3.0, 4.0);
      long vector = 4 * grid.cellCount() * Double.BYTES;
      assertThat(usage.copiedBytes()).isBetween(2 * vector, 2 * vector + 200);
    }
  }

  @Test
  void theMatrixIsKeptUntilTheMaskChanges() {
    Grid grid = Grid.of(20, 12);
    try (var lab = Lab.float64(1)) {
      var flags = lab.input(Layout.box(grid, 2).flags());
      PressureSystem system = PressureSystem.of(grid, lab.tf.dtypes.cast(flags, TUint8.class));
      var rhs = lab.randomField(grid, 1);
      var device = PressureSolver.cuda().withTolerance(1e-12).solve(lab.tf, system, rhs).pressure();
      NativeLibrary.releaseCaches();
      long first = usageOf(lab, device).launches();
      assertThat(usageOf(lab, device).launches()).isLessThan(first);
      lab.set(
          flags, new Layout("one cell", grid, 2, c -> c[0] == 19 && c[1] == 11 ? 0 : 1).flags());
      assertClose(
          lab.run(device),
          lab.run(
              PressureSolver.multigrid()
                  .withTolerance(1e-12)
                  .solve(lab.tf, system, rhs)
                  .pressure()),
          1e-9);
    }
  }

  @Test
  void sessionsOnSeveralThreadsShareTheDevice() {
    List<Double> errors =
        IntStream.range(0, 8)
            .parallel()
            .mapToObj(
                seed -> {
                  Grid grid = Grid.of(20 + seed, 12);
                  try (var lab = Lab.float64(seed)) {
                    PressureSystem system = Layout.box(grid, 0).system(lab);
                    var rhs = lab.randomField(grid, 2);
                    List<FieldArray> both =
                        lab.run(
                            Lists.of(
                                2,
                                i ->
                                    (i == 0 ? PLAIN : PressureSolver.direct())
                                        .withTolerance(1e-12)
                                        .solve(lab.tf, system, rhs)
                                        .pressure()));
                    return distance(both.get(0), both.get(1));
                  }
                })
            .toList();
    assertThat(errors).allMatch(error -> error < 1e-9);
  }

  /** From column 2^23 on a merged word is negative, and at 2^24 - 1 its column is all ones. */
  @Tag("long")
  @Test
  void mergedWordsHoldTheColumns2To23And2To24Minus1() {
    Grid grid = Grid.of(4096, 4096);
    float[] flags = new float[4098 * 4098];
    float[] rhs = new float[1 << 24];
    int[][] pairs = {{(1 << 23) - 4096, 1 << 23}, {(1 << 24) - 2, (1 << 24) - 1}};
    for (int[] pair : pairs) {
      for (int cell : pair) {
        flags[(cell / 4096 + 1) * 4098 + cell % 4096 + 1] = PressureSystem.FLUID;
      }
      // Air beside the first cell gives it the row (-2, 1); the second has (1, -1).
      flags[pair[0] / 4096 * 4098 + pair[0] % 4096 + 1] = PressureSystem.AIR;
      rhs[pair[1]] = 1;
    }
    try (var lab = Lab.float32(1)) {
      PressureSystem system = Layout.box(grid, 0).system(lab, FieldArray.of(flags, 1, 4098, 4098));
      float[] pressure =
          lab.run(
                  PLAIN
                      .solve(lab.tf, system, lab.input(FieldArray.of(rhs, 1, 4096, 4096)))
                      .pressure())
              .toFloats();
      assertThat(Cuda.usage().matrixBytes()).isEqualTo(20L << 24);
      for (int[] pair : pairs) {
        assertThat(new float[] {pressure[pair[0]], pressure[pair[1]]}).containsExactly(-1, -2);
      }
    } finally {
      NativeLibrary.releaseCaches();
    }
  }

  @Test
  void aLayoutThatCannotHoldTheSystemIsReplacedByDefaultAndRefusedByName() {
    Grid large = Grid.of(257, 256, 256);
    Grid flat = Grid.of(8, 6).withSize(8, 3);
    assertThat(Plan.layout(DeviceLayout.NONE, large, false)).isEqualTo(DeviceLayout.IMPLICIT);
    assertThat(Plan.layout(DeviceLayout.NONE, flat, false)).isEqualTo(DeviceLayout.WEIGHTS);
    assertThat(Plan.layout(DeviceLayout.NONE, Grid.of(220, 41).withSize(2.2, 0.41), false))
        .isEqualTo(DeviceLayout.MERGED);
    assertThatThrownBy(
            () -> Plan.of(PLAIN.withLayout(MatrixLayout.MERGED).settings(), large, false, false))
        .hasMessageContainingAll("2^24", "implicit");
    assertThatThrownBy(
            () -> Plan.of(PLAIN.withLayout(MatrixLayout.CSR).settings(), flat, false, false))
        .hasMessageContainingAll("not square", "weights");
  }

  @Test
  void autoNeverTakesTheGpu() {
    assertThat(
            Plan.of(PressureSolver.auto().settings(), Grid.of(512, 512, 512), false, false)
                .layout())
        .isEqualTo(DeviceLayout.NONE);
  }

  /** The difference between two tolerances leaves out what a solve does once. */
  @Test
  @Tag("long")
  void aPreconditionedIterationMovesAtMost150BytesACellIn16Launches() {
    Assumptions.assumeTrue(Cuda.isStandIn());
    Grid grid = Grid.of(64, 64, 64);
    try (var lab = Lab.float32(1)) {
      PressureSystem system = Layout.box(grid, 0).system(lab);
      var rhs = lab.randomField(grid, 1);
      List<Double> counts = new ArrayList<>();
      lab.run(PressureSolver.cuda().withTolerance(0.5).solve(lab.tf, system, rhs).iterations());
      List<Cuda.Usage> usages =
          Stream.of(3e-2, 2e-5)
              .map(
                  tolerance ->
                      Cuda.counted(
                          () ->
                              counts.add(
                                  lab.run(
                                          PressureSolver.cuda()
                                              .withTolerance(tolerance)
                                              .solve(lab.tf, system, rhs)
                                              .iterations())
                                      .get(0))))
              .toList();
      double iterations = counts.get(1) - counts.get(0);
      Cuda.Usage more = usages.get(1).since(usages.get(0));
      assertThat(iterations).isGreaterThanOrEqualTo(2);
      assertThat((double) more.traffic() / iterations / (double) grid.cellCount())
          .isBetween(100.0, 150.0);
      // Iterations are launched in pairs, and one after the last does nothing.
      double launched = 2 * (Math.ceil(counts.get(1) / 2) - Math.ceil(counts.get(0) / 2));
      assertThat((double) more.launches() / launched).isLessThanOrEqualTo(16);
    }
  }

  /** It reads and writes p, z, x and r 11 times in all, and reads five words of the matrix. */
  @Test
  void theStandInCountsTheBytesOfAPlainIteration() {
    Assumptions.assumeTrue(Cuda.isStandIn());
    Grid grid = Grid.of(64, 40);
    try (var lab = Lab.float32(1)) {
      var iterations =
          PLAIN
              .solve(lab.tf, Layout.box(grid, 2).system(lab), lab.randomField(grid, 1))
              .iterations();
      double count = lab.run(iterations).get(0);
      assertThat((double) Cuda.counted(() -> lab.run(iterations)).traffic() / count / 2560)
          .isCloseTo(4 * (11 + 5), withinPercentage(4));
    }
  }
}
