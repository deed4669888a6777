package io.solenoid.physics;

import static io.solenoid.testing.Fields.assertClose;

import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Lab;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The finite-volume schemes as operators on their own, outside a smoke's step. */
class FiniteVolumeAdvectionTest {
  @ParameterizedTest
  @EnumSource(names = {"CENTRAL", "QUICK"})
  void aStreamShiftsAWaveOfSmokeAndOfVelocity(Advection scheme) {
    Grid grid = Grid.of(64, 6);
    Domain domain = Domain.of(grid).withBoundaries(Boundaries.all(Boundary.periodic()));
    double k = 2 * Math.PI / 64;
    try (var lab = Lab.float64(1)) {
      var flow = lab.velocity(grid, at -> 1, at -> 0.1 * Math.sin(k * at[0]));
      var density = lab.field(grid, at -> Math.sin(k * at[0]));
      var smoke = scheme.advect(lab.tf, domain, Scalar.DENSITY, density, flow, Value.of(1));
      var v = scheme.advect(lab.tf, domain, flow, Value.of(1)).get(1);
      // The central difference lags by k^3 / 6, or 1.6e-4, in a step.
      assertClose(lab.run(smoke), Fields.sample(grid, -1, at -> Math.sin(k * (at[0] - 1))), 2e-4);
      assertClose(lab.run(v), Fields.sample(grid, 1, at -> 0.1 * Math.sin(k * (at[0] - 1))), 2e-5);
    }
  }
}
