package io.solenoid.internal.render;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Centres;
import io.solenoid.internal.step.Field;
import io.solenoid.internal.step.Fluid;
import io.solenoid.internal.value.Quantity;
import io.solenoid.simulation.Simulation;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Films a run. Unless it is given a field, it shows the surface of its particles; or else its first
 * scalar that is not ambient, and without one its speed.
 */
public final class Recorder {
  private static final int MOST_PICTURES = 100;
  private static final String SPEED = "speed";
  private static final String VORTICITY = "vorticity";

  /** A way to picture the simulation. */
  private record Film(Runnable shoot, Supplier<Reel> reel) {}

  private final Simulation simulation;
  private final @Nullable String shown;
  private final boolean enabled;

  /** Chosen at the first picture. */
  private @Nullable Film film;

  private int pictures;

  /** It shows one of its {@link #choices}, or chooses if that is null. */
  public Recorder(Simulation simulation, @Nullable String shown, boolean enabled) {
    this.shown = shown;
    this.simulation = simulation;
    this.enabled = enabled;
  }

  /** Takes a picture if one is due, now that this share of the run is done. */
  public void offer(double share) {
    int due = (int) (share * MOST_PICTURES + 1e-9);
    if (enabled && due != pictures) {
      pictures = due;
      film().shoot.run();
    }
  }

  public void write(Path file) throws IOException {
    if (film == null) {
      offer(1);
    }
    film().reel.get().write(file);
  }

  /** The simulation as it is now. */
  public static BufferedImage pictureOf(Simulation simulation) {
    Recorder recorder = new Recorder(simulation, null, true);
    recorder.offer(1);
    return recorder.film().reel.get().last();
  }

  private Film film() {
    if (film == null) {
      film =
          shown == null && simulation.engine().schema().hasParticles()
              ? ofSurface()
              : ofField(
                  shown != null
                      ? shown
                      : scalars(simulation).stream()
                          .filter(
                              name ->
                                  Arrays.stream(excess(name).toDoubles())
                                      .anyMatch(value -> value != 0))
                          .findFirst()
                          .orElse(SPEED));
    }
    return film;
  }

  private Film ofSurface() {
    LiquidPreview shaded = new LiquidPreview(simulation.grid());
    return new Film(() -> shaded.add(simulation.surface(0), speed(), obstacles()), shaded::reel);
  }

  /** A field that is one half on the obstacles' true surfaces, and more inside. */
  private FieldArray obstacles() {
    Fluid fluid = simulation.engine().fluid();
    if (fluid.domain().obstacles().isEmpty()) {
      return simulation.solid().entry(0);
    }
    double spacing = fluid.domain().geometry().cells().longestSpacing();
    double[] values = Outlines.distances(simulation).toDoubles();
    Arrays.setAll(values, i -> Math.max(0, Math.min(1, 0.501 - values[i] / (2 * spacing))));
    return FieldArray.of(values, simulation.grid().cellShape());
  }

  private Film ofField(String name) {
    Grid grid = simulation.grid();
    Supplier<FieldArray> values =
        switch (name) {
          case SPEED -> this::speed;
          case VORTICITY ->
              () -> FieldArray.of(new Flow(grid, this::field).vorticity(), grid.cellShape());
          default -> () -> excess(name);
        };
    Preview preview =
        new Preview(
            grid, name.equals(Field.PRESSURE) || (name.equals(VORTICITY) && grid.dims() == 2));
    return new Film(
        () -> preview.add(values.get(), simulation.solid().entry(0), Outlines.of(simulation)),
        preview::reel);
  }

  private static List<String> scalars(Simulation simulation) {
    return simulation.engine().schema().names(field -> field.kind() == Field.Kind.SCALAR);
  }

  /** The fields that it can show. */
  public static List<String> choices(Simulation simulation) {
    return Lists.join(scalars(simulation), List.of(SPEED, VORTICITY, Field.PRESSURE));
  }

  /** A scalar less its ambient value, in the fluid. */
  private FieldArray excess(String name) {
    FieldArray field = field(name);
    Quantity ambient = simulation.engine().fluid().domain().geometry().sides().ambient().get(name);
    if (ambient == null || !ambient.isFixed()) {
      return field;
    }
    // Rounded as a float32 field holds it, so that an ambient cell gives 0.
    double level = field.isFloat64() ? ambient.fixed(0) : (float) ambient.fixed(0);
    double[] values = field.toDoubles();
    double[] solid = simulation.solid().entry(0).toDoubles();
    Arrays.setAll(values, i -> solid[i] > 0 ? 0 : values[i] - level);
    return FieldArray.of(values, field.shape());
  }

  private FieldArray speed() {
    return Centres.speed(simulation.grid(), this::field);
  }

  private FieldArray field(String name) {
    return simulation.get(name).entry(0);
  }
}
