package io.solenoid.app.live;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.step.ParticleArrays;
import io.solenoid.simulation.Simulation;
import io.solenoid.viewer.internal.Command;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A stroke of a round brush from one place to another, in units of length. */
final class Brush {
  /** A faster push would only jump over the fluid. */
  private static final double MOST_CELLS_A_STEP = 4;

  private final Grid grid;
  private final double[] from;
  private final double[] to;
  private final double radius;

  /** The command's value is the radius, as a share of the domain's height. */
  Brush(Grid grid, Command stroke) {
    this.grid = grid;
    from = Command.within(grid, stroke.from());
    to = Command.within(grid, stroke.to());
    radius = Math.max(Math.min(stroke.value(), 0.25) * grid.size(1), 1.5 * grid.spacing(1));
  }

  /** 1 on the stroke, and falling smoothly to 0 at the radius. */
  double weight(double[] place) {
    double along = 0;
    double length = 1e-300;
    for (int a = 0; a < from.length; a++) {
      along += (place[a] - from[a]) * (to[a] - from[a]);
      length += (to[a] - from[a]) * (to[a] - from[a]);
    }
    double squares = 0;
    for (int a = 0; a < from.length; a++) {
      double offset =
          place[a] - from[a] - Math.max(0, Math.min(1, along / length)) * (to[a] - from[a]);
      squares += offset * offset;
    }
    double rest = Math.max(0, 1 - squares / (radius * radius));
    return rest * rest;
  }

  /** The velocity that follows the stroke in one step. */
  private double velocity(int axis, double dt) {
    double cells =
        Math.sqrt(
            IntStream.range(0, grid.dims())
                .mapToDouble(a -> Math.pow((to[a] - from[a]) / grid.spacing(a), 2))
                .sum());
    return (to[axis] - from[axis]) / dt * Math.min(1, MOST_CELLS_A_STEP / cells);
  }

  @FunctionalInterface
  interface Visitor {
    void visit(int index, double[] place, double weight);
  }

  /** Visits the samples under the brush: those of a lattice, or so many for each cell and axis. */
  void each(int stagger, int perCell, Visitor visitor) {
    each(grid.dims() - 1, 0, new double[grid.dims()], stagger, perCell, visitor);
  }

  private void each(
      int axis, int index, double[] place, int stagger, int perCell, Visitor visitor) {
    if (axis < 0) {
      double weight = weight(place);
      if (weight > 0) {
        visitor.visit(index, place, weight);
      }
      return;
    }
    double spacing = grid.spacing(axis) / perCell;
    int count = grid.cells(axis) * perCell + (axis == stagger ? 1 : 0);
    double end = Math.min(count, (Math.max(from[axis], to[axis]) + radius) / spacing + 1);
    for (int i = (int) Math.max(0, (Math.min(from[axis], to[axis]) - radius) / spacing);
        i < end;
        i++) {
      place[axis] = (i + (axis == stagger ? 0 : 0.5)) * spacing;
      each(axis - 1, index * count + i, place, stagger, perCell, visitor);
    }
  }

  /** Blends the velocity on the grid toward the stroke's. */
  void pushVelocity(Simulation simulation, double dt) {
    for (int a = 0; a < grid.dims() && !Arrays.equals(from, to); a++) {
      blend(simulation, Velocity.name(a), a, velocity(a, dt));
    }
  }

  void addDensity(Simulation simulation) {
    blend(simulation, "density", Lattice.CENTRED, 1);
  }

  private void blend(Simulation simulation, String name, int stagger, double target) {
    FieldArray field = simulation.get(name);
    double[] values = field.toDoubles();
    each(stagger, 1, (index, place, weight) -> values[index] += weight * (target - values[index]));
    simulation.set(name, FieldArray.of(values, field.shape()));
  }

  void pushParticles(Simulation simulation, double dt) {
    if (Arrays.equals(from, to)) {
      return;
    }
    FieldArray positions = simulation.get("positions");
    double[] places = positions.toDoubles();
    double[] velocities = simulation.get("velocities").toDoubles();
    double[] target = IntStream.range(0, grid.dims()).mapToDouble(a -> velocity(a, dt)).toArray();
    double[] place = new double[grid.dims()];
    int count = places.length / grid.dims();
    for (int i = 0; i < count; i++) {
      for (int a = 0; a < place.length; a++) {
        place[a] = places[a * count + i];
      }
      // A liquid keeps all the speed that it is given, so it gets less.
      double weight = 0.1 * weight(place);
      for (int a = 0; a < place.length; a++) {
        velocities[a * count + i] += weight * (target[a] - velocities[a * count + i]);
      }
    }
    simulation.set("velocities", FieldArray.of(velocities, positions.shape()));
  }

  /** Adds particles in the cells that are free. */
  void addParticles(Simulation simulation) {
    Map<String, FieldArray> frame = new HashMap<>(simulation.frame(0));
    frame.keySet().retainAll(ParticleArrays.NAMES);
    double[] old = Objects.requireNonNull(frame.get("positions")).toDoubles();
    float[] taken = simulation.solid().toFloats();
    for (int first = 0; first < old.length; first += grid.dims()) {
      taken[cellOf(old, first)] = 1;
    }
    DoubleStream.Builder added = DoubleStream.builder();
    each(
        Lattice.CENTRED,
        2,
        (index, place, weight) -> {
          if (taken[cellOf(place, 0)] == 0) {
            Arrays.stream(place).forEach(added);
          }
        });
    double[] all = DoubleStream.concat(Arrays.stream(old), added.build()).toArray();
    int count = all.length / grid.dims();
    if (count <= grid.cellCount() << grid.dims()) {
      frame.replaceAll(
          (name, rows) ->
              FieldArray.of(
                  name.equals("positions")
                      ? all
                      : Arrays.copyOf(rows.toDoubles(), (int) (count * rows.shape()[1])),
                  count,
                  rows.shape()[1]));
      simulation.restore(frame, simulation.time());
    }
  }

  private int cellOf(double[] places, int first) {
    int cell = 0;
    for (int a = grid.dims() - 1; a >= 0; a--) {
      cell =
          cell * grid.cells(a)
              + Math.max(
                  0, Math.min((int) (places[first + a] / grid.spacing(a)), grid.cells(a) - 1));
    }
    return cell;
  }
}
