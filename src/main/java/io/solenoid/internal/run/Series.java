package io.solenoid.internal.run;

import io.solenoid.io.BadInputException;
import io.solenoid.simulation.Simulation;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** The CSV files of a run: its statistics, its probes, and the measures that were asked for. */
public final class Series implements Closeable {
  /** What may be asked for. Each goes to the file of its name. */
  public enum Measure {
    ENSTROPHY,
    SPECTRUM
  }

  private final Map<String, Supplier<Map<String, Number>>> rows = new LinkedHashMap<>();
  private final Simulation simulation;
  private final List<SeriesFile> files = new ArrayList<>();

  /** Throws if a measure does not suit the scene. It writes nothing yet. */
  public Series(Simulation simulation, List<double[]> probes, Set<Measure> measures) {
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
  public void open(RunFolder folder, int taken) throws IOException {
    for (Map.Entry<String, Supplier<Map<String, Number>>> file : rows.entrySet()) {
      files.add(
          new SeriesFile(folder.path().resolve(file.getKey()), simulation, file.getValue(), taken));
    }
  }

  public void add(int step) throws IOException {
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
