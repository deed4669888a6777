package io.solenoid.cli.run;

import io.solenoid.io.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Checks on {@code --out}, made before the work that it would waste. */
public final class OutputFile {
  private OutputFile() {}

  /** Creates the file's folder, and refuses a file that is a folder or one of the inputs. */
  public static void prepare(Path file, Iterable<Path> inputs) throws IOException {
    if (Files.isDirectory(file)) {
      throw new BadInputException(file + ": is a folder. Give --out a file, such as result.npz.");
    }
    refuseInput(file, inputs);
    createFolder(file.toAbsolutePath().resolveSibling(".").normalize());
  }

  static void refuseInput(Path file, Iterable<Path> inputs) throws IOException {
    for (Path input : inputs) {
      if (Files.exists(file) && Files.exists(input) && Files.isSameFile(file, input)) {
        throw new BadInputException(
            file + ": is an input, and would be lost. Choose another --out.");
      }
    }
  }

  public static void createFolder(Path folder) {
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
    } catch (IOException e) {
      throw new BadInputException(
          folder
              + ": cannot be made a folder; a file or its permissions are in the way. Choose"
              + " another --out.",
          e);
    }
  }
}
