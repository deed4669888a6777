package io.solenoid.app.validate;

import io.solenoid.internal.render.Chart;
import java.util.List;
import java.util.stream.IntStream;

/** The whole periods of a signal, from the first time that it rises through 0 to the last. */
record Periods(int count, double start, double end) {
  static Periods of(List<Chart.Point> signal) {
    double[] rises =
        IntStream.range(1, signal.size())
            .filter(i -> signal.get(i - 1).y() < 0 && signal.get(i).y() >= 0)
            .mapToDouble(i -> zero(signal.get(i - 1), signal.get(i)))
            .toArray();
    return rises.length < 2
        ? new Periods(0, 0, 0)
        : new Periods(rises.length - 1, rises[0], rises[rises.length - 1]);
  }

  private static double zero(Chart.Point before, Chart.Point after) {
    return after.x() - after.y() * (after.x() - before.x()) / (after.y() - before.y());
  }

  double frequency() {
    return count == 0 ? 0 : count / (end - start);
  }

  /** Of another signal, each of whose values holds for the step that ends at its time. */
  double mean(List<Chart.Point> steps) {
    double sum = 0;
    for (int i = 1; i < steps.size(); i++) {
      double overlap = Math.min(end, steps.get(i).x()) - Math.max(start, steps.get(i - 1).x());
      sum += Math.max(0, overlap) * steps.get(i).y();
    }
    return sum / (end - start);
  }
}
