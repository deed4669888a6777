package io.solenoid.liquid.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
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
class ExtrapolateTest {
  @Property(tries = 8, seed = "12")
  void theKernelEqualsTheDefinition(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      RandomDomain setting = RandomParticles.setting(lab);
      Lattice cells = setting.cells();
      FieldFactory factory = setting.factory(lab);
      List<Expr> known =
          Lists.of(
              cells.dims(),
              a -> cells.faces(a).withPeriodicSeam(setting.choice(lab, cells.faces(a), 0.1)));
      List<Expr> given = setting.velocity(lab, 1);
      List<Expr> values =
          Lists.of(cells.dims(), a -> cells.faces(a).withPeriodicSeam(given.get(a)));
      Implementations.compare(
          lab,
          setting,
          1e-11,
          new Extrapolate(factory, cells, values, known, lab.random.nextInt(1, 4)),
          result ->
              Lists.join(
                  result.values(),
                  result.faces().stream()
                      .map(faces -> faces.cast(factory.type()).discreteChoice())
                      .toList()));
    }
  }
}
