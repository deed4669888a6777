package io.solenoid.cli.run;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.format.FrameFile;
import io.solenoid.io.Npz;
import io.solenoid.simulation.Simulation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/**
 * The mean and the variance over time of each field of a run, in which a step weighs as much as it
 * is long.
 */
final class Moments {
  static final String FILE = "moments.npz";

  private final Simulation simulation;
  private final Map<String, double[]> means = new HashMap<>();
  private final Map<String, double[]> variances = new HashMap<>();
  private double from;
  private double until;

  /** Of the steps after this time. */
  Moments(Simulation simulation, double from) {
    this.simulation = simulation;
    this.from = from;
    until = from;
  }

  /**
   * Goes on from the file, if that ends where the simulation stands.
   *
   * @return false if the moments cannot cover all the steps that they should
   */
  boolean resume(Path file) {
    if (simulation.time() <= from) {
      return true;
    }
    Map<String, FieldArray> stored =
        Files.exists(file) ? FrameFile.read(file, name -> true) : Map.of();
    Function<String, double[]> values =
        name -> stored.containsKey(name) ? stored.get(name).toDoubles() : new double[0];
    boolean fits =
        Arrays.equals(values.apply("until"), new double[] {simulation.time()})
            && values.apply("from").length == 1;
    for (String name : simulation.engine().schema().gridNames()) {
      means.put(name, values.apply("mean_" + name));
      variances.put(name, values.apply("variance_" + name));
      int size = simulation.get(name).size();
      fits &=
          values.apply("mean_" + name).length == size
              && values.apply("variance_" + name).length == size;
    }
    double wanted = from;
    until = simulation.time();
    from = fits ? values.apply("from")[0] : until;
    if (!fits) {
      means.clear();
      variances.clear();
    }
    return from == wanted;
  }

  /** Adds the state after a step, by West's weighted update (1979). */
  void add() {
    double now = simulation.time();
    if (now <= until) {
      return;
    }
    double share = (now - until) / (now - from);
    until = now;
    for (String name : simulation.engine().schema().gridNames()) {
      double[] values = simulation.get(name).toDoubles();
      double[] mean = means.computeIfAbsent(name, unused -> new double[values.length]);
      double[] variance = variances.computeIfAbsent(name, unused -> new double[values.length]);
      for (int i = 0; i < values.length; i++) {
        double change = values[i] - mean[i];
        mean[i] += share * change;
        variance[i] = (variance[i] + share * change * change) * (1 - share);
      }
    }
  }

  /** It writes nothing before the first step that counts. */
  void write(Path file) throws IOException {
    if (means.isEmpty()) {
      return;
    }
    Npz archive = FrameFile.empty().put("from", from).put("until", until);
    for (String name : simulation.engine().schema().gridNames()) {
      long[] shape = simulation.engine().schema().get(name).shape().asArray();
      archive.put("mean_" + name, FieldArray.of(Objects.requireNonNull(means.get(name)), shape));
      archive.put(
          "variance_" + name, FieldArray.of(Objects.requireNonNull(variances.get(name)), shape));
    }
    archive.write(file);
  }
}
