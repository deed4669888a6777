package io.solenoid.testing;

import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import java.util.Arrays;
import java.util.function.Consumer;

/** Runs of scenes that are written in a test. */
public final class Runs {
  private Runs() {}

  /** The simulation at the scene's end, which the caller closes. */
  public static Simulation of(String scene, String... overrides) {
    return watched(Scene.parse(scene, overrides), simulation -> {});
  }

  /** The same, shown to an observer after each step. */
  public static Simulation watched(Scene scene, Consumer<Simulation> observer) {
    Simulation simulation = scene.start();
    scene.schedule().run(simulation, step -> observer.accept(simulation));
    return simulation;
  }

  public static double largest(Simulation simulation, String field) {
    return Arrays.stream(simulation.get(field).toDoubles()).map(Math::abs).max().orElseThrow();
  }
}
