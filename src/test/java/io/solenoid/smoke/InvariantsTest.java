package io.solenoid.smoke;

import static io.solenoid.smoke.RandomScene.STEPS;
import static io.solenoid.smoke.RandomScene.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.physics.Advection;
import io.solenoid.smoke.RandomScene.View;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Sampled;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleBiFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** What must hold in any scene, tried on random ones. */
@Sampled
class InvariantsTest {

  private static void forEachScheme(
      long seed, int dims, boolean closed, boolean moving, Consumer<RandomScene> check) {
    for (Advection scheme : Advection.values()) {
      check.accept(new RandomScene(seed + scheme.name().length(), scheme, dims, closed, moving));
    }
  }

  private static int dims(long seed) {
    return Math.floorMod(seed, 3) == 0 ? 3 : 2;
  }

  @Property(tries = 3, seed = "1")
  void aMirrorImageGivesTheMirroredFlow(@ForAll long seed) {
    forEachScheme(
        seed,
        dims(seed),
        false,
        true,
        s ->
            s.assertSameIn(new View(View.plain(s.dims).axes(), s.random.nextInt(s.dims), 1, 1, 0)));
  }

  @Property(tries = 3, seed = "2")
  void swappedAxesGiveTheSwappedFlow(@ForAll long seed) {
    forEachScheme(
        seed,
        dims(seed),
        false,
        true,
        s -> s.assertSameIn(new View(s.dims == 2 ? List.of(1, 0) : List.of(2, 0, 1), -1, 1, 1, 0)));
  }

  @Property(tries = 3, seed = "3")
  void otherUnitsGiveTheSameFlow(@ForAll long seed) {
    forEachScheme(
        seed,
        dims(seed),
        false,
        true,
        s ->
            s.assertSameIn(
                new View(
                    View.plain(s.dims).axes(),
                    -1,
                    Math.pow(10, s.random.nextDouble(-6, 6)),
                    Math.pow(10, s.random.nextDouble(-6, 6)),
                    0)));
  }

  @Property(tries = 3, seed = "4")
  void aConstantAddedToAScalarChangesNothingElse(@ForAll long seed) {
    forEachScheme(
        seed,
        dims(seed),
        false,
        true,
        s -> s.assertSameIn(new View(View.plain(s.dims).axes(), -1, 1, 1, 273)));
  }

  @Property(tries = 3, seed = "5")
  void anExtrudedSceneGivesThe2dFlow(@ForAll long seed) {
    forEachScheme(
        seed,
        2,
        false,
        true,
        s -> {
          // Surfaces are smoothed over the shortest spacing, which must not be that of the depth.
          s.size[2] = 6;
          s.assertSameIn(View.plain(3));
        });
  }

  @Property(tries = 3, seed = "6")
  void aClosedSceneKeepsItsTotal(@ForAll long seed) {
    forEachScheme(
        seed,
        dims(seed),
        true,
        false,
        s -> {
          if (s.scheme != Advection.SEMI_LAGRANGIAN) {
            SmokeBuilder smoke = s.forced(View.plain(s.dims));
            ToDoubleBiFunction<Integer, double[]> start = s::field;
            assertThat(Fields.sum(run(smoke, 0.5, 5, start).get(s.dims)))
                .isCloseTo(
                    Fields.sum(run(smoke, 0.5, 1, start).get(s.dims)), withinPercentage(1e-7));
          }
        });
  }

  @Property(tries = 3, seed = "7")
  void aUniformScalarStaysUniformInAnyFlow(@ForAll long seed) {
    forEachScheme(
        seed,
        dims(seed),
        false,
        true,
        s -> {
          double[] density =
              run(
                      s.forced(View.plain(s.dims)),
                      0.5,
                      STEPS,
                      (number, at) -> number == 3 ? 0.25 : s.field(number, at))
                  .get(s.dims)
                  .toDoubles();
          assertThat(
                  Arrays.stream(density)
                      .filter(value -> value != 0)
                      .map(value -> Math.abs(value - 0.25))
                      .max()
                      .orElseThrow())
              .isLessThan(1e-12);
        });
  }

  @Property(tries = 3, seed = "8")
  void aFluidUnderGravityStaysAtRest(@ForAll long seed) {
    forEachScheme(
        seed,
        dims(seed),
        true,
        false,
        s -> {
          Value gravity =
              View.plain(s.dims)
                  .vector(
                      s.vector(a -> s.sides[2 * a] == Boundary.Type.PERIODIC ? 0 : 1 + s.force[a]),
                      2);
          List<FieldArray> end =
              run(s.smoke(View.plain(s.dims)).force(gravity), 0.5, STEPS, (number, at) -> 0);
          assertThat(end.subList(0, s.dims)).allMatch(component -> Fields.peak(component) < 1e-9);
        });
  }

  /** A grid is no invariant of this one, so it holds to the scheme's truncation error. */
  @Property(tries = 2, seed = "9")
  void aMovingFrameOnPeriodicSidesGivesTheShiftedFlow(@ForAll long seed) {
    forEachScheme(
        seed,
        2,
        true,
        false,
        s -> {
          Grid grid = Grid.of(64, 48).withSize(s.size[0], s.size[1]);
          SmokeBuilder smoke =
              Smoke.on(grid)
                  .boundaries(Boundaries.all(Boundary.periodic()))
                  .advection(s.scheme)
                  .viscosity(0.01);
          // Six cells along x in twelve steps.
          double drift = grid.spacing(0) / 2 / 0.1;
          List<FieldArray> still = run(smoke, 0.1, 12, s::field);
          List<FieldArray> moving =
              run(smoke, 0.1, 12, (number, at) -> s.field(number, at) + (number == 0 ? drift : 0));
          FieldArray shifted =
              Fields.sample(
                  grid,
                  -1,
                  at ->
                      still
                          .get(2)
                          .get(
                              0,
                              (int) (at[1] / grid.spacing(1)),
                              Math.floorMod((int) (at[0] / grid.spacing(0)) - 6, 64)));
          double share = s.scheme == Advection.SEMI_LAGRANGIAN ? 0.15 : 0.05;
          assertThat(Fields.distance(moving.get(2), shifted))
              .as("%s", s.scheme)
              .isLessThan(share * Fields.distance(moving.get(2), still.get(2)));
        });
  }
}
