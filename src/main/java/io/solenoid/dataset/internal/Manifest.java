package io.solenoid.dataset.internal;

import io.solenoid.internal.file.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** A finished dataset's {@code manifest.json}. */
public record Manifest(int version, Job job, List<Run> runs) {
  public static final String FILE = "manifest.json";

  /** The seed is text, since many readers of JSON would round it. */
  public record Run(
      String file, String seed, Map<String, Double> parameters, long bytes, String sha256)
      implements Serializable {
    /** Whether these are its file's bytes. Closes the stream. */
    public boolean matches(InputStream in) throws IOException {
      return Checksum.of(in).hex().equals(sha256);
    }
  }

  /** Nothing if it is damaged. */
  public static Optional<Manifest> parse(byte[] bytes) {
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
