package io.solenoid.train;

import io.solenoid.internal.file.AtomicFile;
import io.solenoid.internal.file.Json;
import io.solenoid.internal.runtime.NativeLibrary;
import io.solenoid.io.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.bytedeco.javacpp.Loader;
import org.tensorflow.TensorFlow;

/** The files of a {@link StepExport}. */
record ExportFolder(Path folder) {
  private static final int VERSION = 1;
  private static final String MANIFEST = "solenoid.json";
  private static final String KERNELS = "kernels.so";

  /**
   * The contents of {@code solenoid.json}.
   *
   * @param sha256 of each other file, by its name
   */
  @SuppressWarnings("UnusedVariable") // Gson reads them.
  private record Manifest(
      int version,
      String tensorflow,
      String platform,
      List<String> state,
      List<String> inputs,
      List<String> outputs,
      Map<String, String> sha256) {}

  ExportFolder {
    if (Files.exists(folder.resolve(ModelGraph.FILE)) && !Files.exists(folder.resolve(MANIFEST))) {
      throw new BadInputException(
          folder + ": holds another SavedModel, which would be lost. Choose another folder.");
    }
  }

  /** The manifest comes first, so its checksums give away a folder whose writer was killed. */
  void write(ModelGraph model, List<String> state, List<String> inputs, List<String> outputs)
      throws IOException {
    Map<String, byte[]> files = new TreeMap<>(Map.of(ModelGraph.FILE, model.build().toByteArray()));
    if (model.needsKernels()) {
      files.put(KERNELS, NativeLibrary.bytes());
    }
    Map<String, String> checksums = new TreeMap<>();
    files.forEach((name, bytes) -> checksums.put(name, sha256(bytes)));
    Manifest manifest =
        new Manifest(
            VERSION, TensorFlow.version(), Loader.getPlatform(), state, inputs, outputs, checksums);
    Files.createDirectories(folder);
    AtomicFile.write(folder.resolve(MANIFEST), out -> out.write(Json.encode(manifest)));
    for (Map.Entry<String, byte[]> file : files.entrySet()) {
      AtomicFile.write(folder.resolve(file.getKey()), out -> out.write(file.getValue()));
    }
  }

  private static String sha256(byte[] bytes) {
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("Every Java has SHA-256.", e);
    }
  }
}
