package io.solenoid.smoke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.physics.Advection;
import io.solenoid.simulation.Simulation;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Lab;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.tensorflow.types.TFloat64;

class ControlTest {
  private static Smoke spinning(Value spin) {
    return Smoke.on(Grid.of(24, 14))
        .boundaries(Boundaries.channel(1))
        .advection(Advection.CENTRAL)
        .viscosity(0.1)
        .obstacle(Obstacle.of(Sphere.at(8, 7).radius(2.7)).withSpin(spin))
        .build();
  }

  private static double torque(Simulation simulation, int entry) {
    return simulation.loads().get(0).get("torque").get(entry, 0);
  }

  @Test
  void aSimulationActsObservesAndResets() {
    try (Simulation controlled = Simulation.start(spinning(Value.control("spin", 0)));
        Simulation fixed = Simulation.start(spinning(Value.of(0.2)))) {
      Map<String, FieldArray> start = controlled.frame(0);
      controlled.step(0.3, Map.of("spin", Value.of(-0.3)));
      assertThat(torque(controlled, 0)).isPositive();
      controlled.restore(start, 0);
      for (int step = 0; step < 5; step++) {
        controlled.step(0.3, Map.of("spin", Value.of(0.2)));
        fixed.step(0.3);
      }
      Fields.assertClose(controlled.get("v"), fixed.get("v"), 1e-5);
      assertThat(torque(controlled, 0))
          .isNegative()
          .isCloseTo(torque(fixed, 0), withinPercentage(0.1));
      assertThatThrownBy(() -> controlled.step(0.3, Map.of("spn", Value.of(1))))
          .hasMessageContainingAll("'spn'", "[spin]");
    }
  }

  @Test
  void eachBatchEntryTakesItsOwnControl() {
    try (Simulation pair =
        Simulation.start(spinning(Value.control("spin", 0)), 2, TFloat64.class)) {
      pair.step(0.3, Map.of("spin", Value.of(0.2, -0.2)));
      assertThat(torque(pair, 0)).isNegative().isCloseTo(-torque(pair, 1), withinPercentage(0.1));
    }
  }

  @Test
  void loadsComeFromTheMotionThatMadeTheState() {
    try (var lab = Lab.float64(1)) {
      Smoke fixed = spinning(Value.of(0.2));
      Smoke controlled = spinning(Value.control("spin", 0));
      SmokeState<TFloat64> start = fixed.start(lab.tf, 1, TFloat64.class);
      SmokeState<TFloat64> next = fixed.step(lab.tf, start, 0.3);
      SmokeState<TFloat64> steered =
          controlled.step(lab.tf, start, Value.of(0.3), Map.of("spin", Value.of(0.2)));
      FieldArray expected = lab.run(fixed.loads(lab.tf, next).get(0).torque());
      Fields.assertClose(
          lab.run(spinning(Value.ZERO).loads(lab.tf, next).get(0).torque()), expected, 1e-9);
      Fields.assertClose(
          lab.run(controlled.loads(lab.tf, steered).get(0).torque()), expected, 1e-6);
      assertThatThrownBy(() -> controlled.loads(lab.tf, start))
          .hasMessageContaining("straight from a step");
    }
  }
}
