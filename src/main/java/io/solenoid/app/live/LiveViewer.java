package io.solenoid.app.live;

import io.solenoid.app.Host;
import io.solenoid.scene.Scene;
import io.solenoid.viewer.internal.Site;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Opens the page of {@code solenoid view}. */
public final class LiveViewer {
  private LiveViewer() {}

  /**
   * A scene to stir, among the built-in ones; and the comparisons, if the folder of their models
   * exists.
   */
  public static Site open(String name, Scene scene, Path models, String host, int port) {
    List<LiveScene.Choice> choices =
        new ArrayList<>(List.of(new LiveScene.Choice(name, () -> scene, null)));
    Scene.builtInNames().stream()
        .filter(other -> !other.equals(name))
        .forEach(other -> choices.add(new LiveScene.Choice(other, () -> Scene.load(other), null)));
    Path jets = models.resolve("jet-control");
    Path closure = models.resolve("kolmogorov");
    Path wakes = models.resolve("wake-corrector");
    if (Files.isDirectory(models)) {
      choices.addAll(
          1,
          List.of(
              new LiveScene.Choice(
                  Wakes.NAME, Wakes::first, (sketch, fresh) -> new Wakes(sketch, wakes, fresh)),
              new LiveScene.Choice(
                  Turbulences.NAME,
                  Turbulences::first,
                  (sketch, fresh) -> new Turbulences(sketch, closure, fresh)),
              new LiveScene.Choice(
                  Cylinders.NAME,
                  Cylinders::first,
                  (sketch, fresh) -> new Cylinders(sketch, jets, fresh))));
    }
    return new Site(new LiveScene(choices, 0), host, port);
  }

  /** The same with the shipped models, for the command line. */
  public static Site open(String name, Scene scene, String host, int port) {
    // Jetty would say that it has nothing to log with.
    System.getProperties().putIfAbsent("slf4j.internal.verbosity", "ERROR");
    return open(name, scene, Host.home().resolve("models"), host, port);
  }
}
