package io.solenoid.smoke;

import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.geometry.Cylinder;
import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Region;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Side;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.physics.Advection;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.testing.Fields;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.tensorflow.EagerSession;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat64;

/** Random numbers for everything in a scene, with three components even in 2D. */
final class RandomScene {
  static final int STEPS = 3;

  /**
   * Another description of the same physics.
   *
   * @param axes for each new axis, the old one; an old 2 is the depth of an extruded 2D scene
   * @param mirrored the old axis that is reversed, or -1
   * @param length the new unit's count in an old unit of length, and likewise {@code time}
   */
  record View(List<Integer> axes, int mirrored, double length, double time, double offset) {
    static View plain(int dims) {
      return new View(List.of(0, 1, 2).subList(0, dims), -1, 1, 1, 0);
    }

    double sign(int old) {
      return old == mirrored ? -1 : 1;
    }

    /** A vector whose dimension is a length over this power of time. */
    Value vector(double[] old, int power) {
      return Value.of(
          axes.stream()
              .mapToDouble(a -> sign(a) * old[a] * length / Math.pow(time, power))
              .toArray());
    }
  }

  final Random random;
  final int dims;
  final Advection scheme;
  final int[] cells = {4, 4, 4};
  final double[] size = {4, 4, 4};
  final Boundary.Type[] sides = new Boundary.Type[6];
  final double[] centre;
  final double[] motion;
  final double[] buoyancy;
  final double[] force;
  final double[] waves;
  final double viscosity;
  final double diffusivity;

  RandomScene(long seed, Advection scheme, int dims, boolean closed, boolean moving) {
    random = new Random(seed);
    this.scheme = scheme;
    this.dims = dims;
    Arrays.fill(sides, Boundary.Type.PERIODIC);
    for (int a = 0; a < dims; a++) {
      cells[a] = random.nextInt(10, dims == 2 ? 20 : 13);
      size[a] = cells[a] * random.nextDouble(0.8, 1.25);
      int kind = random.nextInt(closed ? 3 : 4);
      if (kind > 0) {
        sides[2 * a] =
            List.of(Boundary.Type.WALL, Boundary.Type.SLIP, Boundary.Type.INFLOW).get(kind - 1);
        sides[2 * a + 1] = kind == 3 ? Boundary.Type.OPEN : Boundary.Type.WALL;
      }
    }
    centre = vector(a -> size[a] * random.nextDouble(0.45, 0.55));
    motion = vector(a -> moving && random.nextBoolean() ? random.nextDouble(-0.5, 0.5) : 0);
    buoyancy = vector(a -> random.nextDouble(-0.2, 0.2));
    force = vector(a -> random.nextDouble(-0.1, 0.1));
    waves = random.doubles(16, -1, 1).toArray();
    viscosity = random.nextInt(3) * 0.05;
    diffusivity = random.nextInt(2) * 0.05;
  }

  double[] vector(IntToDoubleFunction component) {
    return IntStream.range(0, 3)
        .mapToDouble(a -> a < dims ? component.applyAsDouble(a) : 0)
        .toArray();
  }

  /** A smooth field. Numbers 0 to 2 are the velocity's, and 3 is the density. */
  double field(int number, double[] at) {
    double phase = waves[4 * number + 3];
    for (int a = 0; a < dims; a++) {
      phase += Math.sin(2 * Math.PI * at[a] / size[a] + 3 * waves[4 * number + a]);
    }
    return number == 3 ? 0.5 + 0.5 * Math.sin(phase) : number < dims ? 0.3 * Math.sin(phase) : 0;
  }

  double[] oldPlace(View view, double[] at) {
    double[] old = new double[3];
    for (int i = 0; i < view.axes.size(); i++) {
      int a = view.axes.get(i);
      old[a] = a == view.mirrored ? size[a] - at[i] / view.length : at[i] / view.length;
    }
    return old;
  }

  Grid grid(View view) {
    return Grid.of(view.axes.stream().mapToInt(a -> cells[a]).toArray())
        .withSize(view.axes.stream().mapToDouble(a -> size[a] * view.length).toArray());
  }

  SmokeBuilder smoke(View view) {
    Boundaries boundaries = Boundaries.closed();
    for (Side side : Lattice.sidesOf(grid(view))) {
      int old = view.axes.get(side.axis().index());
      boundaries =
          boundaries.with(
              side,
              switch (sides[2 * old + (side.isHigh() != (old == view.mirrored) ? 1 : 0)]) {
                case WALL -> Boundary.wall();
                case SLIP -> Boundary.slip();
                case OPEN -> Boundary.open();
                case PERIODIC -> Boundary.periodic();
                case INFLOW -> Boundary.inflow(view.vector(vector(a -> a == old ? 0.3 : 0.1), 1));
              });
    }
    double[] place =
        view.axes.stream()
            .mapToDouble(a -> view.length * (a == view.mirrored ? size[a] - centre[a] : centre[a]))
            .toArray();
    Region body =
        dims == 2
            ? Cylinder.at(place).radius(2.3 * view.length)
            : Sphere.at(place).radius(2.3 * view.length);
    double area = view.length * view.length / view.time;
    return Smoke.on(grid(view))
        .boundaries(boundaries)
        .advection(scheme)
        .solver(PressureSolver.auto().withTolerance(1e-12))
        .viscosity(viscosity * area)
        .diffusivity(diffusivity * area)
        .ambient(Scalar.DENSITY, view.offset + 0.25)
        .obstacle(Obstacle.of(body).withVelocity(view.vector(motion, 1)));
  }

  SmokeBuilder forced(View view) {
    return smoke(view)
        .buoyancy(Scalar.DENSITY, view.vector(buoyancy, 2))
        .force(view.vector(force, 2));
  }

  /** The velocity's components and the density, from the smooth start. */
  List<FieldArray> run(View view) {
    return run(
        forced(view),
        0.5 * view.time,
        STEPS,
        (number, at) ->
            number == 3
                ? view.offset + field(3, oldPlace(view, at))
                : field(view.axes.get(number), oldPlace(view, at))
                    * view.sign(view.axes.get(number))
                    * view.length
                    / view.time);
  }

  void assertSameIn(View view) {
    View plain = View.plain(dims);
    List<FieldArray> expected = run(plain);
    List<FieldArray> found = run(view);
    for (int i = 0; i < found.size(); i++) {
      int stagger = i < view.axes.size() ? i : -1;
      int old = stagger < 0 ? -1 : view.axes.get(i);
      double scale = stagger < 0 ? 1 : view.sign(old) * view.length / view.time;
      FieldArray original = expected.get(old < 0 || old == dims ? dims : old);
      FieldArray mapped =
          Fields.sample(
              grid(view),
              stagger,
              at -> {
                double[] place = oldPlace(view, at);
                int[] index =
                    IntStream.rangeClosed(0, dims)
                        .map(
                            k ->
                                k == 0
                                    ? 0
                                    : (int)
                                        Math.round(
                                            place[dims - k] / grid(plain).spacing(dims - k)
                                                - (dims - k == old ? 0 : 0.5)))
                        .toArray();
                double value = old == dims ? 0 : original.get(index);
                // Whole cells hold 0 inside an obstacle.
                return stagger < 0 && value != 0 ? value + view.offset : value * scale;
              });
      assertThat(Fields.distance(found.get(i), mapped) / Math.abs(scale))
          .as("field %d, %s, %s", i, scheme, Arrays.toString(sides))
          .isLessThan(1e-7);
    }
  }

  static List<FieldArray> run(
      SmokeBuilder builder, double dt, int steps, ToDoubleBiFunction<Integer, double[]> start) {
    Smoke smoke = builder.build();
    Grid grid = smoke.domain().grid();
    try (EagerSession session = EagerSession.create()) {
      Ops tf = Ops.create(session);
      Map<String, Operand<TFloat64>> fields = new HashMap<>();
      for (int i = 0; i <= grid.dims(); i++) {
        int number = i < grid.dims() ? i : 3;
        try (TFloat64 values =
            Fields.sample(grid, number < 3 ? i : -1, at -> start.applyAsDouble(number, at))
                .toTensor(TFloat64.class)) {
          fields.put(number < 3 ? Velocity.name(i) : "density", tf.constantOf(values));
        }
      }
      SmokeState<TFloat64> state = smoke.state(tf, fields);
      for (int step = 0; step < steps; step++) {
        state = smoke.step(tf, state, dt);
      }
      return Lists.join(state.velocity().components(), List.of(state.density())).stream()
          .map(field -> FieldArray.copyOf(field.asTensor()))
          .toList();
    }
  }
}
