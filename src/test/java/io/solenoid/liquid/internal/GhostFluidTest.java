package io.solenoid.liquid.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.solid.Masks;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.testing.Implementations;
import io.solenoid.testing.Lab;
import io.solenoid.testing.RandomDomain;
import io.solenoid.testing.RandomParticles;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;

@Tag("native")
class GhostFluidTest {
  @Property(tries = 8, seed = "13")
  void theKernelEqualsTheDefinition(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      RandomDomain setting = RandomParticles.setting(lab);
      Lattice cells = setting.cells();
      FieldFactory factory = setting.factory(lab);
      Masks masks = setting.domain().geometry().masks();
      Expr fill = setting.field(lab, cells).plus(0.8);
      List<Expr> given = setting.velocity(lab, 1);
      List<Expr> velocity =
          Lists.of(cells.dims(), a -> cells.faces(a).withPeriodicSeam(given.get(a)));
      var op =
          new GhostFluid(
              factory, cells, masks.flags(lab.tf), masks.imposed(factory), fill, velocity);
      Implementations.compare(
          lab,
          setting,
          1e-11,
          op,
          result ->
              Lists.join(
                  Lists.join(result.weights(), result.held()),
                  List.of(result.excess(), result.flags().cast(factory.type()).discreteChoice())));
    }
  }
}
