package io.solenoid.app.validate;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.render.Chart;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Free bodies whose motion is known exactly. */
final class FreeMotion {
  private FreeMotion() {}

  /**
   * A disc of radius 1 under a gravity of 1. Its added mass is that of the fluid that it displaces.
   */
  static Case.Result release(boolean coarse) {
    List<Finding> findings = new ArrayList<>();
    for (String scheme : List.of("central", "maccormack")) {
      for (double ratio : new double[] {0.1, 4}) {
        Scene scene =
            Scene.parse(
                """
                size: [48, 44]
                dt: 0.05
                steps: 24
                gravity: [0, -1]
                obstacles: [{sphere: {center: [24.02, 22.03], radius: 1}, free: {mass_ratio: %s}}]
                """
                    .formatted(ratio),
                "advection=" + scheme,
                coarse ? Flow.cells(288, 264) : Flow.cells(768, 704));
        try (Simulation simulation = scene.start()) {
          List<Double> means = new ArrayList<>();
          scene
              .schedule()
              .run(
                  simulation,
                  step ->
                      means.add(
                          simulation.get("body_velocities").get(0, 0, 1) / simulation.time()));
          double exact = (1 - ratio) / (1 + ratio);
          findings.add(
              Finding.within(
                  0.03,
                  "acceleration until t = 0.3, mass ratio " + ratio + ", " + scheme,
                  means.get(5),
                  exact));
          findings.add(Finding.within(0.03, "the same until t = 1.2", means.get(23), exact));
        }
      }
    }
    return new Case.Result(findings, List.of());
  }

  /** Between two sliding walls, at a Reynolds number of 0.04 on the diameter. */
  static Case.Result shear(boolean coarse) {
    Scene scene =
        Scene.parse(
            """
            size: [24, 20]
            cfl: 1
            time: 8
            advection: central
            viscosity: 1
            boundaries: {x: periodic, y-: {type: wall, velocity: [-0.1, 0]}, y+: {type: wall, velocity: [0.1, 0]}}
            initial: {velocity: ["0.01*(y - 10)", 0]}
            obstacles: [{sphere: {center: [12, 10], radius: 1}, free: {mass_ratio: 0.1}}]
            """,
            coarse ? Flow.cells(120, 100) : Flow.cells(168, 140));
    List<Chart.Point> spins = new ArrayList<>();
    try (Simulation simulation = scene.start()) {
      scene
          .schedule()
          .run(
              simulation,
              step ->
                  spins.add(
                      new Chart.Point(
                          simulation.time(), -100 * simulation.get("body_spins").get(0, 0, 0))));
    }
    Chart chart =
        new Chart(
            "A free disc in shear",
            new Chart.Scale("time", false),
            new Chart.Scale("spin over shear rate", false));
    chart.add("Solenoid", 0, spins);
    chart.add("Stokes flow", 6, List.of(new Chart.Point(0, 0.5), new Chart.Point(8, 0.5)));
    return new Case.Result(
        List.of(Finding.within(0.03, "spin over shear rate", spins.get(spins.size() - 1).y(), 0.5)),
        List.of(chart));
  }

  /**
   * A box starts too high by a sixth of its height. The draught is measured from the surface beside
   * it, once it has settled.
   */
  static Case.Result floating(boolean coarse) {
    int cells = coarse ? 32 : 64;
    double spacing = 1.0 / cells;
    Chart chart =
        new Chart(
            "A floating box",
            new Chart.Scale("time", false),
            new Chart.Scale("draught over Archimedes'", false));
    List<Finding> findings = new ArrayList<>();
    for (double ratio : new double[] {0.1, 0.7}) {
      Scene scene =
          Scene.parse(
              """
              fluid: liquid
              size: [1.5, 1]
              time: 6
              viscosity: 0.004
              liquid: [{box: {min: [0, 0], max: [1.5, 0.5]}}]
              obstacles: [{box: {min: [0.5, 0.5], max: [1, 0.75]}, path: [0, %s], free: {mass_ratio: %s}}]
              """
                  .formatted(0.04 - 0.25 * ratio, ratio),
              Flow.cells(cells * 3 / 2, cells));
      double exact = 0.25 * ratio;
      List<Chart.Point> draughts = new ArrayList<>();
      try (Simulation simulation = scene.start()) {
        scene
            .schedule()
            .run(
                simulation,
                step ->
                    draughts.add(
                        new Chart.Point(simulation.time(), draught(simulation, spacing) / exact)));
      }
      chart.add("mass ratio " + ratio, findings.size(), draughts);
      double settled =
          draughts.stream()
              .filter(point -> point.x() > 4)
              .mapToDouble(Chart.Point::y)
              .average()
              .orElseThrow();
      findings.add(
          Finding.atMost(
              0.5,
              "error of the draught in cells, at a mass ratio of " + ratio,
              Math.abs(settled - 1) * exact / spacing));
    }
    return new Case.Result(findings, List.of(chart));
  }

  private static double draught(Simulation simulation, double spacing) {
    FieldArray centre = simulation.get("body_centers");
    FieldArray fill = simulation.get("fill");
    double level =
        IntStream.range(0, simulation.grid().cells(0))
            .filter(i -> Math.abs((i + 0.5) * spacing - centre.get(0, 0, 0)) > 0.4)
            .mapToDouble(i -> surface(fill, i) * spacing)
            .average()
            .orElseThrow();
    return level - (centre.get(0, 0, 1) - 0.125);
  }

  /** The height, in cells, at which a column's fill first falls through one half. */
  private static double surface(FieldArray fill, int column) {
    int row = 1;
    while (fill.get(0, row, column) > 0.5) {
      row++;
    }
    double below = fill.get(0, row - 1, column);
    return row - 0.5 + (below - 0.5) / (below - fill.get(0, row, column));
  }
}
