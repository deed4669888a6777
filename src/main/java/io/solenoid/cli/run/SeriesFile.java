package io.solenoid.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.solenoid.internal.file.AtomicFile;
import io.solenoid.simulation.Simulation;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** A CSV file with a row for each step of a run. It grows by whole rows. */
final class SeriesFile implements AutoCloseable {
  private final Path file;
  private final Simulation simulation;
  private final Supplier<Map<String, Number>> measure;
  private final FileChannel out;

  /** Keeps the rows of the steps that are taken already. */
  SeriesFile(Path file, Simulation simulation, Supplier<Map<String, Number>> measure, int taken)
      throws IOException {
    this.file = file;
    this.simulation = simulation;
    this.measure = measure;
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

  void add(int step) throws IOException {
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
    Map<String, Number> row = new LinkedHashMap<>();
    row.put("step", step);
    row.put("time", simulation.time());
    row.putAll(measure.get());
    return row;
  }

  @Override
  public void close() throws IOException {
    out.close();
  }
}
