package io.solenoid.physics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Lab;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.tensorflow.types.TFloat64;

class TurbulenceTest {
  private final Lab<TFloat64> lab = Lab.float64(1);

  @AfterEach
  void close() {
    lab.close();
  }

  private static Domain periodic(Grid grid) {
    return Domain.of(grid).withBoundaries(Boundaries.all(Boundary.periodic()));
  }

  @Test
  void eachModeFallsInItsShell() {
    Grid grid = Grid.of(12, 9, 14).withSize(2 * Math.PI, Math.PI, 2 * Math.PI);
    var velocity =
        lab.velocity(
            grid, p -> 3 + Math.sin(2 * p[1]), p -> 2 * Math.cos(3 * p[0] + 4 * p[2] + 1), p -> 0);
    double[] spectrum =
        lab.run(Turbulence.energySpectrum(lab.tf, periodic(grid), velocity)).toDoubles();
    assertThat(spectrum)
        .containsExactly(Arrays.copyOf(new double[] {4.5, 0, 0.25, 0, 0, 1}, 13), within(1e-12));
  }

  @Test
  void theShellsOfEachEntryAddUpToItsEnergy() {
    Grid grid = Grid.of(10, 7).withSize(3, 2);
    var velocity = lab.randomVelocity(grid, 2, 1);
    FieldArray spectrum = lab.run(Turbulence.energySpectrum(lab.tf, periodic(grid), velocity));
    FieldArray energy = lab.run(Calculus.kineticEnergy(lab.tf, periodic(grid), velocity));
    for (int entry = 0; entry < 2; entry++) {
      assertThat(6 * Fields.sum(spectrum.entry(entry))).isCloseTo(energy.get(entry), within(1e-12));
    }
    assertThatThrownBy(() -> Turbulence.energySpectrum(lab.tf, Domain.of(grid), velocity))
        .hasMessageContaining("periodic");
  }

  @Test
  void theEnstrophyOfAShearFlowIsExactToSecondOrder() {
    Grid grid = Grid.of(5, 128).withSize(3, 2 * Math.PI);
    var velocity = lab.velocity(grid, p -> Math.sin(2 * p[1]), p -> 0);
    assertThat(lab.run(Turbulence.enstrophy(lab.tf, periodic(grid), velocity)).get(0))
        .isCloseTo(6 * Math.PI, withinPercentage(0.4));
  }

  @Test
  void theCorrelationOfShiftedWavesIsTheCosineOfTheShift() {
    Grid grid = Grid.of(16, 5).withSize(2 * Math.PI, 1);
    var wave = lab.field(grid, p -> 293 + Math.sin(p[0]));
    assertThat(
            lab.run(
                    Turbulence.correlation(
                        lab.tf, periodic(grid), wave, lab.field(grid, p -> 5 * Math.sin(p[0] + 2))))
                .get(0))
        .isCloseTo(Math.cos(2), within(1e-12));
    assertThat(
            lab.run(Turbulence.correlation(lab.tf, periodic(grid), wave, lab.field(grid, p -> 0.1)))
                .get(0))
        .isZero();
  }

  @Test
  void runningMomentsAreTheWeightedOnes() {
    var tf = lab.tf;
    var moments =
        RunningMoments.of(tf, tf.constant(1e8 + 1), 1)
            .plus(tf, tf.constant(1e8 + 4), 2)
            .plus(tf, tf.constant(1e8 + 7), 1);
    assertThat(lab.run(moments.mean()).toDoubles()[0]).isCloseTo(1e8 + 4, within(1e-7));
    assertThat(lab.run(moments.variance()).toDoubles()[0]).isCloseTo(4.5, within(1e-7));
  }

  @Test
  void gradientsMatchCentralDifferences() {
    Grid grid = Grid.of(6, 5, 4);
    Domain domain = periodic(grid).withObstacle(Sphere.at(3, 2, 2).radius(1.2));
    var velocity = lab.randomVelocity(grid, 2, 1);
    var first = lab.randomField(grid, 2);
    var second = lab.randomField(grid, 2);
    var moments = RunningMoments.of(lab.tf, first, 1).plus(lab.tf, second, 2);
    lab.assertGradientsMatchDifferences(
        List.of(
            Turbulence.energySpectrum(lab.tf, domain, velocity),
            Turbulence.enstrophy(lab.tf, domain, velocity),
            Turbulence.correlation(lab.tf, domain, first, second),
            moments.mean(),
            moments.variance()),
        lab.inputs());
  }
}
