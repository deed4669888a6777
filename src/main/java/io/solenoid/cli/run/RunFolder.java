package io.solenoid.cli.run;

import io.solenoid.internal.file.AtomicFile;
import io.solenoid.internal.file.Json;
import io.solenoid.internal.format.FolderLock;
import io.solenoid.io.BadInputException;
import io.solenoid.scene.Scene;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The folder that {@code run} writes to. It never mixes two runs, or replaces another unasked. */
public record RunFolder(Path path, Identity identity) {
  private static final String RECORD = "run.json";
  private static final String FRAMES = "frame_(\\d{6,10})\\.npz";
  private static final String OWN_FILES =
      "(frame_\\d{6,}\\.(npz|vti|png))|(surface_\\d{6,}\\.(ply|obj))|particles_\\d{6,}\\.vtp|(frames|particles)\\.pvd|(stats|probes|enstrophy|spectrum|correlation)\\.csv|moments\\.npz|preview\\.gif|run\\.json";

  /** Its {@code run.json}: fingerprints of the scene, and of the scene without its length. */
  public record Identity(int version, String scene, String flow, int every) {
    public static Identity of(Scene scene, int every) {
      return new Identity(
          1, scene.document().fingerprint(), scene.document().flowFingerprint(), every);
    }
  }

  /** The first of {@code out/NAME}, {@code out/NAME-2}, ... that holds no other run. */
  public static RunFolder firstFree(String name, Identity identity, boolean resume)
      throws IOException {
    for (int attempt = 1; ; attempt++) {
      RunFolder folder =
          new RunFolder(Path.of("out", attempt == 1 ? name : name + "-" + attempt), identity);
      if (!folder.holdsAnotherRun(resume)) {
        return folder;
      }
    }
  }

  /** Creates the folder, and keeps other writers out of it until the result is closed. */
  public Closeable lock() throws IOException {
    OutputFile.createFolder(path);
    return FolderLock.take(path);
  }

  /** With {@code force}, removes another run's files. It needs the {@link #lock}. */
  public void claim(boolean force, boolean resume, List<Path> inputs) throws IOException {
    for (Path file : files(name -> name.matches(OWN_FILES))) {
      OutputFile.refuseInput(file, inputs);
    }
    boolean replace = holdsAnotherRun(resume);
    if (replace && !force) {
      throw new BadInputException(
          path
              + ": holds a different run. Choose another --out, or pass --force to replace it."
              + (holdsAnotherRun(true) ? "" : " To carry it on, pass --resume."));
    }
    for (Path file :
        files(
            name ->
                AtomicFile.isPartial(name, OWN_FILES) || (replace && name.matches(OWN_FILES)))) {
      Files.delete(file);
    }
  }

  /** To be called before the first frame. */
  public void mark() throws IOException {
    AtomicFile.writeDurably(path.resolve(RECORD), out -> out.write(Json.encode(identity)));
  }

  /** The steps of its frames, in order. */
  public List<Integer> steps() throws IOException {
    return files(name -> name.matches(FRAMES)).stream()
        .map(file -> Integer.valueOf(String.valueOf(file.getFileName()).replaceFirst(FRAMES, "$1")))
        .sorted()
        .toList();
  }

  Path frame(int step) {
    return numbered("frame", step, "npz");
  }

  Path numbered(String name, int step, String ending) {
    return path.resolve(String.format(Locale.ROOT, "%s_%06d.%s", name, step, ending));
  }

  public Path preview() {
    return path.resolve("preview.gif");
  }

  private boolean holdsAnotherRun(boolean ofAnyLength) throws IOException {
    Path file = path.resolve(RECORD);
    Optional<Identity> found =
        Files.isRegularFile(file)
            ? Json.decode(Files.readAllBytes(file), Identity.class)
            : Optional.empty();
    return !files(name -> name.matches(OWN_FILES)).isEmpty()
        && found
            .filter(
                other ->
                    ofAnyLength ? identity.flow().equals(other.flow()) : identity.equals(other))
            .isEmpty();
  }

  private List<Path> files(Predicate<String> wanted) throws IOException {
    if (!Files.isDirectory(path)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(path)) {
      return files.filter(file -> wanted.test(String.valueOf(file.getFileName()))).toList();
    }
  }
}
