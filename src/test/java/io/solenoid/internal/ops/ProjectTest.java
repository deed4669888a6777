package io.solenoid.internal.ops;

import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.physics.Projection;
import io.solenoid.pressure.MatrixLayout;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.testing.Implementations;
import io.solenoid.testing.Lab;
import io.solenoid.testing.RandomDomain;
import io.solenoid.testing.Sampled;
import io.solenoid.testing.Solvers;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;
import org.tensorflow.Operand;
import org.tensorflow.types.family.TFloating;

@Tag("native")
@Sampled
class ProjectTest {
  @Property(tries = 40, seed = "3")
  void projectionInFloat64(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      compareProjection(lab, PressureSolver.auto().withTolerance(1e-13), 1e-9);
    }
  }

  @Property(tries = 15, seed = "4")
  void projectionInFloat32(@ForAll long seed) {
    try (var lab = Lab.float32(seed)) {
      compareProjection(lab, PressureSolver.auto().withTolerance(1e-7), 1e-3);
    }
  }

  @Property(tries = 24, seed = "6")
  @Tag("cuda")
  void projectionWithTheOtherSolvers(@ForAll long seed) {
    List<PressureSolver> solvers =
        Stream.concat(
                Stream.of(
                    PressureSolver.iccg(), PressureSolver.jacobi(3), PressureSolver.mehrstellen(3)),
                Solvers.cuda(MatrixLayout.AUTO))
            .toList();
    try (var lab = Lab.float64(seed)) {
      compareProjection(
          lab, solvers.get(Math.floorMod(seed, solvers.size())).withTolerance(1e-13), 1e-9);
    }
  }

  private static <T extends TFloating> void compareProjection(
      Lab<T> lab, PressureSolver solver, double tolerance) {
    RandomDomain setting = RandomDomain.in(lab);
    Velocity<T> velocity = lab.randomVelocity(setting.grid(), setting.batch(), 1);
    Operand<T> guess =
        lab.random.nextBoolean() ? lab.randomField(setting.grid(), setting.batch()) : null;
    Value dt = lab.randomValue(0.5, 2, lab.random.nextBoolean() ? 1 : setting.batch());
    boolean withPressure = lab.random.nextBoolean();
    Implementations.compare(
        lab,
        setting,
        tolerance,
        domain -> {
          Projection<T> result = Projection.project(lab.tf, domain, velocity, dt, solver, guess);
          return Lists.join(
              result.velocity().components(),
              withPressure ? List.of(result.solution().pressure()) : List.of());
        });
  }
}
