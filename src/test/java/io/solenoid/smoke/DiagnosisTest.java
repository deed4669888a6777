package io.solenoid.smoke;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.solenoid.geometry.Box;
import io.solenoid.geometry.Mask;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.io.BadInputException;
import io.solenoid.physics.Advection;
import io.solenoid.scene.Scene;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Lab;
import io.solenoid.testing.Run;
import io.solenoid.testing.Sampled;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A set-up that cannot give the right answer is named. */
@Sampled
class DiagnosisTest {
  private static List<String> warnings(String keys, String... overrides) {
    return Scene.parse("{" + keys + "}", overrides).warnings();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "cells: [32, 8], boundaries: {x-: {type: inflow, velocity: [1, 0]}, x+: open}, obstacles:"
            + " [{box: {min: [16, -1], max: [20, 9]}}]; the side x-",
        "cells: [8, 6, 20], advection: quick, boundaries: {z-: open, z+: {type: inflow, velocity:"
            + " [0, 0, 1]}}, obstacles: [{box: {min: [-1, -1, 8], max: [9, 7, 12]}}]; to [8.0, 6.0,"
            + " 20.0] has no way in",
        "cells: [32, 8], obstacles: [{box: {min: [16, -1], max: [20, 9]}, velocity: [0.1, 0]}]; a"
            + " moving obstacle",
        "cells: [32, 8], advection: central, obstacles: [{box: {min: [16, -2], max: [20, 10]},"
            + " acceleration: [0.1, 0]}]; a moving obstacle",
        "cells: [32, 12], boundaries: {x-: {type: inflow, velocity: [1, 0]}, x+: open}, obstacles:"
            + " [{sphere: {center: [7, 6], radius: 2}, free: {mass_ratio: 1}}, {box: {min: [16,"
            + " -1], max: [20, 13]}}]; the side x-",
        "cells: [32, 8], boundaries: {x: {type: inflow, velocity: [1, 0]}}, obstacles: [{box: {min:"
            + " [-1, -1], max: [5, 3]}}]; the side x+ and the side x-"
      })
  void trappedFluidIsAnErrorThatNamesItsRegion(String scene, String named) {
    assertThatThrownBy(() -> Scene.parse("{" + scene + "}").start())
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("obstacles", "region from [", named);
  }

  @Test
  void aPistonFailsTheRunOnceItHasClosedTheOnlyWayOut() {
    String scene =
        "cells: [40, 8], steps: 40, boundaries: {x-: open}, obstacles: [{box: {min: [2, 0], max:"
            + " [6, 5]}, velocity: [0.5, 0]}, {box: {min: [16, 5], max: [41, 9]}}]";
    try (Run run = new Run(scene)) {
      assertThatThrownBy(run::toEnd)
          .hasMessageContainingAll("Step 19", "to [40.0, 5.0] has no way out");
    }
  }

  @Test
  void aFreeBodyDoesNotHideThatAPistonHasClosedTheWayOut() {
    String scene =
        "cells: [48, 12], steps: 60, boundaries: {x-: open}, obstacles: [{box: {min: [2, -2], max:"
            + " [8, 11]}, velocity: [0.5, 0]}, {box: {min: [16, 8], max: [49, 14]}}, {sphere:"
            + " {center: [42, 4], radius: 2}, free: {mass_ratio: 1}}]";
    try (Run run = new Run(scene)) {
      assertThatThrownBy(run::toEnd).hasMessageContaining("has no way out");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "[32, 10]; wall; [14, -2], max: [20, 12]; y, spin; true",
        "[32, 10]; {x-: {type: inflow, velocity: [1, 0]}, x+: open}; [14, -2], max: [20, 12]; y,"
            + " spin; true",
        "[8, 6, 24]; {z+: open}; [-2, -2, 9], max: [10, 8, 14]; x, y, spin; true",
        "[32, 10]; {x: open}; [14, -2], max: [20, 12]; y, spin; false",
        "[32, 10]; wall; [14, -2], max: [20, 12]; x, spin; false",
        "[32, 10]; wall; [14, 0], max: [20, 6]; spin; false"
      })
  void aFreePistonGetsAWarningIfOnlyTrappedFluidCouldHoldIt(
      String cells, String sides, String corners, String locks, boolean sealed) {
    List<String> all =
        warnings(
            "cells: %s, boundaries: %s, obstacles: [{box: {min: %s}, free: {mass_ratio: 2, lock: [%s]}}]"
                .formatted(cells, sides, corners, locks));
    assertThat(all)
        .hasSize(sealed ? 1 : 0)
        .allSatisfy(text -> assertThat(text).contains("obstacles", "seals off", "from [0.0, 0.0"));
  }

  @Test
  void theLibraryRefusesTrappedFluidWhenItBuildsAStep() {
    Smoke smoke =
        Smoke.on(Grid.of(16, 6))
            .boundaries(Boundaries.channel(1))
            .obstacle(Box.between(Value.of(8, 0), Value.of(10, 6)))
            .build();
    try (var lab = Lab.float32(1)) {
      assertThatThrownBy(() -> smoke.step(lab.tf, smoke.start(lab.tf, 1), 1))
          .hasMessageContaining("from [0.0, 0.0] to [8.0, 6.0]");
    }
  }

  @Property(tries = 24, seed = "1")
  void aWallOfAnyThicknessIsTightOrAWarningNamesIt(@ForAll long seed) {
    Random random = new Random(seed);
    Advection scheme = List.of(Advection.values()).get(random.nextInt(Advection.values().length));
    double inner = random.nextDouble(6, 7);
    double thickness = random.nextDouble(0.1, 3);
    String ring =
        "{difference: [{sphere: {center: [13.3, 12.1], radius: %s}}, {sphere: {center: [13.3, 12.1], radius: %s}}]}"
            .formatted(inner + thickness, inner);
    String scene =
        "cells: [28, 24], cfl: 1, steps: 40, buoyancy: {density: [0.02, 0.1]}, diffusivity: 0.01,"
            + " sources: [{sphere: {center: [13, 10], radius: 2}, set: {density: 1}}], obstacles: ["
            + ring
            + "]";
    if (!warnings(scene, Run.scheme(scheme)).isEmpty()) {
      assertThat(warnings(scene, Run.scheme(scheme)))
          .singleElement()
          .asString()
          .contains("obstacles.0", "too thin");
      assertThat(thickness).isLessThan(scheme.isFiniteVolume() ? 2 : Math.sqrt(2));
      return;
    }
    try (Run run = new Run(scene, Run.scheme(scheme)).toEnd()) {
      double[] density = run.simulation.get("density").toDoubles();
      double[] radius =
          Fields.sample(run.grid, -1, at -> Math.hypot(at[0] - 13.3, at[1] - 12.1)).toDoubles();
      assertThat(
              IntStream.range(0, density.length)
                  .filter(i -> radius[i] > inner + thickness)
                  .mapToDouble(i -> Math.abs(density[i]))
                  .sum())
          .isLessThan(1e-6);
    }
  }

  @Test
  void aDiagonalLineOfAMaskIsTooThinForInterpolation() {
    Grid grid = Grid.of(10, 8);
    Mask line = Mask.of(Fields.sample(grid, -1, at -> at[0] == at[1] ? 1 : 0));
    assertThat(Smoke.on(grid).obstacle(line).build().fluid().diagnosis().warnings()).hasSize(1);
    assertThat(
            Smoke.on(grid)
                .obstacle(line)
                .advection(Advection.QUICK)
                .build()
                .fluid()
                .diagnosis()
                .warnings())
        .isEmpty();
  }

  @Test
  void aSourceInsideAnObstacleIsNamed() {
    String scene =
        "cells: [20, 16], obstacles: [{sphere: {center: [9, 8], radius: 4}}], sources: [{sphere:"
            + " {center: [9, 8], radius: 4}, set: {temperature: 1}}]";
    assertThat(warnings(scene))
        .singleElement()
        .asString()
        .contains("sources.0", "inside an obstacle");
    assertThat(warnings(scene, "sources.0.sphere.radius=5")).isEmpty();
  }

  @Test
  void cornersFloorsAndTheBuiltInScenesGetNoWarning() {
    assertThat(
            warnings(
                "cells: [20, 16], advection: central, obstacles: [{box: {min: [5.2, 5], max: [9,"
                    + " 8.3]}}, {box: {min: [0, 0], max: [20, 0.7]}}]"))
        .isEmpty();
    Scene.builtInNames()
        .forEach(name -> assertThat(Scene.load(name).warnings()).as(name).isEmpty());
  }

  @ParameterizedTest
  @ValueSource(strings = {"float32", "float64"})
  void aStepThatBlowsUpFailsAndLeavesTheLastState(String precision) {
    String scene =
        "cells: [32, 16], boundaries: {x-: {type: inflow, velocity: [1, 0]}, x+: open}, obstacles:"
            + " [{sphere: {center: [8, 8.2], radius: 3}}], vorticity_confinement: 50, steps: 21";
    try (Run run = new Run(scene, "precision=" + precision)) {
      assertThatThrownBy(run::toEnd).hasMessageContainingAll("Step 4", "blown up");
      assertThat(run.simulation.time()).isEqualTo(3);
      assertThat(run.speed()).isLessThan(1e3);
    }
  }
}
