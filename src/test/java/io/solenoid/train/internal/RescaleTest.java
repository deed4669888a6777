package io.solenoid.train.internal;

import io.solenoid.grid.Grid;
import io.solenoid.internal.tf.Expr;
import io.solenoid.testing.Implementations;
import io.solenoid.testing.Lab;
import io.solenoid.testing.RandomDomain;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;
import org.tensorflow.ndarray.Shape;

@Tag("native")
class RescaleTest {
  @Property(tries = 10, seed = "19")
  void theKernelEqualsTheDefinition(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      RandomDomain setting =
          RandomDomain.in(lab, lab.random.nextBoolean() ? Grid.of(10, 6) : Grid.of(6, 2, 4));
      long[] shape =
          Shape.of(Lab.batched(setting.batch(), setting.grid().cellShape()))
              .append(1 + lab.random.nextInt(20))
              .asArray();
      Implementations.compare(
          lab,
          setting,
          1e-13,
          new Rescale(Expr.of(lab.tf, lab.random(-1, 1, shape)), lab.random.nextBoolean()),
          List::of);
    }
  }
}
