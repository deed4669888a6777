package io.solenoid.app.bench;

import io.solenoid.app.Host;
import io.solenoid.dataset.internal.FolderStore;
import io.solenoid.dataset.internal.Generator;
import io.solenoid.dataset.internal.Job;
import io.solenoid.dataset.internal.LocalWorkers;
import io.solenoid.dataset.internal.Store;
import io.solenoid.internal.Lists;
import io.solenoid.internal.Seeds;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Measures what writing a dataset costs, in time and in memory. */
public record DatasetSpeed(PrintWriter out) {
  private static final int TIMED_RUNS = 8;

  public void measure(int repeats) throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("solenoid-bench");
    FolderStore store = new FolderStore(folder.toString());
    try {
      memory(store);
      throughput(store, repeats);
    } finally {
      clear(store);
      Files.delete(folder);
    }
  }

  private void memory(Store store) throws IOException, InterruptedException {
    out.printf("%nPeak memory of the process, while it writes random-wake for 100 steps%n");
    for (int runs : new int[] {10, 100}) {
      write(Scene.load("random-wake", "steps=100"), "npz", store, runs);
      out.printf(
          Locale.ROOT, "  %3d runs  %.0f MB%n", runs, Host.peakResidentBytes().orElse(0L) / 1e6);
    }
  }

  private void throughput(Store store, int repeats) throws IOException, InterruptedException {
    Scene scene = Scene.load("random-wake", "steps=400");
    Map<String, double[]> seconds = new LinkedHashMap<>();
    for (int repeat = 0; repeat < repeats; repeat++) {
      for (String format : Lists.join(List.of("bare"), Job.FORMATS)) {
        clear(store);
        long start = System.nanoTime();
        if (format.equals("bare")) {
          LocalWorkers.each(scene, TIMED_RUNS, run -> () -> simulate(scene, run), done -> {});
        } else {
          write(scene, format, store, TIMED_RUNS);
        }
        seconds.computeIfAbsent(format, unused -> new double[repeats])[repeat] =
            (System.nanoTime() - start) / 1e9;
      }
    }
    out.printf(
        "%nSteps a second over %s runs of 400 steps, keeping every tenth frame%n", TIMED_RUNS);
    double bare = Stopwatch.median(seconds.values().iterator().next());
    seconds.forEach(
        (format, times) ->
            out.printf(
                Locale.ROOT,
                "  %-9s %5.0f  %.0f%%%n",
                format,
                TIMED_RUNS * 400 / Stopwatch.median(times),
                100 * bare / Stopwatch.median(times)));
  }

  private static int simulate(Scene scene, int run) {
    try (Simulation simulation = scene.start(Seeds.of(0, run))) {
      return scene.schedule().run(simulation, step -> {});
    }
  }

  private static void write(Scene scene, String format, Store store, int runs)
      throws IOException, InterruptedException {
    clear(store);
    PrintWriter silent = new PrintWriter(Writer.nullWriter());
    new Generator(
            scene, new Job(Job.VERSION, scene.document().fingerprint(), format, 0, 10, 0), store)
        .complete(runs, false, new LocalWorkers(), silent);
  }

  private static void clear(Store store) throws IOException {
    for (String name : store.list().keySet()) {
      store.delete(name);
    }
  }
}
