package io.solenoid.app.spark;

import io.solenoid.scene.Scene;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** What an executor's process keeps between its tasks. */
final class Executor {
  private static final Map<String, Scene> scenes = new HashMap<>();

  private Executor() {}

  static synchronized Scene scene(String fingerprint, Map<String, byte[]> bundle)
      throws IOException {
    Scene scene = scenes.get(fingerprint);
    if (scene == null) {
      Path folder = Files.createTempDirectory("solenoid-scene");
      try {
        for (Map.Entry<String, byte[]> file : bundle.entrySet()) {
          Files.write(folder.resolve(file.getKey()), file.getValue());
        }
        scene = Scene.load(folder.resolve("scene.json").toString());
      } finally {
        for (String name : bundle.keySet()) {
          Files.deleteIfExists(folder.resolve(name));
        }
        Files.delete(folder);
      }
      scenes.put(fingerprint, scene);
    }
    return scene;
  }
}
