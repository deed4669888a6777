package io.solenoid.app.validate;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.internal.render.Chart;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** A liquid's viscosity and surface tension against exact results. Lengths are in cells. */
final class FilmsAndDrops {
  private FilmsAndDrops() {}

  /**
   * Nusselt's film: {@code u = g y (2 H - y) / (2 nu)}, with g along the slope and no stress on
   * top.
   */
  static Case.Result film(boolean coarse) {
    Chart chart =
        new Chart(
            "A film on a slope",
            new Chart.Scale("u over Nusselt's largest", false),
            new Chart.Scale("y / H", false));
    chart.add(
        "Nusselt", 6, Lists.of(21, i -> new Chart.Point(i / 20.0 * (2 - i / 20.0), i / 20.0)));
    List<Finding> findings = new ArrayList<>();
    // The second surface lies halfway between two faces, which is the worst place.
    for (double depth : coarse ? new double[] {12} : new double[] {32, 32.5}) {
      double viscosity = depth * depth / 30;
      Scene scene =
          Scene.parse(
              """
              {fluid: liquid, cells: [8, 40], dt: 0.5, time: 100, gravity: [0.05, -0.2], viscosity: %s,
               boundaries: {x: periodic}, liquid: [{box: {min: [0, 0], max: [8, %s]}}]}
              """
                  .formatted(viscosity, depth));
      Flow flow = new Flow(scene);
      double largest = 0.05 * depth * depth / (2 * viscosity);
      List<Chart.Point> profile =
          Lists.of(
              (int) depth,
              j -> new Chart.Point(flow.sample("u", 3, j) / largest, (j + 0.5) / depth));
      chart.addMarks("H = " + depth, findings.size(), profile);
      findings.add(
          Finding.atMost(
              0.05,
              "largest error over the surface's speed, H = " + depth,
              profile.stream()
                  .mapToDouble(point -> Math.abs(point.x() - point.y() * (2 - point.y())))
                  .max()
                  .orElseThrow()));
    }
    return new Case.Result(findings, List.of(chart));
  }

  private static Scene drop(int dims, double radius) {
    List<Integer> cells = Lists.of(dims, a -> (int) (2 * radius) + 16 - 2 * a);
    return Scene.parse(
        "{fluid: liquid, cells: %s, dt: 0.7, gravity: %s, surface_tension: 1, liquid: [{sphere: {center: %s, radius: %s}}]}"
            .formatted(
                cells,
                Collections.nCopies(dims, 0),
                Lists.of(dims, a -> cells.get(a) / 2 + 0.1 * a),
                radius));
  }

  private static double radius(int dims, boolean coarse) {
    return dims == 2 ? (coarse ? 16 : 24) : (coarse ? 12 : 16);
  }

  /** The pressure in a drop at rest is {@code sigma / R} in 2D, and twice that in 3D. */
  static Case.Result laplace(boolean coarse) {
    List<Finding> findings = new ArrayList<>();
    for (int dims = 2; dims <= 3; dims++) {
      double radius = radius(dims, coarse);
      try (Simulation simulation = drop(dims, radius).start()) {
        simulation.step(0.7, dims == 2 ? 200 : 40);
        double[] fill = simulation.get("fill").toDoubles();
        double[] pressure = simulation.get("pressure").toDoubles();
        double mean =
            IntStream.range(0, fill.length)
                .filter(i -> fill[i] > 0.9)
                .mapToDouble(i -> pressure[i])
                .average()
                .orElseThrow();
        findings.add(Finding.within(0.05, "pressure, " + dims + "D", mean, (dims - 1) / radius));
      }
    }
    return new Case.Result(findings, List.of());
  }

  /**
   * Rayleigh's second mode: {@code omega^2 = 6 sigma / R^3} in 2D, and {@code 8 sigma / R^3} in 3D.
   */
  static Case.Result rayleigh(boolean coarse) {
    Chart chart =
        new Chart(
            "An oscillating drop",
            new Chart.Scale("time over Rayleigh's period", false),
            new Chart.Scale("elongation", false));
    List<Finding> findings = new ArrayList<>();
    for (int dims = 2; dims <= (coarse ? 2 : 3); dims++) {
      double radius = radius(dims, coarse);
      double period = 2 * Math.PI * Math.sqrt(Math.pow(radius, 3) / (dims == 2 ? 6 : 8));
      List<Chart.Point> path = new ArrayList<>();
      try (Simulation simulation = drop(dims, radius).start()) {
        strain(simulation, 0.08 * 2 * Math.PI / period);
        double round = elongation(simulation);
        while (simulation.time() < 2.3 * period) {
          simulation.step(0.7);
          path.add(new Chart.Point(simulation.time() / period, elongation(simulation) - round));
        }
      }
      chart.add(dims + "D", findings.size(), path);
      findings.add(
          Finding.within(
              0.05, "period, " + dims + "D", risingZero(path, 1.5) / 2 * period, period));
    }
    return new Case.Result(findings, List.of(chart));
  }

  /** A pure strain, which is the flow of the second mode. */
  private static void strain(Simulation simulation, double rate) {
    FieldArray positions = simulation.get("positions");
    double[] velocities = new double[positions.size()];
    int count = (int) positions.shape()[2];
    for (int a = 0; a < 2; a++) {
      double[] offsets = offsets(positions, a);
      for (int i = 0; i < count; i++) {
        velocities[a * count + i] = (a == 0 ? rate : -rate) * offsets[i];
      }
    }
    simulation.set("velocities", FieldArray.of(velocities, positions.shape()));
  }

  private static double[] offsets(FieldArray positions, int axis) {
    double[] row = positions.entry(0).entry(axis).toDoubles();
    double mean = Arrays.stream(row).average().orElseThrow();
    return Arrays.stream(row).map(x -> x - mean).toArray();
  }

  /** The logarithm of the drop's length along x over that along y. */
  private static double elongation(Simulation simulation) {
    FieldArray positions = simulation.get("positions");
    IntToDoubleFunction squares =
        axis -> Arrays.stream(offsets(positions, axis)).map(x -> x * x).sum();
    return Math.log(squares.applyAsDouble(0) / squares.applyAsDouble(1)) / 2;
  }

  private static double risingZero(List<Chart.Point> path, double after) {
    for (int i = 1; i < path.size(); i++) {
      Chart.Point from = path.get(i - 1);
      Chart.Point to = path.get(i);
      if (from.x() > after && from.y() < 0 && to.y() >= 0) {
        return from.x() + (to.x() - from.x()) * from.y() / (from.y() - to.y());
      }
    }
    return Double.NaN;
  }
}
