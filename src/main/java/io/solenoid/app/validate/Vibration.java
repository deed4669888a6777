package io.solenoid.app.validate;

import io.solenoid.internal.render.Chart;
import io.solenoid.scene.Scene;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/** The vortex-induced vibration of a cylinder on a spring, of Shiels, Leonard and Roshko. */
final class Vibration {
  /** The vibration is measured over this time at the end of the run, about three periods. */
  private static final double WINDOW = 16;

  private Vibration() {}

  /**
   * The cylinder starts with a push, which shortens the transient. The published stream is
   * unbounded, so the tolerances allow for a blockage of 5% beside the grid's error. That adds most
   * to the drag, and least to the frequency, which the spring sets.
   */
  static Case.Result lockIn(boolean coarse) {
    Reference table = Reference.read("shiels");
    int across = coarse ? 10 : 16;
    double end = coarse ? 40 : 70;
    Flow flow =
        new Flow(
            Scene.parse(
                """
                size: [24, 20]
                cfl: 1.5
                advection: central
                viscosity: 0.01
                boundaries: {x-: {type: inflow, velocity: [1, 0]}, x+: open, y: slip}
                obstacles:
                  - sphere: {center: [10, 10], radius: 0.5}
                    velocity: [0, 0.5]
                    free: {mass_ratio: %s, spring: %s, lock: [x, spin]}
                """
                    .formatted(
                        table.value("value", "mass") / 2 / (Math.PI / 4),
                        table.value("value", "stiffness") / 2),
                "time=" + end,
                Flow.cells(24 * across, 20 * across)));
    List<Chart.Point> path =
        flow.motions.stream()
            .map(motion -> new Chart.Point(motion.time(), motion.center().get(0, 1) - 10))
            .toList();
    List<Chart.Point> late = path.stream().filter(point -> point.x() > end - WINDOW).toList();
    DoubleSummaryStatistics range = late.stream().mapToDouble(Chart.Point::y).summaryStatistics();
    Periods periods = Periods.of(late);
    double drag =
        periods.mean(flow.forces.stream().map(f -> new Chart.Point(f.time(), 2 * f.x())).toList());
    double amplitude = table.value("value", "amplitude");
    Chart chart =
        new Chart(
            "Vortex-induced vibration of a cylinder",
            new Chart.Scale("time", false),
            new Chart.Scale("displacement over diameter", false));
    chart.add("Solenoid", 0, path);
    chart.add(
        "published amplitude",
        6,
        List.of(new Chart.Point(0, amplitude), new Chart.Point(end, amplitude)));
    return new Case.Result(
        List.of(
            Finding.within(0.05, "amplitude", (range.getMax() - range.getMin()) / 2, amplitude),
            Finding.within(
                0.03, "frequency", periods.frequency(), table.value("value", "frequency")),
            Finding.within(0.1, "mean drag", drag, table.value("value", "mean drag"))),
        List.of(chart));
  }
}
