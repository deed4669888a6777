package io.solenoid.dataset;

import io.solenoid.dataset.internal.Generator;
import io.solenoid.dataset.internal.Job;
import io.solenoid.dataset.internal.Manifest;
import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Internal;
import io.solenoid.internal.file.Json;
import io.solenoid.io.BadInputException;
import io.solenoid.scene.Scene;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;

/** A folder that {@code solenoid dataset} wrote, in any format. Immutable. */
public final class Dataset {
  private final Path folder;
  private final Manifest manifest;
  private final Scene scene;

  private Dataset(Path folder, Manifest manifest) {
    this.folder = folder;
    this.manifest = manifest;
    scene = Scene.load(folder.resolve(Generator.PREFIX + "scene.json").toString());
  }

  private record Versioned(int version) {}

  /**
   * Reads the manifest and the scene.
   *
   * @throws BadInputException if the dataset is not finished, or is damaged
   */
  public static Dataset open(Path folder) {
    Path file = folder.resolve(Manifest.FILE);
    String mend = " Run 'solenoid dataset' with this --out to finish it.";
    if (!Files.exists(file)) {
      throw new BadInputException(folder + ": holds no " + Manifest.FILE + "." + mend);
    }
    try {
      byte[] bytes = Files.readAllBytes(file);
      if (Json.decode(bytes, Versioned.class)
          .filter(given -> given.version() > Job.VERSION)
          .isPresent()) {
        throw new BadInputException(
            file + ": this Solenoid reads datasets of version 1. Use a newer one.");
      }
      return new Dataset(
          folder,
          Manifest.parse(bytes)
              .orElseThrow(() -> new BadInputException(file + ": is damaged." + mend)));
    } catch (IOException e) {
      throw BadInputException.unreadable(file, e);
    }
  }

  /** The scene that its runs were drawn from. */
  public Scene scene() {
    return scene;
  }

  /** How many runs it holds. They count from 0. */
  public int runs() {
    return manifest.runs().size();
  }

  /** A run's draws from the scene's ranges, by the keys' paths. */
  public Map<String, Double> parameters(int run) {
    return Collections.unmodifiableMap(listed(run).parameters());
  }

  /**
   * A run's fields, {@code step} and {@code time}, each with the frames as its first axis. A
   * liquid's particles follow each other, and {@code counts} has their number in each frame.
   *
   * @throws BadInputException if the file is not what the manifest says
   */
  public Map<String, FieldArray> read(int run) {
    Manifest.Run listed = listed(run);
    Path file = folder.resolve(listed.file());
    try {
      if (!listed.matches(Files.newInputStream(file))) {
        throw new BadInputException(
            file
                + ": is damaged: its checksum is not the manifest's. Delete it, and run 'solenoid"
                + " dataset' again.");
      }
    } catch (IOException e) {
      throw BadInputException.unreadable(file, e);
    }
    return manifest.job().read(file);
  }

  private Manifest.Run listed(int run) {
    if (run < 0 || run >= runs()) {
      throw new IndexOutOfBoundsException(
          folder + " has the runs 0 to " + (runs() - 1) + ", not " + run + ".");
    }
    return manifest.runs().get(run);
  }

  @Internal
  public Job job() {
    return manifest.job();
  }
}
