package io.solenoid.dataset;

import io.solenoid.internal.Internal;
import io.solenoid.io.Json;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** A finished dataset's {@code manifest.json}. */
@Internal
public record Manifest(int version, Job job, List<Run> runs) {
  static final String FILE = "manifest.json";

  /** The seed is text, since many readers of JSON would round it. */
  public record Run(
      String file, String seed, Map<String, Double> parameters, long bytes, String sha256)
      implements Serializable {}

  /** Nothing if it is damaged. */
  static Optional<Manifest> parse(byte[] bytes) {
    return Json.decode(bytes, Manifest.class).filter(Manifest::isWhole);
  }

  /** A key that the JSON lacks is null. */
  private boolean isWhole() {
    return job != null
        && runs != null
        && job.format() != null
        && Job.FORMATS.contains(job.format())
        && job.every() > 0
        && job.warmUp() >= 0
        && !runs.isEmpty()
        && IntStream.range(0, runs.size()).allMatch(this::isWhole);
  }

  private boolean isWhole(int index) {
    Run run = runs.get(index);
    return run != null
        && job.fileOf(index).equals(run.file())
        && run.sha256() != null
        && run.parameters() != null
        && !run.parameters().containsValue(null);
  }
}
