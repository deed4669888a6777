package io.solenoid.cli.run;

import io.solenoid.io.BadInputException;
import io.solenoid.simulation.Simulation;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a run measures: its statistics, its probes, and the measures that were asked for. */
public final class Series implements Closeable {
  /** What may be asked for. Each goes to the file of its name. */
  public enum Measure {
    ENSTROPHY,
    SPECTRUM,
    CORRELATION,
    MOMENTS
  }

  private final Map<String, Supplier<Map<String, Number>>> rows = new LinkedHashMap<>();
  private final Simulation simulation;
  private final @Nullable Moments moments;
  private final List<SeriesFile> files = new ArrayList<>();

  /**
   * Throws if a measure does not suit the scene. It writes nothing yet. The moments count from
   * {@code averageFrom} on.
   */
  public Series(
      Simulation simulation, List<double[]> probes, Set<Measure> measures, double averageFrom) {
    moments = measures.contains(Measure.MOMENTS) ? new Moments(simulation, averageFrom) : null;
    this.simulation = simulation;
    Rows measured = new Rows(simulation);
    rows.put("stats.csv", measured::statistics);
    if (!probes.isEmpty()) {
      rows.put("probes.csv", () -> measured.probes(probes));
    }
    if (!measures.isEmpty() && simulation.isLiquid()) {
      throw new BadInputException("--measure needs smoke, but the scene is a liquid. Remove it.");
    }
    if (measures.contains(Measure.ENSTROPHY)) {
      rows.put("enstrophy.csv", measured::enstrophy);
    }
    if (measures.contains(Measure.CORRELATION)) {
      rows.put("correlation.csv", measured::correlations);
    }
    if (measures.contains(Measure.SPECTRUM)) {
      try {
        measured.spectrum();
      } catch (IllegalArgumentException e) {
        throw new BadInputException(
            "--measure spectrum: " + e.getMessage() + " Set boundaries: periodic.", e);
      }
      rows.put("spectrum.csv", measured::spectrum);
    }
  }

  /** Starts the files, and keeps the rows of the steps that are taken already. */
  public void open(RunFolder folder, int taken, Consumer<String> warn) throws IOException {
    if (moments != null && !moments.resume(folder.path().resolve(Moments.FILE))) {
      warn.accept(
          Moments.FILE
              + " does not hold all the steps so far. Its array 'from' gives the time at which it"
              + " starts.");
    }
    for (Map.Entry<String, Supplier<Map<String, Number>>> file : rows.entrySet()) {
      files.add(
          new SeriesFile(folder.path().resolve(file.getKey()), simulation, file.getValue(), taken));
    }
  }

  /** To be called before each frame, so that a resumed run can go on with the moments. */
  public void save(RunFolder folder) throws IOException {
    if (moments != null) {
      moments.write(folder.path().resolve(Moments.FILE));
    }
  }

  public void add(int step) throws IOException {
    if (moments != null) {
      moments.add();
    }
    for (SeriesFile file : files) {
      file.add(step);
    }
  }

  @Override
  public void close() throws IOException {
    for (SeriesFile file : files) {
      file.close();
    }
  }
}
