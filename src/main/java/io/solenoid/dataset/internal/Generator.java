package io.solenoid.dataset.internal;

import io.solenoid.internal.file.AtomicFile;
import io.solenoid.internal.file.Json;
import io.solenoid.internal.file.Progress;
import io.solenoid.io.BadInputException;
import io.solenoid.scene.Scene;
import java.io.Closeable;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Brings a folder to a finished dataset. Its job is written first and its manifest last, so any
 * run's file that is there in between is whole, and belongs to that job.
 */
public record Generator(Scene scene, Job job, Store store) {
  /** Of the scene's copy, and of the job. */
  public static final String PREFIX = "dataset-";

  private static final String JOB = PREFIX + "job.json";
  private static final String RUNS = "run_\\d{6,9}\\.(npz|tfrecord|h5)";
  private static final String OWN =
      RUNS + "|manifest\\.json|dataset-(job\\.json|scene\\.json|file-\\d+(\\.\\w+)?)";

  /** How many runs the dataset has, and how many of them were simulated now. */
  public record Outcome(int runs, int simulated) {}

  /** A finished dataset with more runs keeps them. */
  @SuppressWarnings("try")
  public Outcome complete(int wanted, boolean force, Workers workers, PrintWriter err)
      throws IOException, InterruptedException {
    try (Closeable lock = store.lock()) {
      return fill(wanted, force, workers, err);
    }
  }

  private Outcome fill(int wanted, boolean force, Workers workers, PrintWriter err)
      throws IOException, InterruptedException {
    Map<String, Long> files = claim(force);
    List<Manifest.Run> listed =
        files.containsKey(Manifest.FILE)
            ? Manifest.parse(store.read(Manifest.FILE)).map(Manifest::runs).orElse(List.of())
            : List.of();
    int count = Math.max(wanted, listed.size());
    Map<Integer, Manifest.Run> runs = new TreeMap<>();
    List<Order> orders = new ArrayList<>();
    for (int run = 0; run < count; run++) {
      long bytes = files.getOrDefault(job.fileOf(run), 0L);
      if (run < listed.size() && listed.get(run).bytes() == bytes) {
        runs.put(run, listed.get(run));
      } else {
        boolean written = bytes > 0 && run >= listed.size();
        if (!written && files.containsKey(job.fileOf(run))) {
          // It is damaged, and would pass for another attempt's.
          store.delete(job.fileOf(run));
        }
        orders.add(new Order(job, store, run, written));
      }
    }
    if (!orders.isEmpty()) {
      try (Progress progress = new Progress(err, orders.size())) {
        Iterator<Manifest.Run> results =
            workers.fulfil(scene, orders, progress::advanceTo).iterator();
        orders.forEach(order -> runs.put(order.run(), results.next()));
      }
      // An executor that was lost has left its file half written.
      removePartial(store.list());
      put(Manifest.FILE, Json.encode(new Manifest(Job.VERSION, job, List.copyOf(runs.values()))));
    }
    return new Outcome(count, (int) orders.stream().filter(order -> !order.written()).count());
  }

  /** Returns the files that are there and belong to this job. */
  private Map<String, Long> claim(boolean force) throws IOException {
    Map<String, byte[]> bundle = scene.document().bundle(PREFIX);
    Map<String, Long> files = new HashMap<>(store.list());
    boolean same =
        files.containsKey(JOB) && Json.decode(store.read(JOB), Job.class).equals(Optional.of(job));
    List<String> own =
        files.keySet().stream()
            .filter(name -> name.matches(OWN))
            .sorted(Comparator.comparing(JOB::equals))
            .toList();
    if (!same && !own.isEmpty() && !force) {
      throw new BadInputException(
          store
              + ": holds a different dataset. Choose another --out, or pass --force to replace"
              + " it.");
    }
    removePartial(files);
    if (!same) {
      for (String name : own) {
        store.delete(name);
      }
      files.clear();
      put(JOB, Json.encode(job));
    }
    for (Map.Entry<String, byte[]> file : bundle.entrySet()) {
      if (!files.containsKey(file.getKey())) {
        put(file.getKey(), file.getValue());
      }
    }
    return files;
  }

  private void removePartial(Map<String, Long> files) throws IOException {
    for (String name : files.keySet()) {
      if (AtomicFile.isPartial(name, OWN)) {
        store.delete(name);
      }
    }
  }

  private void put(String name, byte[] bytes) throws IOException {
    store.write(name, out -> out.write(bytes));
  }
}
