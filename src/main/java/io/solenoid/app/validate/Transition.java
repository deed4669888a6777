package io.solenoid.app.validate;

import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.render.Chart;
import io.solenoid.physics.Advection;
import io.solenoid.simulation.Simulation;
import io.solenoid.smoke.Smoke;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** The 3D Taylor-Green vortex at Reynolds number 1600, which breaks down into turbulence. */
final class Transition {
  private static final double END = 10.5;

  private Transition() {}

  static Case.Result dissipation(boolean coarse) {
    int n = coarse ? 48 : 128;
    Grid grid = Grid.of(n, n, n).withSize(2 * Math.PI, 2 * Math.PI, 2 * Math.PI);
    Smoke smoke =
        Smoke.on(grid)
            .boundaries(Boundaries.all(Boundary.periodic()))
            .advection(Advection.CENTRAL)
            .viscosity(1.0 / 1600)
            .build();
    List<Chart.Point> rates = new ArrayList<>();
    try (Simulation simulation = Simulation.start(smoke)) {
      simulation.set("u", component(grid, 0));
      simulation.set("v", component(grid, 1));
      double energy = simulation.statistics().get(0).kineticEnergy();
      while (simulation.time() < END) {
        double dt = simulation.dtFor(1);
        simulation.step(dt, 4);
        double next = simulation.statistics().get(0).kineticEnergy();
        rates.add(
            new Chart.Point(
                simulation.time() - 2 * dt, (energy - next) / (4 * dt * Math.pow(2 * Math.PI, 3))));
        energy = next;
      }
    }
    Reference reference = Reference.read("taylor-green-3d");
    Chart.Point published =
        new Chart.Point(reference.value("value", "time"), reference.value("value", "dissipation"));
    Chart.Point peak = Collections.max(rates, Comparator.comparingDouble(Chart.Point::y));
    Chart chart =
        new Chart(
            "Dissipation of the 3D Taylor-Green vortex",
            new Chart.Scale("time", false),
            new Chart.Scale("-dE/dt", false));
    chart.add("Solenoid, " + n + "^3", 0, rates);
    chart.add("spectral peak, 512^3", 6, List.of(new Chart.Point(published.x(), 0), published));
    return new Case.Result(
        List.of(
            Finding.within(0.1, "peak dissipation", peak.y(), published.y()),
            Finding.within(0.1, "time of the peak", peak.x(), published.x())),
        List.of(chart));
  }

  /** u is sin x cos y cos z, and v is -cos x sin y cos z. */
  private static FieldArray component(Grid grid, int axis) {
    long[] shape = grid.faceShape(axis);
    double[] values = new double[(int) (shape[0] * shape[1] * shape[2])];
    int width = (int) shape[2];
    int height = (int) shape[1];
    double h = grid.spacing(0);
    Arrays.setAll(
        values,
        i -> {
          int row = i / width;
          int plane = row / height;
          double x = (i % width + 0.5 * axis) * h;
          double y = (row % height + 0.5 * (1 - axis)) * h;
          return (axis == 0 ? Math.sin(x) * Math.cos(y) : -Math.cos(x) * Math.sin(y))
              * Math.cos((plane + 0.5) * h);
        });
    return FieldArray.of(values, shape);
  }
}
