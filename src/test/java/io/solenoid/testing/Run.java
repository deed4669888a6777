package io.solenoid.testing;

import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import io.solenoid.physics.Advection;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import java.util.DoubleSummaryStatistics;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** A scene in a simulation, for tests of its physics. */
public final class Run implements AutoCloseable {
  public final Scene scene;
  public final Simulation simulation;
  public final Grid grid;

  /** The scene's keys, without their braces. */
  public Run(String keys, String... overrides) {
    scene = Scene.parse("{" + keys + "}", overrides);
    scene.warnings();
    simulation = scene.start();
    grid = simulation.grid();
  }

  /** The scheme's name in a scene. */
  public static String scheme(Advection scheme) {
    return "advection=" + scheme.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public Run set(String field, ToDoubleFunction<double[]> formula) {
    simulation.set(field, Fields.sample(grid, "uvw".indexOf(field), formula));
    return this;
  }

  public Run toEnd() {
    return toEnd(() -> {});
  }

  public Run toEnd(Runnable afterEachStep) {
    scene.schedule().run(simulation, step -> afterEachStep.run());
    return this;
  }

  /** Of a velocity component everywhere, and of a scalar outside the obstacles. */
  public DoubleSummaryStatistics range(String field) {
    double[] values = simulation.get(field).toDoubles();
    double[] solid = simulation.solid().toDoubles();
    return IntStream.range(0, values.length)
        .filter(i -> field.length() == 1 || solid[i] == 0)
        .mapToDouble(i -> values[i])
        .summaryStatistics();
  }

  public double speed() {
    return IntStream.range(0, grid.dims())
        .mapToDouble(a -> Fields.peak(simulation.get(Velocity.name(a))))
        .max()
        .orElseThrow();
  }

  public double total(String scalar) {
    return simulation.statistics().get(0).totals().get(scalar);
  }

  public double load(int obstacle, String kind, int component) {
    return simulation.loads().get(obstacle).get(kind).get(0, component);
  }

  @Override
  public void close() {
    simulation.close();
  }
}
