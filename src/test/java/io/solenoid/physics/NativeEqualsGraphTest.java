package io.solenoid.physics;

import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Expr;
import io.solenoid.internal.Lists;
import io.solenoid.pressure.MatrixLayout;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.testing.Lab;
import io.solenoid.testing.RandomDomain;
import io.solenoid.testing.Solvers;
import io.solenoid.testing.TwoBodies;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;
import org.tensorflow.Operand;
import org.tensorflow.types.family.TFloating;

/** Each native op against its graph body, in values and in the gradients to every input. */
@Tag("native")
class NativeEqualsGraphTest {
  /** From rest, through traces that all stay near, to ones that cross the whole grid. */
  private static final double[] SPEEDS = {0, 0.3, 0.3, 0.8, 3, 100};

  @Property(tries = 60, seed = "1")
  void advectionInFloat64(@ForAll long seed, @ForAll boolean corrected) {
    try (var lab = Lab.float64(seed)) {
      compareAdvection(
          lab,
          corrected ? Advection.MACCORMACK : Advection.SEMI_LAGRANGIAN,
          SPEEDS[lab.random.nextInt(SPEEDS.length)],
          1e-11);
    }
  }

  @Property(tries = 20, seed = "2")
  void advectionInFloat32(@ForAll long seed, @ForAll boolean corrected) {
    try (var lab = Lab.float32(seed)) {
      compareAdvection(
          lab,
          corrected ? Advection.MACCORMACK : Advection.SEMI_LAGRANGIAN,
          lab.random.nextBoolean() ? 0.3 : 2,
          1e-4);
    }
  }

  @Property(tries = 40, seed = "3")
  void projectionInFloat64(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      compareProjection(lab, PressureSolver.auto().withTolerance(1e-13), 1e-9);
    }
  }

  @Property(tries = 15, seed = "4")
  void projectionInFloat32(@ForAll long seed) {
    try (var lab = Lab.float32(seed)) {
      compareProjection(lab, PressureSolver.auto().withTolerance(1e-7), 1e-3);
    }
  }

  @Property(tries = 24, seed = "6")
  @Tag("cuda")
  void projectionWithTheOtherSolvers(@ForAll long seed) {
    List<PressureSolver> solvers =
        Stream.concat(
                Stream.of(
                    PressureSolver.iccg(), PressureSolver.jacobi(3), PressureSolver.mehrstellen(3)),
                Solvers.cuda(MatrixLayout.AUTO))
            .toList();
    try (var lab = Lab.float64(seed)) {
      compareProjection(
          lab, solvers.get(Math.floorMod(seed, solvers.size())).withTolerance(1e-13), 1e-9);
    }
  }

  @Property(tries = 24, seed = "7")
  void finiteVolumeFluxes(@ForAll long seed, @ForAll boolean quick) {
    try (Lab<?> lab = seed % 3 == 0 ? Lab.float32(seed) : Lab.float64(seed)) {
      compareFluxes(lab, quick ? Advection.QUICK : Advection.CENTRAL, seed % 3 == 0 ? 1e-4 : 1e-11);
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
    TwoBodies.compare(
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

  @Property(tries = 16, seed = "8")
  void buoyancySourcesAndCrossings(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      RandomDomain setting = RandomDomain.in(lab);
      var velocity = lab.randomVelocity(setting.grid(), setting.batch(), 1);
      var density = lab.randomField(setting.grid(), setting.batch());
      Source source =
          Source.in(Sphere.at(new double[setting.grid().dims()]).radius(6))
              .set(Scalar.DENSITY, lab.randomValue(0, 1, setting.batch()))
              .setVelocity(lab.randomValue(-1, 1, setting.grid().dims()));
      Value lift = lab.randomValue(-1, 1, setting.batch(), setting.grid().dims());
      TwoBodies.compare(
          lab,
          setting,
          1e-12,
          domain ->
              Lists.join(
                  Forces.buoyancy(
                          lab.tf,
                          domain,
                          source.apply(lab.tf, domain, velocity, Value.of(1)),
                          source.apply(lab.tf, domain, Scalar.DENSITY, density, Value.of(1)),
                          lift,
                          Value.of(0.7))
                      .components(),
                  List.of(lab.tf.stopGradient(Calculus.crossings(lab.tf, domain, velocity)))));
    }
  }

  @Property(tries = 8, seed = "5")
  void diffusion(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      RandomDomain setting = RandomDomain.in(lab);
      var velocity = lab.randomVelocity(setting.grid(), setting.batch(), 1);
      var density = lab.randomField(setting.grid(), setting.batch());
      Diffusion diffusion =
          Diffusion.of(lab.randomValue(0, Math.pow(10, lab.random.nextInt(-2, 3)), setting.batch()))
              .withSolver(PressureSolver.auto().withTolerance(1e-13));
      Value dt = lab.randomValue(0.5, 1);
      TwoBodies.compare(
          lab,
          setting,
          1e-9,
          domain ->
              Lists.join(
                  diffusion.diffuse(lab.tf, domain, velocity, dt).components(),
                  List.of(diffusion.diffuse(lab.tf, domain, Scalar.DENSITY, density, dt))));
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
        Velocity.from(
            Lists.of(
                noise.dims(), a -> Expr.of(lab.tf, noise.get(a)).plus(drift).times(speed / 2)));
    Operand<T> density = lab.randomField(setting.grid(), batch);
    Value dt = lab.random.nextBoolean() ? lab.randomValue(0.5, 1) : lab.randomValue(0.5, 1, batch);
    TwoBodies.compare(
        lab,
        setting,
        tolerance,
        domain ->
            Lists.join(
                scheme.advect(lab.tf, domain, velocity, dt).components(),
                List.of(scheme.advect(lab.tf, domain, Scalar.DENSITY, density, velocity, dt))));
  }

  private static <T extends TFloating> void compareProjection(
      Lab<T> lab, PressureSolver solver, double tolerance) {
    RandomDomain setting = RandomDomain.in(lab);
    Velocity<T> velocity = lab.randomVelocity(setting.grid(), setting.batch(), 1);
    Operand<T> guess =
        lab.random.nextBoolean() ? lab.randomField(setting.grid(), setting.batch()) : null;
    Value dt = lab.randomValue(0.5, 2, lab.random.nextBoolean() ? 1 : setting.batch());
    boolean withPressure = lab.random.nextBoolean();
    TwoBodies.compare(
        lab,
        setting,
        tolerance,
        domain -> {
          Projection<T> result = Projection.project(lab.tf, domain, velocity, dt, solver, guess);
          return Lists.join(
              result.velocity().components(),
              withPressure ? List.of(result.solution().pressure()) : List.of());
        });
  }
}
