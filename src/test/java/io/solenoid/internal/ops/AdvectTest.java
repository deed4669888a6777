package io.solenoid.internal.ops;

import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.physics.Advection;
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
class AdvectTest {
  /** From rest, through traces that all stay near, to ones that cross the whole grid. */
  private static final double[] SPEEDS = {0, 0.3, 0.3, 0.8, 3, 100};

  @Property(tries = 24, seed = "1")
  void advectionInFloat64(@ForAll long seed, @ForAll boolean corrected) {
    try (var lab = Lab.float64(seed)) {
      compareAdvection(
          lab,
          corrected ? Advection.MACCORMACK : Advection.SEMI_LAGRANGIAN,
          SPEEDS[lab.random.nextInt(SPEEDS.length)],
          1e-11);
    }
  }

  @Property(tries = 12, seed = "2")
  void advectionInFloat32(@ForAll long seed, @ForAll boolean corrected) {
    try (var lab = Lab.float32(seed)) {
      compareAdvection(
          lab,
          corrected ? Advection.MACCORMACK : Advection.SEMI_LAGRANGIAN,
          lab.random.nextBoolean() ? 0.3 : 2,
          1e-4);
    }
  }

  private static <T extends TFloating> void compareAdvection(
      Lab<T> lab, Advection scheme, double speed, double tolerance) {
    RandomDomain setting = RandomDomain.in(lab);
    int batch = setting.batch();
    Velocity<T> noise = lab.randomVelocity(setting.grid(), batch, 1);
    // A common drift lets whole vectors of traces end in the same direction.
    double drift = lab.random.nextInt(-2, 3);
    Velocity<T> velocity =
        Lattice.velocity(
            Lists.of(
                noise.dims(), a -> Expr.of(lab.tf, noise.get(a)).plus(drift).times(speed / 2)));
    Operand<T> density = lab.randomField(setting.grid(), batch);
    Value dt = lab.random.nextBoolean() ? lab.randomValue(0.5, 1) : lab.randomValue(0.5, 1, batch);
    Implementations.compare(
        lab,
        setting,
        tolerance,
        domain ->
            Lists.join(
                scheme.advect(lab.tf, domain, velocity, dt).components(),
                List.of(scheme.advect(lab.tf, domain, Scalar.DENSITY, density, velocity, dt))));
  }
}
