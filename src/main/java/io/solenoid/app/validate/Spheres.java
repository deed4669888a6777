package io.solenoid.app.validate;

import io.solenoid.internal.render.Chart;
import io.solenoid.scene.Scene;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * A sphere in a stream and in a tank. Both flows keep two planes of symmetry, so a quarter of each
 * is simulated, between slip sides.
 */
final class Spheres {
  private Spheres() {}

  /**
   * At Reynolds number 100, against the standard drag curve of Clift, Grace and Weber, "Bubbles,
   * Drops, and Particles" (1978). The tolerance allows for the curve's fit, for a blockage of 1.2%,
   * and for a boundary layer that is two cells thick.
   */
  static Case.Result drag(boolean coarse) {
    int across = coarse ? 8 : 20;
    // The path puts it on the edge, where a sphere would otherwise get a warning as misplaced.
    Flow flow =
        new Flow(
            Scene.parse(
                """
                size: [10, 4, 4]
                cfl: 1.5
                time: 12
                advection: central
                viscosity: 0.01
                boundaries: {x-: {type: inflow, velocity: [1, 0, 0]}, x+: open, y: slip, z: slip}
                obstacles: [{sphere: {center: [4, 1, 1], radius: 0.5}, path: [0, -1, -1]}]
                """,
                Flow.cells(10 * across, 4 * across, 4 * across)));
    double published = 24.0 / 100 * (1 + 0.1935 * Math.pow(100, 0.6305));
    double unit = Math.PI / 4 / 2 / 4;
    return new Case.Result(
        List.of(
            Finding.within(
                0.05, "drag coefficient at Re 100", flow.lastForce().x() / unit, published)),
        List.of());
  }

  /**
   * The experiments of ten Cate et al., until the floor has begun to slow the sphere. The tolerance
   * allows 1% for the oil's properties and 2% for the grid.
   */
  static Case.Result settling(boolean coarse) {
    Reference table = Reference.read("ten-cate");
    Chart chart =
        new Chart(
            "A sphere that settles in a tank",
            new Chart.Scale("time in s", false),
            new Chart.Scale("speed in m/s", false));
    List<Finding> findings = new ArrayList<>();
    List<Chart.Point> published = new ArrayList<>();
    for (String name : coarse ? List.of("E4") : List.of("E2", "E4")) {
      Flow flow = new Flow(tank(table, name, coarse ? 25 : 40));
      List<Chart.Point> speeds =
          flow.motions.stream()
              .map(motion -> new Chart.Point(motion.time(), -motion.velocity().get(0, 2)))
              .toList();
      Chart.Point peak = speeds.stream().max(Comparator.comparing(Chart.Point::y)).orElseThrow();
      double measured = table.value("terminal_speed", name) * table.value("ratio", name);
      String reynolds = "Re " + table.value("reynolds", name);
      chart.add(reynolds, findings.size(), speeds);
      published.add(new Chart.Point(peak.x(), measured));
      findings.add(Finding.within(0.03, "peak speed at " + reynolds, peak.y(), measured));
    }
    chart.addMarks("published maxima", 6, published);
    return new Case.Result(findings, List.of(chart));
  }

  /**
   * A free sphere has its whole mass wherever it lies, but here only a quarter of it meets the
   * fluid. So it gets a quarter of its density, and a quarter of its weight less its buoyancy as a
   * force.
   */
  private static Scene tank(Reference table, String name, int cells) {
    double density = table.value("density", name);
    double ratio = 1120 / density;
    double weight = 9.81 * (ratio - 1) * Math.PI / 6 * Math.pow(0.015, 3);
    boolean viscous = table.value("reynolds", name) < 10;
    return Scene.parse(
        """
        size: [0.05, 0.05, 0.16]
        cfl: 1
        dt: 0.01
        advection: central
        boundaries: {x-: slip, y-: slip}
        obstacles:
          - sphere: {center: [0, 0, 0.1275], radius: 0.0075}
            free: {mass_ratio: %s, force: [0, 0, %s], lock: [x, y, spin]}
        """
            .formatted(ratio / 4, -weight / 4),
        "viscosity=" + table.value("dynamic_viscosity", name) / density,
        "diffusion=" + (viscous ? "implicit" : "explicit"),
        "time=" + (viscous ? 1.6 : 1.1),
        Flow.cells(cells, cells, cells * 16 / 5));
  }
}
