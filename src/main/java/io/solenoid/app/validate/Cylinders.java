package io.solenoid.app.validate;

import io.solenoid.internal.render.Chart;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * The cylinder in a channel, of Schaefer and Turek. A reference is the middle of their interval.
 */
final class Cylinders {
  private static final double DIAMETER = 0.1;

  private Cylinders() {}

  private static double published(String name, String quantity) {
    Reference table = Reference.read("schaefer-turek");
    return (table.value("lower", name, quantity) + table.value("upper", name, quantity)) / 2;
  }

  static Case.Result steady(boolean coarse) {
    Flow flow =
        coarse
            ? new Flow("cylinder-steady", Flow.cells(220, 41), "dt=0.0125", "time=5")
            : new Flow("cylinder-steady");
    double unit = 0.2 * 0.2 * DIAMETER / 2;
    double difference = surfacePressure(flow, 0.15, -1) - surfacePressure(flow, 0.25, 1);
    return new Case.Result(
        List.of(
            Finding.within(
                0.02, "drag coefficient", flow.lastForce().x() / unit, published("2D-1", "cd")),
            Finding.within(0.02, "pressure difference", difference, published("2D-1", "dp")),
            Finding.beside(
                "lift coefficient", flow.lastForce().y() / unit, published("2D-1", "cl"))),
        List.of());
  }

  /** On the axis, from a parabola through three points in the fluid. */
  private static double surfacePressure(Flow flow, double x, int outward) {
    DoubleUnaryOperator cellsOut =
        cells -> flow.at("pressure", x + outward * cells * flow.grid.spacing(0), 0.2);
    return (35 * cellsOut.applyAsDouble(1.5)
            - 42 * cellsOut.applyAsDouble(2.5)
            + 15 * cellsOut.applyAsDouble(3.5))
        / 8;
  }

  /** Case 2D-3: the inflow rises and falls, up to Reynolds number 100. */
  static Case.Result pulse(boolean coarse) {
    String inflow = "boundaries.x-.velocity=[sin(pi*t/8), 0]";
    Flow flow =
        coarse
            ? new Flow("cylinder", inflow, "time=8", Flow.cells(264, 49), "dt=0.0025")
            : new Flow("cylinder", inflow, "time=8");
    Reference table = Reference.read("john");
    Chart chart =
        new Chart(
            "Forces in case 2D-3",
            new Chart.Scale("time", false),
            new Chart.Scale("coefficient", false));
    List<Finding> findings = new ArrayList<>();
    List<Chart.Point> published = new ArrayList<>();
    for (String name : List.of("drag", "lift")) {
      boolean drag = name.equals("drag");
      List<Chart.Point> points =
          flow.forces.stream()
              .map(
                  force ->
                      new Chart.Point(
                          force.time(), (drag ? force.x() : force.y()) / (DIAMETER / 2)))
              .toList();
      chart.add(
          name,
          findings.size(),
          IntStream.range(0, points.size() / 10).mapToObj(i -> points.get(10 * i)).toList());
      published.add(new Chart.Point(Cavities.peak(points).x(), table.value("peak", name)));
      findings.add(
          Finding.within(
              drag ? 0.02 : 0.1,
              "peak " + name,
              Cavities.peak(points).y(),
              table.value("peak", name)));
    }
    chart.addMarks("published maxima", 6, published);
    return new Case.Result(findings, List.of(chart));
  }

  static Case.Result shedding(boolean coarse) {
    Flow flow =
        coarse
            ? new Flow("cylinder", Flow.cells(264, 49), "dt=0.0025", "time=5")
            : new Flow("cylinder");
    double unit = DIAMETER / 2;
    // The last second holds three periods.
    List<Flow.Force> late =
        flow.forces.stream().filter(force -> force.time() > flow.lastForce().time() - 1).toList();
    List<Chart.Point> drag =
        late.stream().map(force -> new Chart.Point(force.time(), force.x() / unit)).toList();
    List<Chart.Point> lift =
        late.stream().map(force -> new Chart.Point(force.time(), force.y() / unit)).toList();
    double frequency = Periods.of(lift).frequency();
    Chart chart =
        new Chart(
            "Forces in case 2D-2",
            new Chart.Scale("time", false),
            new Chart.Scale("coefficient", false));
    chart.add("drag", 0, drag);
    chart.add("lift", 1, lift);
    chart.addMarks(
        "published maxima",
        6,
        List.of(
            new Chart.Point(Cavities.peak(drag).x(), published("2D-2", "cd_max")),
            new Chart.Point(Cavities.peak(lift).x(), published("2D-2", "cl_max"))));
    return new Case.Result(
        List.of(
            Finding.within(
                0.02, "Strouhal number", frequency * DIAMETER, published("2D-2", "strouhal")),
            Finding.within(0.03, "peak drag", Cavities.peak(drag).y(), published("2D-2", "cd_max")),
            Finding.within(0.1, "peak lift", Cavities.peak(lift).y(), published("2D-2", "cl_max"))),
        List.of(chart));
  }
}
