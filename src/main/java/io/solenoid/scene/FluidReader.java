package io.solenoid.scene;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.step.Fluid;
import java.util.List;
import java.util.Map;

/** Reads the keys of a scene that describe one kind of fluid. */
sealed interface FluidReader permits SmokeReader, LiquidReader {
  /**
   * A fluid, and the public object that holds it.
   *
   * @param facade a {@link Smoke} or a {@link Liquid}
   */
  record Built(Object facade, Fluid fluid, List<String> warnings) {}

  /** For the scene's key {@code fluid}. */
  static FluidReader of(Entry root) {
    String kind =
        root.find("fluid").map(fluid -> fluid.oneOf(List.of("smoke", "liquid"))).orElse("smoke");
    return kind.equals("liquid") ? new LiquidReader(root) : new SmokeReader(root);
  }

  /** The keys that this fluid adds. Throws if the scene has one of the other fluid's. */
  List<String> keys();

  /** The message for a use that needs the other fluid. */
  String wrongFluid();

  /** A lower bound on the numbers that a step holds for each cell. */
  int leastValuesACell();

  /** The CFL number of a scene that gives neither {@code dt} nor {@code cfl}; 0 for a fixed dt. */
  double defaultCfl();

  Map<String, FieldArray> initial(InitialReader reader, Entry entry);

  /**
   * The fluid, with these draws of its ranges.
   *
   * @param initial the fields that the scene starts with
   */
  Built read(
      Grid grid, SceneFiles files, Numbers numbers, long seed, Map<String, FieldArray> initial);

  /** Throws at the first of these keys that the scene has. */
  static void refuse(Entry root, List<String> keys, String reason) {
    for (String key : keys) {
      if (root.find(key).isPresent()) {
        throw root.require(key, "").error(reason);
      }
    }
  }
}
