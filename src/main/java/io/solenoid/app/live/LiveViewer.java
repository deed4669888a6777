package io.solenoid.app.live;

import io.solenoid.app.Host;
import io.solenoid.internal.viewer.Site;
import io.solenoid.scene.Scene;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Opens the page of {@code solenoid view}. */
public final class LiveViewer {
  private LiveViewer() {}

  /** A scene to stir, among the built-in ones; and the wakes, if that folder holds their model. */
  public static Site open(String name, Scene scene, Path wakeModel, String host, int port) {
    List<LiveScene.Choice> choices =
        new ArrayList<>(List.of(new LiveScene.Choice(name, () -> scene, null)));
    Scene.builtInNames().stream()
        .filter(other -> !other.equals(name))
        .forEach(other -> choices.add(new LiveScene.Choice(other, () -> Scene.load(other), null)));
    if (Files.isDirectory(wakeModel)) {
      choices.add(1, new LiveScene.Choice(Wakes.NAME, Wakes::first, wakeModel));
    }
    return new Site(new LiveScene(choices, 0), host, port);
  }

  /** The same with the shipped model, for the command line. */
  public static Site open(String name, Scene scene, String host, int port) {
    // Jetty would say that it has nothing to log with.
    System.getProperties().putIfAbsent("slf4j.internal.verbosity", "ERROR");
    return open(name, scene, Host.home().resolve("models/wake-corrector"), host, port);
  }
}
