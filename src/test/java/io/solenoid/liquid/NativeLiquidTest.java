package io.solenoid.liquid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.grid.Axis;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.physics.Backend;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Projection;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.testing.Implementations;
import io.solenoid.testing.Kernels;
import io.solenoid.testing.Lab;
import io.solenoid.testing.RandomDomain;
import io.solenoid.testing.RandomParticles;
import io.solenoid.testing.Sampled;
import java.util.Arrays;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.tensorflow.Operand;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/** A liquid's fused ops together. Each has a test of its own too. */
@Tag("native")
@Sampled
class NativeLiquidTest {
  private static final PressureSolver EXACT = PressureSolver.auto().withTolerance(1e-26);

  private static <T extends TFloating> Particles<T> crowd(
      Lab<T> lab, Grid grid, int batch, double speed) {
    return new Particles<>(RandomParticles.crowd(lab, grid, batch, speed, false));
  }

  @Property(tries = 8, seed = "4")
  void theFreeSurfaceAndItsSolves(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      RandomDomain setting = RandomParticles.setting(lab);
      Particles<TFloat64> particles = crowd(lab, setting.grid(), setting.batch(), 1);
      Value dt = lab.randomValue(0.5, 1, setting.batch());
      Implementations.compare(
          lab,
          setting,
          1e-8,
          domain -> {
            Deposit<TFloat64> deposit =
                Transfer.flip(0).toGrid(lab.tf, domain.withBackend(Backend.NATIVE), particles);
            FreeSurface<TFloat64> surface = FreeSurface.of(lab.tf, domain, deposit);
            Projection<TFloat64> projected =
                surface.project(lab.tf, dt, EXACT, lab.tf.zerosLike(deposit.fill()));
            Velocity<TFloat64> carrier =
                surface.keepVolume(
                    lab.tf, surface.extrapolate(lab.tf, projected.velocity()), dt, EXACT);
            return Lists.join(carrier.components(), List.of(projected.solution().pressure()));
          });
    }
  }

  @Test
  void valuesAndGradientsHaveTheSameBitsOnAnyNumberOfThreads() {
    try (var lab = Lab.float32(5)) {
      Grid grid = Grid.of(30, 26, 44);
      Liquid liquid =
          Liquid.on(grid).boundaries(Boundaries.closed().with(Axis.Z, Boundary.periodic())).build();
      LiquidState<TFloat32> state = liquid.state(lab.tf, crowd(lab, grid, 1, 20));
      state = liquid.step(lab.tf, liquid.step(lab.tf, state, 0.2), 0.2);
      List<Operand<TFloat32>> outputs =
          List.of(state.particles().positions(), state.particles().velocities());
      List<Operand<?>> all =
          Lists.join(List.copyOf(outputs), lab.gradients(lab.probe(outputs, 1), lab.inputs()));
      List<FieldArray> alone = Kernels.onThreads(1, () -> lab.run(all));
      List<FieldArray> shared = Kernels.onThreads(5, () -> lab.run(all));
      for (int i = 0; i < all.size(); i++) {
        assertThat(Arrays.equals(shared.get(i).toFloats(), alone.get(i).toFloats()))
            .as("array %d", i)
            .isTrue();
      }
    }
  }

  @Test
  void positionsThatAreNotFiniteReadNothingOutOfBounds() {
    try (var lab = Lab.float32(6)) {
      Domain domain =
          Domain.of(Grid.of(70, 64))
              .withBoundaries(Boundaries.closed().with(Axis.Y, Boundary.periodic()));
      float[] wild = {
        Float.NaN, Float.POSITIVE_INFINITY, -1e30f, 3, 1e30f, Float.NaN, Float.NEGATIVE_INFINITY, 5
      };
      var particles =
          Particles.of(
              lab.tf,
              lab.input(FieldArray.of(wild, 1, 2, 4)),
              lab.input(FieldArray.of(wild, 1, 2, 4)));
      Deposit<TFloat32> deposit = Transfer.apic().toGrid(lab.tf, domain, particles);
      var moved =
          Transfer.apic()
              .toParticles(
                  lab.tf,
                  domain,
                  particles,
                  deposit,
                  deposit.velocity(),
                  deposit.velocity(),
                  Value.of(1));
      List<FieldArray> got =
          lab.run(
              Lists.join(
                  List.of(deposit.fill()),
                  lab.gradients(lab.probe(List.of(moved.positions()), 1), lab.inputs())));
      assertThat(Arrays.stream(got.get(0).toDoubles()).sum()).isCloseTo(1, within(1e-5));
    }
  }
}
