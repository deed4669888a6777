package io.solenoid.cli;

import io.solenoid.grid.Centres;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.io.LiquidPreview;
import io.solenoid.io.Preview;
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

  Recorder(Simulation simulation, Grid grid, boolean enabled) {
    this.simulation = simulation;
    this.grid = grid;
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
    return Centres.speed(grid, simulation::get);
  }
}
