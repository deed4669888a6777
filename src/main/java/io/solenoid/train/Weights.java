package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.io.BadInputException;
import io.solenoid.io.Npz;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.tensorflow.Operand;
import org.tensorflow.Session;

/**
 * Variables in an {@code .npz} file, each as {@code variable/NAME}. A checkpoint is such a file.
 */
public final class Weights {
  private static final int VERSION = 1;

  private Weights() {}

  /** The file appears whole or not at all. */
  public static void save(Session session, List<? extends Operand<?>> variables, Path file)
      throws IOException {
    archive(new Variables(session, variables).read()).write(file);
  }

  /**
   * Sets these variables. The file may hold others too.
   *
   * @throws BadInputException if it lacks one, or has it in another shape
   */
  public static void load(Session session, List<? extends Operand<?>> variables, Path file) {
    new Variables(session, variables).write(file, read(file));
  }

  static Npz archive(Map<String, FieldArray> variables) {
    Npz archive = new Npz().put("version", VERSION);
    variables.forEach(archive::put);
    return archive;
  }

  static Map<String, FieldArray> read(Path file) {
    Map<String, FieldArray> arrays = Npz.read(file);
    FieldArray version = arrays.get("version");
    if (version != null && (version.size() != 1 || version.toDoubles()[0] > VERSION)) {
      throw new BadInputException(
          file + ": version: this Solenoid reads weights of version 1. Use a newer one.");
    }
    return arrays;
  }
}
