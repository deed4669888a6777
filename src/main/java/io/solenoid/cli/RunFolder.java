package io.solenoid.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.solenoid.io.AtomicFile;
import io.solenoid.io.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The folder that {@code run} writes to. It never mixes two runs, or replaces another unasked. */
record RunFolder(Path path, String fingerprint, int every) {
  private static final String RECORD = "run.json";
  private static final String OWN_FILES =
      "frame_\\d{6,}\\.npz|surface_\\d{6,}\\.(ply|obj)|stats\\.csv|preview\\.gif|run\\.json";

  /** The first of {@code out/NAME}, {@code out/NAME-2}, ... that holds no other run. */
  static RunFolder firstFree(String name, String fingerprint, int every) throws IOException {
    for (int attempt = 1; ; attempt++) {
      Path path = Path.of("out", attempt == 1 ? name : name + "-" + attempt);
      RunFolder folder = new RunFolder(path, fingerprint, every);
      if (!folder.holdsAnotherRun()) {
        return folder;
      }
    }
  }

  /** Creates the folder, and with {@code force} removes another run's files from it. */
  void claim(boolean force, List<Path> inputs) throws IOException {
    for (Path file : ownFiles()) {
      OutputFile.refuseInput(file, inputs);
    }
    if (holdsAnotherRun()) {
      if (!force) {
        throw new BadInputException(
            path + ": holds a different run. Choose another --out, or pass --force to replace it.");
      }
      for (Path file : ownFiles()) {
        Files.delete(file);
      }
    }
    OutputFile.createFolder(path);
    AtomicFile.write(path.resolve(RECORD), out -> out.write(record()));
  }

  Path frame(int step) {
    return numbered("frame", step, "npz");
  }

  Path numbered(String name, int step, String ending) {
    return path.resolve(String.format(Locale.ROOT, "%s_%06d.%s", name, step, ending));
  }

  Path statistics() {
    return path.resolve("stats.csv");
  }

  Path preview() {
    return path.resolve("preview.gif");
  }

  private byte[] record() {
    return ("{\"version\": 1, \"scene\": \"" + fingerprint + "\", \"every\": " + every + "}\n")
        .getBytes(UTF_8);
  }

  private boolean holdsAnotherRun() throws IOException {
    Path file = path.resolve(RECORD);
    return !ownFiles().isEmpty()
        && !(Files.isRegularFile(file) && Arrays.equals(Files.readAllBytes(file), record()));
  }

  private List<Path> ownFiles() throws IOException {
    if (!Files.isDirectory(path)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(path)) {
      return files.filter(file -> String.valueOf(file.getFileName()).matches(OWN_FILES)).toList();
    }
  }
}
