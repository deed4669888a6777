package io.solenoid.liquid.internal;

import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.testing.Implementations;
import io.solenoid.testing.Lab;
import io.solenoid.testing.RandomDomain;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;

@Tag("native")
class AddToRowsTest {
  @Property(tries = 6, seed = "11")
  void theKernelEqualsTheDefinition(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      RandomDomain setting = RandomDomain.in(lab);
      Lattice cells = setting.cells();
      FieldFactory factory = setting.factory(lab);
      Expr rows =
          Expr.of(
              lab.tf,
              lab.random(-1, 1, setting.batch(), cells.dims(), lab.random.nextInt(1, 40_000)));
      Expr by =
          Expr.of(
              lab.tf,
              lab.random(-1, 1, lab.random.nextBoolean() ? setting.batch() : 1, cells.dims(), 1));
      Implementations.compare(
          lab, setting, 1e-11, new AddToRows(factory, cells, rows, by), List::of);
    }
  }
}
