package io.solenoid.app.validate;

import io.solenoid.internal.Lists;
import io.solenoid.internal.render.Chart;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** The lid-driven cavity and the heated one. */
final class Cavities {
  private Cavities() {}

  static Case.Result driven(int reynolds, boolean coarse) {
    int n = coarse ? 40 : 128;
    Flow flow =
        new Flow(
            "cavity",
            Flow.cells(n, n),
            "viscosity=" + 1.0 / reynolds,
            "time=" + (reynolds > 100 ? 60 : 20));
    Chart chart =
        new Chart(
            "Centrelines at Re " + reynolds,
            new Chart.Scale("y for u, x for v", false),
            new Chart.Scale("velocity", false));
    List<Finding> findings = new ArrayList<>();
    for (String field : List.of("u", "v")) {
      Reference ghia = Reference.read("ghia-" + field);
      double[] places = ghia.column(field.equals("u") ? "y" : "x");
      double[] expected = ghia.column(field + "_re" + reynolds);
      DoubleUnaryOperator line = centreline(flow, field);
      // The first and the last row are the walls' own velocities.
      double apart =
          IntStream.range(1, places.length - 1)
              .mapToDouble(i -> Math.abs(line.applyAsDouble(places[i]) - expected[i]))
              .max()
              .orElseThrow();
      chart.add(field, findings.size(), curve(line));
      chart.addMarks(
          field + ", Ghia et al.",
          findings.size(),
          Lists.of(places.length, i -> new Chart.Point(places[i], expected[i])));
      findings.add(Finding.atMost(0.02, "largest difference of " + field, apart));
    }
    return new Case.Result(findings, List.of(chart));
  }

  static Case.Result heated(String rayleigh, int n, double time) {
    Flow flow =
        new Flow(
            "heated-cavity",
            Flow.cells(n, n),
            "buoyancy.temperature=[0, " + 0.71 * Double.parseDouble(rayleigh) + "]",
            "time=" + time);
    Reference davis = Reference.read("de-vahl-davis");
    // The heat that the hot wall gives, over what conduction alone would.
    double nusselt =
        IntStream.range(0, n)
            .mapToDouble(j -> 2 * n * (0.5 - flow.sample("temperature", 0, j)))
            .average()
            .orElseThrow();
    List<Finding> findings =
        new ArrayList<>(
            List.of(
                Finding.within(0.02, "Nusselt number", nusselt, davis.value("nu_mean", rayleigh))));
    Chart chart =
        new Chart(
            "Centrelines at Ra " + rayleigh,
            new Chart.Scale("y for u, x for v", false),
            new Chart.Scale("velocity", false));
    for (String field : List.of("u", "v")) {
      DoubleUnaryOperator line = centreline(flow, field);
      Chart.Point top =
          peak(Lists.of(n, i -> new Chart.Point((i + 0.5) / n, line.applyAsDouble((i + 0.5) / n))));
      double expected = davis.value(field + "_max", rayleigh);
      chart.add(field, findings.size() - 1, curve(line));
      chart.addMarks(
          "published maximum", findings.size() - 1, List.of(new Chart.Point(top.x(), expected)));
      findings.add(Finding.within(0.02, "largest " + field, top.y(), expected));
    }
    return new Case.Result(findings, List.of(chart));
  }

  /** The top of the parabola through the highest of evenly spaced points and its neighbours. */
  static Chart.Point peak(List<Chart.Point> points) {
    int at =
        IntStream.range(1, points.size() - 1)
            .boxed()
            .max(Comparator.comparingDouble(i -> points.get(i).y()))
            .orElseThrow();
    double slope = (points.get(at + 1).y() - points.get(at - 1).y()) / 2;
    double bend = points.get(at + 1).y() - 2 * points.get(at).y() + points.get(at - 1).y();
    double shift = bend < 0 ? Math.max(-1, Math.min(1, -slope / bend)) : 0;
    return new Chart.Point(
        points.get(at).x() + shift * (points.get(at + 1).x() - points.get(at).x()),
        points.get(at).y() + slope * shift / 2);
  }

  private static DoubleUnaryOperator centreline(Flow flow, String field) {
    return place -> field.equals("u") ? flow.at("u", 0.5, place) : flow.at("v", place, 0.5);
  }

  private static List<Chart.Point> curve(DoubleUnaryOperator line) {
    return Lists.of(201, i -> new Chart.Point(i / 200.0, line.applyAsDouble(i / 200.0)));
  }
}
