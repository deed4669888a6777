package io.solenoid.scene.internal;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A scene as its keys and files: what identifies it, and how it is saved elsewhere. */
public interface SceneDocument {
  /**
   * Its keys, with the draws of its seed in place of the ranges, numbers in place of the
   * expressions that are constant, and with absolute paths.
   */
  JsonObject toJson();

  /**
   * The scene as {@code PREFIXscene.json}, and copies of the files that it names, to be kept in one
   * folder.
   */
  Map<String, byte[]> bundle(String prefix) throws IOException;

  /** Equal for scenes with the same settings and the same arrays. */
  String fingerprint();

  /** As {@link #fingerprint}, but whatever the length of the run. */
  String flowFingerprint();

  /** The scene's own file, and those that it names. */
  List<Path> files();

  /** Whether different seeds give different runs. */
  boolean varies();
}
