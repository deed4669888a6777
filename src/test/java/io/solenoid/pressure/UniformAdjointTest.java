package io.solenoid.pressure;

import static io.solenoid.testing.Fields.assertClose;

import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.smoke.Smoke;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Lab;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A loss whose gradient is uniform hands each solve a right-hand side of rounding errors. */
class UniformAdjointTest {
  /** The scheme conserves a scalar to the solver's tolerance, 1e-5, in each of three steps. */
  @Test
  void theGradientOfAConservedTotalIsUniform() {
    Grid grid = Grid.of(48, 48).withSize(1, 1);
    Smoke smoke =
        Smoke.on(grid)
            .diffusivity(0.1)
            .boundaries(Boundaries.all(Boundary.periodic()))
            .buoyancy(Scalar.DENSITY, 0, 0.1)
            .build();
    try (var lab = Lab.float64(1)) {
      var first = lab.random(0, 1, 1, 48, 48);
      var state = smoke.state(lab.tf, Map.of("density", first));
      for (int step = 0; step < 3; step++) {
        state = smoke.step(lab.tf, state, 0.1);
      }
      var mean = lab.tf.math.mean(state.density(), lab.tf.array(0, 1, 2));
      var total = lab.tf.math.mul(mean, lab.tf.constant(0.3 * grid.cellCount()));
      assertClose(
          lab.run(lab.gradients(total, List.of(first)).get(0)),
          Fields.sample(grid, -1, x -> 0.3),
          1e-4);
    }
  }
}
