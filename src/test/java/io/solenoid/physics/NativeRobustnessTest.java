package io.solenoid.physics;

import static io.solenoid.testing.Fields.assertAllClose;
import static io.solenoid.testing.Fields.peak;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Axis;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.pressure.Plan;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Node;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.testing.Kernels;
import io.solenoid.testing.Lab;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.tensorflow.Operand;
import org.tensorflow.exceptions.TFInvalidArgumentException;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.TFloat32;

@Tag("native")
class NativeRobustnessTest {
  private static final Grid GRID = Grid.of(19, 11);
  private static final Boundaries MIXED = Boundaries.closed().with(Axis.Y, Boundary.periodic());
  private static final Domain DOMAIN =
      Domain.of(GRID).withBoundaries(MIXED).withBackend(Backend.NATIVE);

  private final Lab<TFloat32> lab = Lab.float32(1);

  @AfterEach
  void close() {
    lab.close();
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.NaN, Double.POSITIVE_INFINITY, 1e37, 1e10})
  void aWildVelocityGivesAClampedTrace(double wild) {
    Velocity<TFloat32> flow =
        lab.velocity(GRID, p -> lab.random.nextInt(-1, 2) * wild, p -> p[0] > 9 ? -wild : 0.3);
    Operand<TFloat32> density = lab.randomField(GRID, 1);
    for (Advection scheme : List.of(Advection.SEMI_LAGRANGIAN, Advection.MACCORMACK)) {
      var moved = scheme.advect(lab.tf, DOMAIN, Scalar.DENSITY, density, flow, Value.of(1));
      var defined =
          scheme.advect(
              lab.tf,
              DOMAIN.withBackend(Backend.GRAPH),
              Scalar.DENSITY,
              density,
              flow,
              Value.of(1));
      List<Operand<?>> gradients = lab.gradients(moved, lab.inputs());
      Kernels.onEachInstructionSet(
          set -> {
            assertAllClose(lab.run(List.of(moved)), lab.run(List.of(defined)), 1e-5, set);
            assertThat(lab.run(gradients)).allMatch(gradient -> Double.isFinite(peak(gradient)));
          });
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {Double.NaN, Double.NEGATIVE_INFINITY})
  void projectingAVelocityThatIsNotFiniteThrows(double wild) {
    var flow = lab.velocity(GRID, p -> p[0] == 3 && p[1] == 4.5 ? wild : 1, p -> 0);
    var carried = Advection.MACCORMACK.advect(lab.tf, DOMAIN, flow, Value.of(1));
    assertThatThrownBy(
            () -> lab.run(Projection.project(lab.tf, DOMAIN, carried.plus(flow)).velocity().get(0)))
        .isInstanceOf(TFInvalidArgumentException.class)
        .hasMessageContaining("NaN or infinite");
  }

  @Test
  void aShapeKnownToBeWrongIsRefusedWhileBuilding() {
    Velocity<TFloat32> swapped = lab.randomVelocity(Grid.of(11, 19), 1, 1);
    assertThatThrownBy(() -> Projection.project(lab.tf, DOMAIN, swapped))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("velocity's u", "[1, 19, 12]", "[batch, 11, 20]");
  }

  static Stream<long[]> wrongShapes() {
    return Stream.of(
        new long[] {1, 19, 11},
        new long[] {3, 11, 19},
        new long[] {11, 19},
        new long[] {},
        new long[] {0, 11, 19});
  }

  @ParameterizedTest
  @MethodSource("wrongShapes")
  void aShapeFoundToBeWrongWhileRunningThrows(long[] shape) {
    Operand<TFloat32> hidden =
        lab.tf.placeholderWithDefault(lab.random(0, 1, shape), Shape.unknown());
    Velocity<TFloat32> flow = lab.randomVelocity(GRID, 2, 1);
    var moved =
        Advection.MACCORMACK.advect(lab.tf, DOMAIN, Scalar.DENSITY, hidden, flow, Value.of(1));
    var projected =
        Projection.project(lab.tf, DOMAIN, flow, Value.of(1), PressureSolver.auto(), hidden);
    for (Operand<?> result : List.of(moved, projected.velocity().get(0))) {
      assertThatThrownBy(() -> lab.run(result))
          .hasMessageContaining("this grid and batch need [2, 11, 19]");
    }
  }

  @ParameterizedTest
  @CsvSource({"-4, 11, 0", "19, 0, 0", "2000000, 2000000, 0", "19, 11, 1"})
  void anOpBuiltByHandWithImpossibleSettingsThrows(long nx, long ny, int weights) {
    Expr rhs = Expr.of(lab.tf, lab.randomField(GRID, 1));
    Expr flags = Expr.of(lab.tf, lab.random(0, 255, 1, 13, 21)).cast(DataType.DT_UINT8);
    Plan plan = Plan.of(PressureSolver.multigrid().settings(), GRID, false, false);
    Expr pressure =
        Node.of(lab.tf, "SolenoidSolve")
            .inputs(rhs)
            .inputList(List.of(rhs))
            .inputs(flags, DOMAIN.cells().spacing(lab.tf))
            .inputList(Lists.of(weights, a -> Expr.of(lab.tf, lab.random(0, 1, 1, 11, 20))))
            .inputList(List.of())
            .with(op -> op.setAttr("cells", new long[] {nx, ny}).setAttr("periodic", new long[2]))
            .with(op -> plan.describe(op.setAttr("shift", 0f).setAttr("transposed", 0), ""))
            .output();
    assertThatThrownBy(() -> lab.run(pressure.output()))
        .isInstanceOf(TFInvalidArgumentException.class);
  }

  @ParameterizedTest
  @CsvSource({"2, 1, 0.7", "2, 1, 30", "3, 1, 0.7", "3, 1, 9", "2, 6, 0.7"})
  void valuesAndGradientsHaveTheSameBitsOnAnyNumberOfThreads(int dims, int batch, double speed) {
    Grid grid = dims == 2 ? Grid.of(150, 203) : Grid.of(37, 26, 29);
    Domain domain =
        Domain.of(grid)
            .withBoundaries(MIXED.with(Axis.Z, Boundary.periodic()))
            .withObstacle(Sphere.at(Arrays.copyOf(new double[] {20, 12, 9}, dims)).radius(6));
    Velocity<TFloat32> flow = lab.randomVelocity(grid, batch, speed);
    Value dt = lab.randomValue(0.9, 1);
    var density =
        Advection.MACCORMACK.advect(
            lab.tf, domain, Scalar.DENSITY, lab.randomField(grid, batch), flow, dt);
    var next =
        Projection.project(
            lab.tf, domain, Advection.SEMI_LAGRANGIAN.advect(lab.tf, domain, flow, dt));
    List<Operand<TFloat32>> outputs = Lists.join(next.velocity().components(), List.of(density));
    List<Operand<?>> all =
        Lists.join(List.copyOf(outputs), lab.gradients(lab.probe(outputs, 1), lab.inputs()));
    List<FieldArray> expected = Kernels.onThreads(1, () -> lab.run(all));
    for (int threads : new int[] {2, 3, 7}) {
      assertAllClose(
          Kernels.onThreads(threads, () -> lab.run(all)), expected, 0, threads + " threads");
    }
  }
}
