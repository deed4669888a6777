package io.solenoid.internal.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.file.AtomicFile;
import io.solenoid.simulation.Simulation;
import io.solenoid.simulation.Statistics;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** A run's {@code stats.csv}. It grows by whole rows. */
public final class StatisticsFile implements AutoCloseable {
  private final Path file;
  private final Simulation simulation;
  private final FileChannel out;

  /** Keeps the rows of the steps that are taken already. */
  public StatisticsFile(Path file, Simulation simulation, int taken) throws IOException {
    this.file = file;
    this.simulation = simulation;
    Set<String> columns = row(0).keySet();
    StringBuilder kept = new StringBuilder(String.join(",", columns) + "\n");
    if (taken > 0 && Files.exists(file)) {
      Files.readAllLines(file).stream()
          .filter(
              line ->
                  line.matches("\\d{1,9},.*")
                      && Integer.parseInt(line.substring(0, line.indexOf(','))) <= taken)
          // An earlier release wrote fewer columns, which stay empty.
          .forEach(
              line ->
                  kept.append(line)
                      .append(",".repeat(Math.max(0, columns.size() - line.split(",", -1).length)))
                      .append('\n'));
    }
    AtomicFile.write(file, kept.toString());
    out = FileChannel.open(file, StandardOpenOption.WRITE).position(Files.size(file));
  }

  public void add(int step) throws IOException {
    String line =
        row(step).values().stream().map(String::valueOf).collect(Collectors.joining(",", "", "\n"));
    long end = out.position();
    try {
      Channels.newOutputStream(out).write(line.getBytes(UTF_8));
    } catch (IOException e) {
      out.truncate(end);
      throw new IOException("Could not write " + file + ": " + e.getMessage(), e);
    }
  }

  private Map<String, Number> row(int step) {
    Statistics now = simulation.statistics().get(0);
    Map<String, Number> row = new LinkedHashMap<>();
    row.put("step", step);
    row.put("time", simulation.time());
    row.put("max_divergence", now.maxDivergence());
    row.put("kinetic_energy", now.kineticEnergy());
    row.put("iterations", now.iterations());
    if (simulation.engine().schema().hasParticles()) {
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
    now.totals().forEach((name, total) -> row.put("total_" + name, total));
    return row;
  }

  @Override
  public void close() throws IOException {
    out.close();
  }
}
