package io.solenoid.app.validate;

import io.solenoid.geometry.Box;
import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Region;
import io.solenoid.geometry.Sphere;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.internal.render.Chart;
import io.solenoid.physics.Advection;
import io.solenoid.simulation.Simulation;
import io.solenoid.smoke.Smoke;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** The force on a body against what the laws of motion demand. */
final class Bodies {
  private static final double VISCOSITY = 0.001;

  private Bodies() {}

  static Case.Result balance(boolean coarse) {
    String[] grid =
        coarse
            ? new String[] {Flow.cells(100, 41), "dt=0.0125"}
            : new String[] {Flow.cells(200, 82), "dt=0.004"};
    List<String> shapes =
        List.of(
            "box: {min: [0.15, 0.15], max: [0.25, 0.25]}",
            "sphere: {center: [0.2, 0.2], radius: 0.05}");
    return new Case.Result(
        Lists.of(
            2,
            i -> {
              Flow flow =
                  new Flow(
                      "cylinder-steady",
                      grid[0],
                      grid[1],
                      "size=[1, 0.41]",
                      "time=5",
                      "obstacles=[{" + shapes.get(i) + "}]");
              return Finding.within(
                  0.02,
                  i == 0 ? "drag of a square" : "drag of a disc",
                  flow.lastForce().x(),
                  momentumLost(flow));
            }),
        List.of());
  }

  /**
   * The x momentum that enters a rectangle round the body, less what leaves it, in a steady flow.
   */
  private static double momentumLost(Flow flow) {
    double[] x = {0.08, 0.36};
    double[] y = {0.08, 0.33};
    double h = flow.grid.spacing(0);
    int parts = 500;
    double sum = 0;
    for (int part = 0; part < parts; part++) {
      double alongX = x[0] + (part + 0.5) / parts * (x[1] - x[0]);
      double alongY = y[0] + (part + 0.5) / parts * (y[1] - y[0]);
      for (int end = 0; end < 2; end++) {
        double dudx =
            (flow.at("u", x[end] + h / 2, alongY) - flow.at("u", x[end] - h / 2, alongY)) / h;
        double acrossX =
            Math.pow(flow.at("u", x[end], alongY), 2)
                + flow.at("pressure", x[end], alongY)
                - 2 * VISCOSITY * dudx;
        double shear =
            (flow.at("u", alongX, y[end] + h / 2)
                    - flow.at("u", alongX, y[end] - h / 2)
                    + flow.at("v", alongX + h / 2, y[end])
                    - flow.at("v", alongX - h / 2, y[end]))
                / h;
        double acrossY =
            flow.at("u", alongX, y[end]) * flow.at("v", alongX, y[end]) - VISCOSITY * shear;
        sum += (1 - 2 * end) * (acrossX * (y[1] - y[0]) + acrossY * (x[1] - x[0])) / parts;
      }
    }
    return sum;
  }

  /** The disc has a radius of 1 and an acceleration of 1. */
  static Case.Result addedMass(boolean coarse) {
    Flow flow =
        coarse ? new Flow("accelerated-disc", Flow.cells(300, 288)) : new Flow("accelerated-disc");
    List<Chart.Point> masses =
        flow.forces.stream().map(force -> new Chart.Point(force.time(), -force.x())).toList();
    Chart chart =
        new Chart(
            "Added mass of a disc",
            new Chart.Scale("time", false),
            new Chart.Scale("force over acceleration", false));
    chart.add("Solenoid", 0, masses);
    chart.add(
        "displaced fluid",
        6,
        List.of(new Chart.Point(0, Math.PI), new Chart.Point(flow.lastForce().time(), Math.PI)));
    return new Case.Result(
        List.of(
            Finding.within(
                0.02,
                "added mass, mean over the run",
                masses.stream().mapToDouble(Chart.Point::y).average().orElseThrow(),
                Math.PI)),
        List.of(chart));
  }

  /**
   * A disc spins in a fixed ring. The torque on both is {@code 4 pi nu w a^2 b^2 / (b^2 - a^2)}.
   */
  static Case.Result couette(boolean coarse) {
    double exact = 4 * Math.PI * 0.05 * 16 * 100 / (100 - 16);
    List<Finding> findings = new ArrayList<>();
    for (Advection scheme : List.of(Advection.CENTRAL, Advection.MACCORMACK)) {
      // Whole cells are of first order, so they take a finer grid.
      int n = scheme.isFiniteVolume() ? (coarse ? 36 : 48) : (coarse ? 144 : 192);
      Region ring =
          Box.between(Value.of(-2, -2), Value.of(26, 26)).difference(Sphere.at(12, 12).radius(10));
      Smoke smoke =
          Smoke.on(Grid.of(n, n).withSize(24, 24))
              .advection(scheme)
              .viscosity(1)
              .obstacle(Obstacle.of(Sphere.at(12, 12).radius(4)).withSpin(Value.of(0.05)))
              .obstacle(ring)
              .build();
      try (Simulation simulation = Simulation.start(smoke)) {
        simulation.step(0.05, 600);
        for (int body = 0; body < 2; body++) {
          double torque =
              Objects.requireNonNull(simulation.loads().get(body).get("torque")).get(0, 0);
          String name =
              "torque on the "
                  + (body == 0 ? "disc, " : "ring, ")
                  + scheme.name().toLowerCase(Locale.ROOT);
          findings.add(Finding.within(0.02, name, torque, body == 0 ? -exact : exact));
        }
      }
    }
    return new Case.Result(findings, List.of());
  }
}
