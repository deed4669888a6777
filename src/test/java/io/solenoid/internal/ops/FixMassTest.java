package io.solenoid.internal.ops;

import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.solid.Masks;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.testing.Implementations;
import io.solenoid.testing.Lab;
import io.solenoid.testing.RandomDomain;
import io.solenoid.testing.Sampled;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;

@Tag("native")
@Sampled
class FixMassTest {
  @Property(tries = 16, seed = "15")
  void theKernelEqualsTheDefinition(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      RandomDomain setting = RandomDomain.in(lab);
      Lattice cells = setting.cells();
      FieldFactory factory = setting.factory(lab);
      Masks masks = setting.domain().geometry().masks();
      Expr after = setting.field(lab, cells);
      // An error of up to a few times what one pass can remove.
      Expr before =
          after.plus(setting.field(lab, cells).times(0.1)).plus(lab.random.nextInt(-2, 3) * 0.3);
      GhostCells ghosts = GhostCells.of(factory, masks.sides(), "density");
      var op =
          new FixMass(
              factory,
              masks,
              ghosts,
              masks.sides().passable(),
              before,
              after,
              setting.velocity(lab, 5),
              setting.number(lab));
      Implementations.compare(lab, setting, 1e-9, op, List::of);
    }
  }
}
