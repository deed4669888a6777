package io.solenoid.app.validate;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * The end of a scene's run, with its first obstacle's force and its free bodies' motion on the way.
 * Fields are sampled in 2D.
 */
final class Flow {
  record Force(double time, double x, double y) {}

  /** The arrays are {@code [bodies, components]}. */
  record Motion(double time, FieldArray center, FieldArray velocity) {}

  final Grid grid;
  final List<Force> forces = new ArrayList<>();
  final List<Motion> motions = new ArrayList<>();
  private final Map<String, FieldArray> fields = new HashMap<>();

  Flow(String name, String... overrides) {
    this(Scene.load(name, overrides));
  }

  Flow(Scene scene) {
    grid = scene.domain().grid();
    // A case may do on purpose what a scene is warned of, such as halving a sphere by symmetry.
    scene.warnings();
    try (Simulation simulation = scene.start()) {
      scene.schedule().run(simulation, step -> record(simulation));
      simulation.fieldNames().forEach(field -> fields.put(field, simulation.get(field).entry(0)));
    }
  }

  private void record(Simulation simulation) {
    double time = simulation.time();
    simulation.loads().stream()
        .limit(1)
        .map(load -> Objects.requireNonNull(load.get("force")))
        .forEach(force -> forces.add(new Force(time, force.get(0, 0), force.get(0, 1))));
    if (simulation.fieldNames().contains("body_centers")) {
      motions.add(
          new Motion(
              time,
              simulation.get("body_centers").entry(0),
              simulation.get("body_velocities").entry(0)));
    }
  }

  static String cells(int... counts) {
    return "cells=" + Arrays.toString(counts);
  }

  Force lastForce() {
    return forces.get(forces.size() - 1);
  }

  double sample(String field, int i, int j) {
    return Objects.requireNonNull(fields.get(field)).get(j, i);
  }

  /** Interpolated between the samples, and continued linearly beyond the last. */
  double at(String field, double x, double y) {
    long[] shape = Objects.requireNonNull(fields.get(field)).shape();
    double across = x / grid.spacing(0) - (field.equals("u") ? 0 : 0.5);
    double up = y / grid.spacing(1) - (field.equals("v") ? 0 : 0.5);
    int i = (int) Math.max(0, Math.min(across, (double) shape[1] - 2));
    int j = (int) Math.max(0, Math.min(up, (double) shape[0] - 2));
    double low =
        sample(field, i, j) + (across - i) * (sample(field, i + 1, j) - sample(field, i, j));
    double high =
        sample(field, i, j + 1)
            + (across - i) * (sample(field, i + 1, j + 1) - sample(field, i, j + 1));
    return low + (up - j) * (high - low);
  }
}
