package io.solenoid.cli;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import io.solenoid.io.LiquidPreview;
import io.solenoid.io.Preview;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Films a run: a liquid's surface; or the density, without any the temperature, and without that
 * the speed.
 */
final class Recorder {
  private static final int MOST_PICTURES = 100;

  private final Simulation simulation;
  private final Grid grid;
  private final boolean enabled;
  private final Preview preview;
  private final LiquidPreview shaded;

  /** The scalar in the pictures, or null for the speed. Chosen at the first picture. */
  private @Nullable String shown;

  private boolean started;
  private int pictures;

  Recorder(Simulation simulation, Scene scene, boolean enabled) {
    this.simulation = simulation;
    this.grid = scene.domain().grid();
    this.enabled = enabled;
    this.preview = new Preview(grid);
    this.shaded = new LiquidPreview(grid);
  }

  /** Takes a picture if one is due, now that this share of the run is done. */
  void offer(double share) {
    int due = (int) (share * MOST_PICTURES + 1e-9);
    if (!enabled || due == pictures) {
      return;
    }
    pictures = due;
    if (!started) {
      started = true;
      shown =
          List.of("density", "temperature").stream().filter(this::hasAny).findFirst().orElse(null);
    }
    if (simulation.isLiquid()) {
      shaded.add(simulation.surface(0), speed(), simulation.solid());
    } else {
      preview.add(shown == null ? speed() : simulation.get(shown), simulation.solid());
    }
  }

  void write(Path file) throws IOException {
    if (!started) {
      offer(1);
    }
    preview.write(file);
    shaded.write(file);
  }

  private boolean hasAny(String name) {
    return simulation.fieldNames().contains(name)
        && Arrays.stream(simulation.get(name).toDoubles()).anyMatch(value -> value != 0);
  }

  private FieldArray speed() {
    double[] speed = new double[(int) grid.cellCount()];
    int stride = 1;
    for (int axis = 0; axis < grid.dims(); axis++) {
      float[] faces = simulation.get(Velocity.name(axis)).toFloats();
      int span = stride * grid.cells(axis);
      for (int cell = 0; cell < speed.length; cell++) {
        int face = cell + cell / span * stride;
        speed[cell] += Math.pow((faces[face] + faces[face + stride]) / 2, 2);
      }
      stride = span;
    }
    Arrays.setAll(speed, cell -> Math.sqrt(speed[cell]));
    return FieldArray.of(speed, grid.cellShape());
  }
}
