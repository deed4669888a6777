package io.solenoid.train;

import io.solenoid.internal.file.AtomicFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.tensorflow.Operand;
import org.tensorflow.Session;

/**
 * Exports a step for any TensorFlow, without Solenoid. It keeps only what the outputs need, and
 * turns variables into constants. A {@link StepExport} is far faster, and has a gradient.
 */
public final class SavedModels {
  private SavedModels() {}

  /**
   * Writes {@code saved_model.pb}, with the signature {@code serving_default}. Build the step with
   * {@code Backend.GRAPH}.
   *
   * @param inputs placeholders, by their names in the signature
   */
  public static void export(
      Session session,
      Map<String, ? extends Operand<?>> inputs,
      Map<String, ? extends Operand<?>> outputs,
      Path folder)
      throws IOException {
    ModelGraph model = new ModelGraph(session, true);
    model.add("serving_default", inputs, outputs);
    Files.createDirectories(folder);
    AtomicFile.write(folder.resolve(ModelGraph.FILE), model.build()::writeTo);
  }
}
