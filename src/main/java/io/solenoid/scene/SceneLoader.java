package io.solenoid.scene;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.solenoid.internal.file.FileKind;
import io.solenoid.io.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;

/** Finds a scene's text, and gives its keys with the overrides applied. */
final class SceneLoader {
  static final List<String> BUILT_IN =
      List.of(
          "plume",
          "plume-3d",
          "eight-jets",
          "wake",
          "random-wake",
          "random-plume",
          "taylor-green",
          "poiseuille",
          "cavity",
          "heated-cavity",
          "cylinder-steady",
          "cylinder",
          "accelerated-disc",
          "kolmogorov",
          "rayleigh-benard",
          "jet-cylinder",
          "pitching-foil",
          "dam-break",
          "dam-break-2d",
          "drop",
          "falling-disc",
          "swimmer",
          "floating-box",
          "honey",
          "droplet");

  private SceneLoader() {}

  /** From a file, or by the name of a built-in scene. */
  static Entry load(String scene, String... overrides) {
    Path file = Path.of(scene);
    boolean builtIn = BUILT_IN.contains(scene) && !Files.isRegularFile(file);
    if (!builtIn && !Files.exists(file)) {
      throw new BadInputException(
          scene + ": there is no such file or built-in scene. " + Spelling.advise(scene, BUILT_IN));
    }
    try (InputStream in =
        builtIn
            ? Objects.requireNonNull(Scene.class.getResourceAsStream(scene + ".yaml"))
            : Files.newInputStream(file)) {
      return overridden(SceneText.parse(in.readNBytes(SceneText.MOST_BYTES + 1), scene), overrides);
    } catch (IOException e) {
      throw BadInputException.unreadable(scene, e);
    } catch (BadInputException e) {
      throw FileKind.of(file)
          .mismatch(FileKind.Use.SCENE)
          .map(problem -> new BadInputException(scene + ": " + problem, e))
          .orElse(e);
    }
  }

  static Entry parse(String text, String... overrides) {
    return overridden(SceneText.parse(text.getBytes(UTF_8), "scene"), overrides);
  }

  private static Entry overridden(Entry root, String... overrides) {
    if (root.kind != Entry.Kind.KEYS) {
      throw root.error(
          "a scene is a set of keys, but found "
              + root.describe()
              + ". Start with cells: [64, 64]");
    }
    for (String override : overrides) {
      SceneText.override(root, override);
    }
    return root;
  }
}
