package io.solenoid.app.live;

import com.google.gson.JsonArray;
import io.solenoid.grid.Grid;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import java.util.List;
import java.util.Optional;

/** What the page's tools and sliders mean for one kind of fluid. */
sealed interface Medium {
  static Medium of(Scene scene) {
    return scene.isLiquid() ? new OfLiquid() : new OfSmoke();
  }

  /** Whether the page draws particles. */
  boolean isLiquid();

  /** Whether the probe can follow the flow back. */
  boolean canProbe();

  /** Whether there is a field to show, other than the temperature and the speed. */
  boolean isVisible(Sketch sketch, Scene scene);

  /** The sliders of its physics, with ranges that suit cells of this length and this dt. */
  List<Slider> sliders(Sketch sketch, double spacing, double dt);

  /**
   * The gravity for a body that is let go, unless the scene has one; nothing if the fluid has its
   * own.
   */
  Optional<JsonArray> gravityOfBodies(Grid grid, double dt);

  /** Draws the fluid along a stroke. */
  void push(Brush brush, Simulation simulation, double dt);

  /** Adds fluid, or dye, along a stroke. */
  void add(Brush brush, Simulation simulation, double dt);

  private static Slider viscosity(Sketch sketch, double spacing, double dt) {
    double value = sketch.viscosity();
    return new Slider(
        "viscosity", value, 0, Math.max(4 * value, 2 * spacing * spacing / dt), true, false);
  }

  private static Slider vertical(String name, double value, double most) {
    return new Slider(name, value, -most, most, false, false);
  }

  /** An acceleration that moves the fluid by a tenth of a cell in its first step. */
  private static double gentle(double spacing, double dt) {
    return 0.2 * spacing / (dt * dt);
  }

  record OfSmoke() implements Medium {
    @Override
    public boolean isLiquid() {
      return false;
    }

    @Override
    public boolean canProbe() {
      return true;
    }

    @Override
    public boolean isVisible(Sketch sketch, Scene scene) {
      return sketch.keys().has("sources") || scene.initialFields(0).containsKey("density");
    }

    @Override
    public List<Slider> sliders(Sketch sketch, double spacing, double dt) {
      double buoyancy = sketch.buoyancy();
      return List.of(
          viscosity(sketch, spacing, dt),
          vertical("buoyancy", buoyancy, Math.max(3 * Math.abs(buoyancy), gentle(spacing, dt))));
    }

    /** A body falls through the domain at less than a cell a step. */
    @Override
    public Optional<JsonArray> gravityOfBodies(Grid grid, double dt) {
      double[] gravity = new double[grid.dims()];
      gravity[1] = -2 * grid.spacing(1) / (dt * dt * grid.cells(1));
      return Optional.of(Sketch.vector(gravity));
    }

    @Override
    public void push(Brush brush, Simulation simulation, double dt) {
      brush.pushVelocity(simulation, dt);
    }

    @Override
    public void add(Brush brush, Simulation simulation, double dt) {
      brush.addDensity(simulation);
      push(brush, simulation, dt);
    }
  }

  record OfLiquid() implements Medium {
    @Override
    public boolean isLiquid() {
      return true;
    }

    @Override
    public boolean canProbe() {
      return false;
    }

    @Override
    public boolean isVisible(Sketch sketch, Scene scene) {
      return true;
    }

    @Override
    public List<Slider> sliders(Sketch sketch, double spacing, double dt) {
      double gravity = sketch.gravity();
      return List.of(
          viscosity(sketch, spacing, dt),
          vertical("gravity", gravity, gravity != 0 ? 2 * Math.abs(gravity) : gentle(spacing, dt)));
    }

    @Override
    public Optional<JsonArray> gravityOfBodies(Grid grid, double dt) {
      return Optional.empty();
    }

    @Override
    public void push(Brush brush, Simulation simulation, double dt) {
      brush.pushParticles(simulation, dt);
    }

    @Override
    public void add(Brush brush, Simulation simulation, double dt) {
      brush.addParticles(simulation);
    }
  }
}
