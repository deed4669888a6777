package io.solenoid.internal.ops;

import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.testing.Implementations;
import io.solenoid.testing.Lab;
import io.solenoid.testing.RandomDomain;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;

@Tag("native")
class AddGradientTest {
  @Property(tries = 12, seed = "14")
  void theKernelEqualsTheDefinition(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      RandomDomain setting = RandomDomain.in(lab);
      Lattice cells = setting.cells();
      FieldFactory factory = setting.factory(lab);
      Lattice faces = cells.faces(lab.random.nextInt(cells.dims()));
      var op =
          new AddGradient(
              factory,
              faces,
              setting.field(lab, faces),
              setting.field(lab, cells),
              setting.number(lab));
      Implementations.compare(lab, setting, 1e-12, op, List::of);
    }
  }
}
