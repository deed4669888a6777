package io.solenoid.app.validate;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.render.Chart;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;

/**
 * The course of a liquid that swings. Time is in the theory's periods.
 *
 * @param mode the displacement, which is 0 at rest
 * @param energy the kinetic energy
 */
record Oscillation(List<Chart.Point> mode, List<Chart.Point> energy) {
  /** Runs a scene to its end, after {@code start} has set it going. */
  static Oscillation of(
      Scene scene, double period, Consumer<Simulation> start, ToDoubleFunction<FieldArray> mode) {
    Oscillation course = new Oscillation(new ArrayList<>(), new ArrayList<>());
    try (Simulation simulation = scene.start()) {
      start.accept(simulation);
      scene
          .schedule()
          .run(
              simulation,
              step -> {
                double time = simulation.time() / period;
                FieldArray positions = simulation.get("positions").entry(0);
                course.mode.add(new Chart.Point(time, mode.applyAsDouble(positions)));
                course.energy.add(
                    new Chart.Point(time, simulation.statistics().get(0).kineticEnergy()));
              });
    }
    return course;
  }

  /** The measured period over the theory's, from the zeros of the displacement after the start. */
  double period() {
    List<Double> zeros = new ArrayList<>();
    for (int i = 1; i < mode.size(); i++) {
      Chart.Point from = mode.get(i - 1);
      Chart.Point to = mode.get(i);
      if (from.x() > 0.1 && (from.y() < 0) != (to.y() < 0)) {
        zeros.add(from.x() + (to.x() - from.x()) * from.y() / (from.y() - to.y()));
      }
    }
    // Whole periods, since a crest and a trough take different times.
    int periods = (zeros.size() - 1) / 2;
    return periods < 1 ? Double.NaN : (zeros.get(2 * periods) - zeros.get(0)) / periods;
  }

  /** The largest kinetic energy within a quarter period of a time. */
  double peak(double time) {
    return energy.stream()
        .filter(point -> Math.abs(point.x() - time) < 0.25)
        .mapToDouble(Chart.Point::y)
        .max()
        .orElseThrow();
  }
}
