package io.solenoid.cli;

import io.solenoid.grid.Grid;
import io.solenoid.io.BadInputException;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.scene.Scene;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.tensorflow.types.TFloat64;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments that name a scene and change it. */
final class SceneOptions {
  /** No step holds fewer values a cell: two states, and the solver's vectors. */
  private static final int LEAST_VALUES_A_CELL = 18;

  @Parameters(
      paramLabel = "SCENE",
      description =
          "A YAML or JSON file, or a built-in scene such as plume, plume-3d, wake or cavity.")
  String name = "";

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "Override a key of the scene, such as solver.tolerance=1e-7.")
  private List<String> overrides = new ArrayList<>();

  @Option(names = "--steps", paramLabel = "N", description = "Default: the scene's.")
  private @Nullable Integer steps;

  @Option(names = "--solver", paramLabel = "TYPE", description = "${COMPLETION-CANDIDATES}.")
  private PressureSolver.@Nullable Type solver;

  Scene load() {
    List<String> all = new ArrayList<>(overrides);
    if (steps != null) {
      all.add("steps=" + Machine.atLeast(0, steps, "--steps"));
    }
    if (solver != null) {
      all.add("solver.type=" + solver);
    }
    return load(name, all);
  }

  /** Refuses a scene that cannot fit in this machine's memory. */
  static Scene load(String name, List<String> all) {
    Scene scene = Scene.load(name, all.toArray(String[]::new));
    Grid grid = scene.domain().grid();
    long bytes =
        grid.cellCount() * LEAST_VALUES_A_CELL * (scene.precision() == TFloat64.class ? 8 : 4);
    if (bytes > Machine.memoryBytes()) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "%s: cells: a %s grid needs over %.0f GB, and this machine has %.0f. Use fewer"
                  + " cells.",
              name,
              grid,
              bytes / 1e9,
              Machine.memoryBytes() / 1e9));
    }
    return scene;
  }
}
