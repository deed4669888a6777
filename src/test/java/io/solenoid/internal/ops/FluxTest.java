package io.solenoid.internal.ops;

import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.physics.Advection;
import io.solenoid.physics.FiniteVolume;
import io.solenoid.testing.Implementations;
import io.solenoid.testing.Lab;
import io.solenoid.testing.RandomDomain;
import io.solenoid.testing.Sampled;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;
import org.tensorflow.Operand;
import org.tensorflow.types.family.TFloating;

@Tag("native")
@Sampled
class FluxTest {
  @Property(tries = 30, seed = "7")
  void finiteVolumeFluxes(@ForAll long seed) {
    try (Lab<?> lab = seed % 3 == 0 ? Lab.float32(seed) : Lab.float64(seed)) {
      compareFluxes(
          lab,
          List.of(Advection.CENTRAL, Advection.QUICK, Advection.VAN_LEER)
              .get(lab.random.nextInt(3)),
          seed % 3 == 0 ? 1e-4 : 1e-11);
    }
  }

  private static <T extends TFloating> void compareFluxes(
      Lab<T> lab, Advection scheme, double tolerance) {
    RandomDomain setting = RandomDomain.in(lab);
    Velocity<T> velocity =
        lab.randomVelocity(setting.grid(), setting.batch(), lab.random.nextInt(5) == 0 ? 0 : 1);
    Operand<T> density = lab.randomField(setting.grid(), setting.batch());
    FiniteVolume volumes =
        FiniteVolume.of(scheme, lab.randomValue(0, 1, setting.batch()), lab.randomValue(0, 1));
    Value dt = lab.randomValue(0.5, 1);
    Implementations.compare(
        lab,
        setting,
        tolerance,
        domain ->
            Lists.join(
                volumes.transport(lab.tf, domain, velocity, velocity, dt).components(),
                List.of(
                    volumes.transport(
                        lab.tf, domain, Scalar.DENSITY, density, density, velocity, dt))));
  }
}
