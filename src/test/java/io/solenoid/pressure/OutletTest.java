package io.solenoid.pressure;

import static io.solenoid.testing.Fields.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Side;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.ops.Project;
import io.solenoid.internal.pressure.Projected;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Projection;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Lab;
import io.solenoid.testing.Solvers;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.tensorflow.Operand;
import org.tensorflow.types.TFloat64;

/** The pressure is 0 on the face of an outlet. */
@Tag("native")
@Tag("cuda")
class OutletTest {
  private static final Grid FLAT = Grid.of(5, 4).withSize(2.5, 2);
  private static final Grid DEEP = Grid.of(5, 4, 3).withSize(2.5, 2, 1.5);

  /** The sweeps' slowest mode shrinks by 1.5% each time, so 2,000 leave 1e-13 of it. */
  static Stream<PressureSolver> solvers() {
    return Stream.of(
            Solvers.general(),
            Solvers.integerLayouts(),
            Solvers.cuda(MatrixLayout.WEIGHTS),
            Stream.of(
                PressureSolver.direct(),
                PressureSolver.jacobi(2000),
                PressureSolver.mehrstellen(2000)))
        .flatMap(each -> each)
        .map(solver -> solver.withTolerance(1e-12));
  }

  /** To reach a speed of 1 in a time of 1 takes a pressure equal to the distance to the outlet. */
  @ParameterizedTest
  @MethodSource("solvers")
  void aPlugStartsUnderAPressureThatFallsToZeroOnTheOutlet(PressureSolver solver) {
    for (Grid grid : List.of(FLAT, DEEP)) {
      for (Side outlet : Lattice.sidesOf(grid)) {
        int a = outlet.axis().index();
        double[] speed = new double[grid.dims()];
        speed[a] = outlet.isHigh() ? 1 : -1;
        Boundaries sides =
            Boundaries.all(Boundary.slip())
                .with(outlet, Boundary.open())
                .with(Side.of(a, !outlet.isHigh()), Boundary.inflow(Value.of(speed)));
        double length = grid.cells(a) * grid.spacing(a);
        ToDoubleFunction<double[]> distance = x -> outlet.isHigh() ? length - x[a] : x[a];
        try (var lab = Lab.float64(1)) {
          Projection<TFloat64> plug = fromRest(lab, Domain.of(grid).withBoundaries(sides), solver);
          // Mehrstellen moves a twelfth of the inlet's source on, which lowers only the first cell.
          double lowered = solver.type() == PressureSolver.Type.MEHRSTELLEN ? 0.5 / 12 : 0;
          FieldArray expected =
              Fields.sample(
                  grid,
                  -1,
                  x ->
                      distance.applyAsDouble(x)
                          - (distance.applyAsDouble(x) > length - 0.5 ? lowered : 0));
          List<FieldArray> out =
              lab.run(List.of(plug.solution().pressure(), plug.velocity().get(a)));
          assertClose(out.get(0), expected, 1e-9);
          if (lowered == 0) {
            assertClose(out.get(1), Fields.sample(grid, a, x -> speed[a]), 1e-9);
          }
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("io.solenoid.testing.Solvers#general")
  void theFluxThroughAVentIsDrivenOverHalfACell(PressureSolver solver) {
    Domain domain =
        Scene.parse(
                "{cells: [5, 4], size: [2.5, 2], boundaries: {x-: {type: inflow, velocity: [1, 0]},"
                    + " x+: {type: wall, patches: [{box: {min: [2.5, 0.5], max: [2.5, 1]}, type:"
                    + " open}]}}}")
            .domain();
    try (var lab = Lab.float64(1)) {
      Projection<TFloat64> flow = fromRest(lab, domain, solver.withTolerance(1e-12));
      // One face passes what four take in, and its cell's centre lies 0.25 before it.
      assertThat(lab.run(flow.velocity().get(0)).get(0, 1, 5)).isCloseTo(4, within(1e-9));
      assertThat(lab.run(flow.solution().pressure()).get(0, 1, 4)).isCloseTo(1, within(1e-9));
    }
  }

  private static Projection<TFloat64> fromRest(
      Lab<TFloat64> lab, Domain domain, PressureSolver solver) {
    Grid grid = domain.grid();
    Velocity<TFloat64> rest =
        Velocity.of(Lists.of(grid.dims(), a -> lab.input(Fields.sample(grid, a, x -> 0))));
    return Projection.project(lab.tf, domain, rest, Value.of(1), solver, null);
  }

  /** A zero half a cell outside would be off by half of a cell's drop. */
  @Test
  void poiseuillesPressureReachesZeroOnTheOutlet() {
    Scene scene =
        Scene.parse(
            "{cells: [16, 16], size: [2, 1], advection: central, viscosity: 0.1, dt: 0.01,"
                + " boundaries: {x-: {type: inflow, velocity: [1, 0], profile: parabolic}, x+:"
                + " open}}");
    try (Simulation simulation = scene.start()) {
      simulation.step(0.01, 300);
      FieldArray p = simulation.get("pressure");
      double drop = p.get(0, 8, 11) - p.get(0, 8, 12);
      assertThat(p.get(0, 8, 15) / drop).isCloseTo(0.5, within(0.01));
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"NATIVE", "GRAPH"})
  void gradientsOfAWeightedProjectionMatchDifferences(Implementation implementation) {
    for (Grid grid : List.of(FLAT.withSize(2, 3), DEEP.withSize(2, 3, 4))) {
      try (var lab = Lab.float64(2)) {
        List<Operand<TFloat64>> velocity = lab.randomVelocity(grid, 2, 1).components();
        List<Operand<TFloat64>> weights =
            Lists.of(grid.dims(), a -> lab.random(0.5, 2, Lab.batched(1, grid.faceShape(a))));
        List<Operand<TFloat64>> inputs = lab.inputs();
        PressureSystem system =
            Layout.box(grid, 0).system(lab, Layout.boxFlags(grid, 3, 3, 0, 3, 3, 0));
        FieldFactory factory = system.cells().factory(lab.tf, velocity.get(0));
        Projected result =
            new Project(
                    factory,
                    new Project.Weighted(
                        system.cells(),
                        system.equation(lab.tf).flags().discreteChoice(),
                        Expr.all(lab.tf, weights),
                        0),
                    PressureSolver.auto().withTolerance(1e-14).settings(),
                    Expr.all(lab.tf, velocity),
                    null,
                    null,
                    factory.uniform(factory.number(0.7)))
                .build(implementation);
        lab.assertGradientsMatchDifferences(
            Expr.operands(Lists.join(result.velocity(), List.of(result.solution().pressure()))),
            inputs);
      }
    }
  }

  /**
   * The coarse levels keep the zero on the face too, so a cycle gains as much as with air. The two
   * counts may then differ by the one iteration that crosses the tolerance.
   */
  @Test
  void multigridConvergesAsFastAsWithAir() {
    Grid grid = Grid.of(128, 48);
    for (PressureSolver solver :
        Stream.concat(
                Stream.of(PressureSolver.multigrid()),
                Solvers.cuda(MatrixLayout.AUTO).filter(s -> s.settings().preconditioned()))
            .toList()) {
      try (var lab = Lab.float64(3)) {
        var rhs = lab.randomField(grid, 1);
        PressureSolver tight = solver.withTolerance(1e-10);
        List<FieldArray> counts =
            lab.run(
                Lists.of(
                    2,
                    i ->
                        tight
                            .solve(lab.tf, Layout.box(grid, 2 + i).system(lab), rhs)
                            .iterations()));
        assertThat(counts.get(1).get(0)).isLessThanOrEqualTo(counts.get(0).get(0) + 1);
      }
    }
  }
}
