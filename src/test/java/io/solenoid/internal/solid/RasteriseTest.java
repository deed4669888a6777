package io.solenoid.internal.solid;

import io.solenoid.geometry.Airfoil;
import io.solenoid.geometry.Box;
import io.solenoid.geometry.Cylinder;
import io.solenoid.geometry.DistanceField;
import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Polygon;
import io.solenoid.geometry.Region;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Axis;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.value.Clock;
import io.solenoid.testing.Implementations;
import io.solenoid.testing.Lab;
import io.solenoid.testing.RandomDomain;
import io.solenoid.testing.Sampled;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;

@Tag("native")
@Sampled
class RasteriseTest {
  @Property(tries = 20, seed = "18")
  void theKernelEqualsTheDefinition(@ForAll long seed) {
    try (var lab = Lab.float64(seed)) {
      RandomDomain setting = RandomDomain.in(lab);
      Random random = lab.random;
      int dims = setting.grid().dims();
      Clock clock = Clock.START.at(lab.randomValue(0.5, 1, setting.batch()).quantity());
      List<Solid> solids =
          Lists.of(1 + random.nextInt(3), i -> obstacle(lab, setting).solid().at(clock));
      Lattice lattice = setting.cells().faces(random.nextInt(-1, dims));
      var op =
          new Rasterise(
              setting.factory(lab),
              lattice,
              solids,
              List.of(Rasterise.Choice.values()).get(random.nextInt(3)));
      Implementations.compare(lab, setting, 1e-9, op, outputs -> outputs);
    }
  }

  private static Obstacle obstacle(Lab<?> lab, RandomDomain setting) {
    int dims = setting.grid().dims();
    Region region =
        switch (lab.random.nextInt(4)) {
          case 0 -> shape(lab, setting).union(shape(lab, setting));
          case 1 -> shape(lab, setting).difference(shape(lab, setting).union(shape(lab, setting)));
          default -> shape(lab, setting);
        };
    Obstacle obstacle = Obstacle.of(region);
    if (lab.random.nextBoolean()) {
      obstacle = obstacle.withVelocity(lab.randomValue(-3, 3, setting.batch(), dims));
    }
    return lab.random.nextBoolean()
        ? obstacle
        : obstacle.withSpin(
            dims == 2 ? lab.randomValue(-2, 2, 1) : lab.randomValue(-2, 2, 1, dims));
  }

  /** Its place and its size are inputs. It may reach beyond the sides. */
  private static Region shape(Lab<?> lab, RandomDomain setting) {
    Grid grid = setting.grid();
    int dims = grid.dims();
    double[] centre =
        IntStream.range(0, dims).mapToDouble(a -> lab.random.nextDouble(grid.size(a))).toArray();
    DoubleFunction<Value> beside =
        offset ->
            Value.of(
                lab.input(
                    FieldArray.of(Arrays.stream(centre).map(x -> x + offset).toArray(), 1, dims)));
    Value size = lab.randomValue(1, 5, lab.random.nextBoolean() ? setting.batch() : 1);
    return switch (lab.random.nextInt(7)) {
      case 0 -> Sphere.at(beside.apply(0)).radius(size);
      case 1 ->
          Box.between(
              beside.apply(-lab.random.nextDouble(1, 4)),
              beside.apply(lab.random.nextDouble(1, 4)));
      case 2 ->
          Cylinder.at(beside.apply(0))
              .radius(size)
              .axis(List.of(Axis.Z, Axis.X, Axis.Y).get(dims == 2 ? 0 : lab.random.nextInt(3)));
      case 3 -> Airfoil.naca("4420").at(beside.apply(0)).chord(lab.randomValue(5, 15, 1));
      case 4 ->
          Polygon.of(
              lab.random(0, grid.size(1), lab.random.nextBoolean() ? setting.batch() : 1, 5, 2));
      case 5 ->
          Airfoil.of(lab.random(-0.5, 1, 1, 4, 2)).at(beside.apply(0)).chord(size).pivot(0.25);
      default ->
          DistanceField.of(
              grid,
              lab.random(
                  -1,
                  3,
                  Lab.batched(lab.random.nextBoolean() ? setting.batch() : 1, grid.cellShape())));
    };
  }
}
