package io.solenoid.liquid.internal;

import io.solenoid.internal.Lists;
import io.solenoid.testing.Implementations;
import io.solenoid.testing.Lab;
import io.solenoid.testing.RandomDomain;
import io.solenoid.testing.RandomParticles;
import io.solenoid.testing.Sampled;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;

@Tag("native")
@Sampled
class ScatterTest {
  @Property(tries = 8, seed = "1")
  void inFloat64(@ForAll long seed, @ForAll boolean affine) {
    try (var lab = Lab.float64(seed)) {
      compare(lab, RandomParticles.setting(lab), affine, 1e-9);
    }
  }

  @Property(tries = 3, seed = "2")
  void inFloat32(@ForAll long seed, @ForAll boolean affine) {
    try (var lab = Lab.float32(seed)) {
      compare(lab, RandomParticles.setting(lab), affine, 2e-3);
    }
  }

  @Property(tries = 2, seed = "3")
  void inSlabs(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      compare(lab, RandomParticles.large(lab, seed % 2 == 0 ? 2 : 3), false, 1e-9);
    }
  }

  private static void compare(Lab<?> lab, RandomDomain setting, boolean affine, double tolerance) {
    ParticleRows particles = RandomParticles.crowd(lab, setting.grid(), setting.batch(), 1, affine);
    Implementations.compare(
        lab,
        setting,
        tolerance,
        new Scatter(setting.factory(lab), setting.cells(), particles),
        result -> Lists.join(result.velocity(), List.of(result.fill())));
  }
}
