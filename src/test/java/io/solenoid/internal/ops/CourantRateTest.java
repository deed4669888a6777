package io.solenoid.internal.ops;

import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.testing.Implementations;
import io.solenoid.testing.Lab;
import io.solenoid.testing.RandomDomain;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;

@Tag("native")
class CourantRateTest {
  @Property(tries = 16, seed = "10")
  void theKernelEqualsTheDefinition(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      RandomDomain setting = RandomDomain.in(lab);
      FieldFactory factory = setting.factory(lab);
      var op =
          new CourantRate(
              factory, setting.domain().geometry().sideMasks(), setting.velocity(lab, 1));
      Implementations.compare(lab, setting, 1e-12, op, rate -> List.of(rate.discreteChoice()));
    }
  }
}
