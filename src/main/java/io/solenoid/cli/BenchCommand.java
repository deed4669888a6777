package io.solenoid.cli;

import io.solenoid.app.Host;
import io.solenoid.app.bench.BodySpeed;
import io.solenoid.app.bench.DamBreak;
import io.solenoid.app.bench.DatasetSpeed;
import io.solenoid.app.bench.LongRuns;
import io.solenoid.app.bench.Plume;
import io.solenoid.app.bench.ViewerSpeed;
import io.solenoid.internal.runtime.NativeLibrary;
import io.solenoid.io.BadInputException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "bench",
    description = "Measure the speed and the memory of the dam break and the plume.")
final class BenchCommand implements Callable<Integer> {
  static final long TRIAD_BYTES = 512L << 20;
  private static final List<Plume> TIMED =
      List.of(new Plume(256, 2), new Plume(64, 3), new Plume(128, 3));
  private static final List<Plume> COLD =
      List.of(
          new Plume(256, 3),
          new Plume(128, 3),
          new Plume(64, 3),
          new Plume(32, 3),
          new Plume(2048, 2),
          new Plume(1024, 2),
          new Plume(256, 2),
          new Plume(64, 2));

  @Spec private CommandSpec spec;
  @Mixin private Machine machine;

  @Option(
      names = "--size",
      paramLabel = "N^D",
      split = ",",
      description = "Measure only these grids, such as 256^2,64^3.")
  private List<String> sizes = new ArrayList<>();

  @Option(
      names = "--repeats",
      paramLabel = "N",
      description = "Runs to take the median of. Default: ${DEFAULT-VALUE}.")
  private int repeats = 5;

  @Option(
      names = "--training",
      description = "Measure a long rollout and a long training run instead.")
  private boolean training;

  @Option(
      names = "--liquid",
      description = "Measure only the dam break, and also at 6.3 million particles.")
  private boolean liquid;

  @Option(
      names = "--mantaflow",
      paramLabel = "PROGRAM",
      description = "Also run the dam break in this build of mantaflow.")
  private @Nullable Path mantaflow;

  @Option(names = "--dataset", description = "Measure the writing of a dataset instead.")
  private boolean dataset;

  @Option(names = "--bodies", description = "Measure free bodies against prescribed ones instead.")
  private boolean bodies;

  @Option(names = "--viewer", description = "Measure the frames that the viewer delivers instead.")
  private boolean viewer;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (mantaflow != null && !(Files.isRegularFile(mantaflow) && Files.isExecutable(mantaflow))) {
      throw new BadInputException(
          "--mantaflow: " + mantaflow + " is no program. Give the path of its 'manta'.");
    }
    Machine.atLeast(1, repeats, "--repeats");
    List<Plume> chosen = sizes.stream().map(BenchCommand::parse).toList();
    machine.prepare();
    NativeLibrary.require("The benchmark");
    out().println(Host.summary());
    if (dataset) {
      new DatasetSpeed(out()).measure(repeats);
      return 0;
    }
    if (bodies) {
      out().print(BodySpeed.table(repeats).toText());
      return 0;
    }
    if (viewer) {
      ViewerSpeed.measure(out());
      return 0;
    }
    if (training) {
      new LongRuns(out()).gradient();
      new LongRuns(out()).training();
      return 0;
    }
    // Memory comes first: the process's peak can only rise.
    if (chosen.isEmpty() || liquid || mantaflow != null) {
      DamBreak dam = new DamBreak(out());
      DamBreak.Figures figures = dam.benchmark(repeats);
      if (mantaflow != null) {
        dam.mantaflow(mantaflow, figures);
      }
      if (liquid) {
        dam.largest(figures);
        return 0;
      }
    }
    coldStarts(chosen.isEmpty() ? COLD : chosen);
    steps(chosen.isEmpty() ? TIMED : chosen);
    gradients(chosen.isEmpty() ? TIMED : chosen);
    return 0;
  }

  private static Plume parse(String size) {
    if (!size.matches("([2-9]|[1-9]\\d{1,3})\\^[23]")) {
      throw new BadInputException("--size: write '" + size + "' like 256^2 or 64^3.");
    }
    return new Plume(
        Integer.parseInt(size.substring(0, size.length() - 2)), size.endsWith("2") ? 2 : 3);
  }

  private void coldStarts(List<Plume> plumes) {
    Plume largest = plumes.stream().max(Comparator.comparingLong(Plume::cells)).orElseThrow();
    out()
        .printf(
            "%nMultigrid iterations from a cold start, to 1e-5, at step %s%n", Plume.FIRST_TIMED);
    List<Long> peak = new ArrayList<>();
    row(largest, "%d", largest.coldIterations(() -> Host.peakResidentBytes().ifPresent(peak::add)));
    plumes.stream()
        .filter(plume -> !plume.equals(largest))
        .forEach(plume -> row(plume, "%d", plume.coldIterations(() -> {})));
    for (long bytes : peak) {
      out().printf("%nPeak memory of the whole process%n");
      row(largest, "%.0f MB, %.0f bytes a cell", bytes / 1e6, (double) bytes / largest.cells());
    }
  }

  private void steps(List<Plume> plumes) {
    double bandwidth = NativeLibrary.triad(TRIAD_BYTES, 20);
    out()
        .printf(
            Locale.ROOT,
            "%nWhole steps %d to %d, against Kim's bound at the triad's %.1f GB/s%n",
            Plume.FIRST_TIMED,
            Plume.FIRST_TIMED + Plume.TIMED - 1,
            bandwidth / 1e9);
    row("", "%9s %9s %7s %11s", "ms", "bound ms", "ratio", "iterations");
    for (Plume plume : plumes) {
      Plume.Speed speed = plume.speed(repeats);
      double bound = plume.boundMillis(bandwidth);
      row(
          plume,
          "%9.2f %9.2f %7.2f %11.1f",
          speed.millis(),
          bound,
          speed.millis() / bound,
          speed.iterations());
    }
  }

  private void gradients(List<Plume> plumes) {
    out().printf("%nMilliseconds a step over %s unrolled steps%n", Plume.UNROLLED);
    row("", "%9s %13s %7s", "forward", "and backward", "ratio");
    for (Plume plume : plumes) {
      Plume.Rollout time = plume.rollout(repeats);
      row(plume, "%9.2f %13.2f %7.2f", time.forward(), time.both(), time.both() / time.forward());
    }
  }

  private void row(Object label, String format, Object... values) {
    out().printf("  %-8s%s%n", label, String.format(Locale.ROOT, format, values));
  }

  private PrintWriter out() {
    return spec.commandLine().getOut();
  }
}
