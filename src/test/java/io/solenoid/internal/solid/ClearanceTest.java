package io.solenoid.internal.solid;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.tf.Expr;
import io.solenoid.physics.Domain;
import io.solenoid.testing.Lab;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tensorflow.types.TFloat64;

@Tag("native")
class ClearanceTest {
  @ParameterizedTest
  @CsvSource({"2, NATIVE", "3, NATIVE", "2, GRAPH"})
  void manySpheresAreMeasuredAsEachAlone(int dims, Implementation implementation) {
    try (Lab<TFloat64> lab = Lab.float64(dims)) {
      Domain domain =
          Domain.of(Grid.of(Arrays.copyOf(new int[] {24, 18, 6}, dims)))
              .withBoundaries(Boundaries.all(Boundary.periodic()));
      for (int i = 0; i < 12; i++) {
        domain =
            domain.withObstacle(
                Obstacle.of(
                        Sphere.at(Arrays.copyOf(new double[] {6 * (i % 4), 6 * (i / 4), 1}, dims))
                            .radius(2 + 0.05 * i))
                    .withVelocity(lab.randomValue(-0.3, 0.3, 2, dims)));
      }
      Geometry geometry = domain.at(Value.of(1)).geometry();
      List<Expr> places = Lists.of(dims, a -> Expr.of(lab.tf, lab.random(0, 18, 2, 3, 100)));
      Expr exact =
          Points.measure(
              geometry.cells(),
              places,
              points ->
                  geometry.solids().stream()
                      .map(solid -> solid.distance(points))
                      .reduce(Expr::min)
                      .orElseThrow());
      Expr speed =
          Points.measure(
              geometry.cells(), places, at -> geometry.velocityNear(at, 1, 0.1, implementation));
      Expr exactSpeed =
          Points.measure(
              geometry.cells(),
              places,
              at ->
                  Expr.sum(
                      geometry.solids().stream()
                          .map(
                              s ->
                                  s.velocity(at, 1)
                                      .onlyWhere(s.distance(at).below(exact.number(0.1))))
                          .toList()));
      Expr near = exact.number(0.5);
      List<FieldArray> errors =
          lab.run(
              Expr.<TFloat64>operands(
                  List.of(
                      geometry.clearance(places, implementation).min(near).minus(exact.min(near)),
                      speed.minus(exactSpeed))));
      errors.forEach(
          error -> assertThat(error.toDoubles()).containsExactly(new double[600], within(1e-12)));
    }
  }
}
