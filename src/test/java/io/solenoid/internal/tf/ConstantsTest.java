package io.solenoid.internal.tf;

import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.grid.Grid;
import io.solenoid.physics.Backend;
import io.solenoid.smoke.Smoke;
import io.solenoid.testing.Lab;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.tensorflow.types.TFloat32;

class ConstantsTest {
  private final Smoke smoke = Smoke.on(Grid.of(6, 4)).backend(Backend.NATIVE).build();

  private static long constants(Lab<?> lab) {
    List<String> types = new ArrayList<>();
    lab.graph.operations().forEachRemaining(op -> types.add(op.type()));
    return types.stream().filter("Const"::equals).count();
  }

  @Test
  void aSecondStepAddsNoConstants() {
    try (var lab = Lab.float32(1)) {
      var state = smoke.step(lab.tf, smoke.start(lab.tf, 2), 0.5);
      long first = constants(lab);
      smoke.step(lab.tf, state, 0.5);
      assertThat(constants(lab)).isEqualTo(first);
    }
  }

  @Test
  void oneCallersControlDependenciesDoNotBindTheNext() {
    try (var lab = Lab.float32(1)) {
      var neverFed = lab.tf.identity(lab.tf.placeholder(TFloat32.class));
      var start = smoke.start(lab.tf, 1);
      smoke.step(lab.tf.withControlDependencies(neverFed), start, 0.5);
      assertThat(lab.run(smoke.step(lab.tf, start, 0.5).time()).get(0)).isEqualTo(0.5);
    }
  }

  @Test
  void fieldsAtRestAreSeparateOperands() {
    try (var lab = Lab.float32(1)) {
      var start = smoke.start(lab.tf, 1);
      assertThat(start.density().asOutput()).isNotEqualTo(start.pressure().asOutput());
    }
  }
}
