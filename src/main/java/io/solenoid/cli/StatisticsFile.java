package io.solenoid.cli;

import io.solenoid.grid.FieldArray;
import io.solenoid.simulation.Simulation;
import io.solenoid.simulation.Statistics;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A run's {@code stats.csv}. */
final class StatisticsFile implements AutoCloseable {
  private final Simulation simulation;
  private final Writer out;

  StatisticsFile(Path file, Simulation simulation) throws IOException {
    this.simulation = simulation;
    String header = String.join(",", row(0).keySet());
    out = Files.newBufferedWriter(file);
    out.write(header + "\n");
  }

  void add(int step) throws IOException {
    out.write(
        row(step).values().stream()
            .map(String::valueOf)
            .collect(Collectors.joining(",", "", "\n")));
  }

  private Map<String, Number> row(int step) {
    Statistics now = simulation.statistics().get(0);
    Map<String, Number> row = new LinkedHashMap<>();
    row.put("step", step);
    row.put("time", simulation.time());
    row.put("max_divergence", now.maxDivergence());
    row.put("kinetic_energy", now.kineticEnergy());
    row.put("iterations", now.iterations());
    if (simulation.isLiquid()) {
      row.put("volume", simulation.surface(0).volume());
    }
    List<Map<String, FieldArray>> loads = simulation.loads();
    for (int obstacle = 0; obstacle < loads.size(); obstacle++) {
      for (Map.Entry<String, FieldArray> load : loads.get(obstacle).entrySet()) {
        double[] components = load.getValue().toDoubles();
        for (int a = 0; a < components.length; a++) {
          row.put(
              load.getKey() + "_" + "xyz".charAt(components.length == 1 ? 2 : a) + "_" + obstacle,
              components[a]);
        }
      }
    }
    return row;
  }

  void flush() throws IOException {
    out.flush();
  }

  @Override
  public void close() throws IOException {
    out.close();
  }
}
