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
import io.solenoid.internal.Expr;
import io.solenoid.internal.Lists;
import io.solenoid.physics.Backend;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Projection;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.testing.Kernels;
import io.solenoid.testing.Lab;
import io.solenoid.testing.RandomDomain;
import io.solenoid.testing.TwoBodies;
import java.util.ArrayList;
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

/** The fused ops against the graph bodies, and both against differences. */
@Tag("native")
class LiquidBodiesTest {
  private static final PressureSolver EXACT = PressureSolver.auto().withTolerance(1e-26);

  /**
   * About as many as fill the lower part of the grid, some beyond the sides and some not present.
   */
  private static <T extends TFloating> Particles<T> crowd(
      Lab<T> lab, Grid grid, int batch, double speed, boolean affine) {
    int dims = grid.dims();
    int count = (int) (grid.cellCount() * (1 << dims) * 0.6) + lab.random.nextInt(9);
    double[] positions = new double[batch * dims * count];
    Arrays.setAll(
        positions,
        i ->
            lab.random.nextDouble(-0.02, i / count % dims == 1 ? 0.65 : 1.02)
                * grid.size(i / count % dims));
    Expr chance =
        Expr.of(lab.tf, lab.tf.constant(lab.random.doubles((long) batch * count).toArray()));
    Particles<T> all =
        Particles.of(
                lab.tf,
                lab.input(FieldArray.of(positions, batch, dims, count)),
                lab.random(-speed, speed, batch, dims, count))
            .keeping(chance.reshape(batch, 1, count).above(chance.number(0.05)));
    return new Particles<>(
        all.positions,
        all.velocities,
        all.present,
        affine ? Expr.of(lab.tf, lab.random(-1, 1, batch, (long) dims * dims, count)) : null);
  }

  private static RandomDomain setting(Lab<?> lab) {
    int[] cells = lab.random.nextBoolean() ? new int[] {24, 13} : new int[] {11, 7, 5};
    Arrays.setAll(cells, a -> 1 + lab.random.nextInt(cells[a]));
    return RandomDomain.in(
        lab,
        Grid.of(cells)
            .withSize(
                Arrays.stream(cells)
                    .mapToDouble(n -> n * lab.random.nextDouble(0.5, 2))
                    .toArray()));
  }

  private static <T extends TFloating> void compareTransfers(
      Lab<T> lab, RandomDomain setting, boolean affine, double tolerance) {
    Transfer transfer = affine ? Transfer.apic() : Transfer.flip(0.2);
    Particles<T> particles = crowd(lab, setting.grid(), setting.batch(), 1, affine);
    Velocity<T> after = lab.randomVelocity(setting.grid(), setting.batch(), 1);
    Velocity<T> carrier =
        lab.randomVelocity(
            setting.grid(), setting.batch(), tolerance < 1e-6 ? lab.random.nextInt(1, 12) : 0.4);
    Value dt = lab.randomValue(0.5, 1, setting.batch());
    TwoBodies.compare(
        lab,
        setting,
        tolerance,
        domain -> {
          Deposit<T> deposit = transfer.toGrid(lab.tf, domain, particles);
          Particles<T> moved =
              transfer.toParticles(lab.tf, domain, particles, deposit, after, carrier, dt);
          List<Operand<T>> outputs = new ArrayList<>(deposit.velocity().components());
          outputs.addAll(List.of(deposit.fill(), moved.positions(), moved.velocities()));
          if (affine) {
            outputs.add(moved.affine.operand());
          }
          return outputs;
        });
  }

  @Property(tries = 8, seed = "1")
  void transfersInFloat64(@ForAll long seed, @ForAll boolean affine) {
    try (var lab = Lab.float64(seed)) {
      compareTransfers(lab, setting(lab), affine, 1e-9);
    }
  }

  @Property(tries = 3, seed = "2")
  void transfersInFloat32(@ForAll long seed, @ForAll boolean affine) {
    try (var lab = Lab.float32(seed)) {
      compareTransfers(lab, setting(lab), affine, 2e-3);
    }
  }

  /** Large enough to be sorted into slabs. */
  @Property(tries = 2, seed = "3")
  void transfersInSlabs(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      compareTransfers(
          lab,
          RandomDomain.in(lab, seed % 2 == 0 ? Grid.of(90, 47) : Grid.of(13, 14, 23)),
          false,
          1e-9);
    }
  }

  @Property(tries = 8, seed = "4")
  void theFreeSurfaceAndItsSolves(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      RandomDomain setting = setting(lab);
      Particles<TFloat64> particles = crowd(lab, setting.grid(), setting.batch(), 1, false);
      Value dt = lab.randomValue(0.5, 1, setting.batch());
      TwoBodies.compare(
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
      LiquidState<TFloat32> state = liquid.state(lab.tf, crowd(lab, grid, 1, 20, false));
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
