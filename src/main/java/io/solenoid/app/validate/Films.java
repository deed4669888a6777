package io.solenoid.app.validate;

import io.solenoid.internal.Lists;
import io.solenoid.internal.render.Chart;
import io.solenoid.scene.Scene;
import java.util.ArrayList;
import java.util.List;

/** A liquid's viscosity against an exact result. Lengths are in cells. */
final class Films {
  private Films() {}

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
}
