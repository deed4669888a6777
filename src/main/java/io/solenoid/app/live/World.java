package io.solenoid.app.live;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.render.Outlines;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.viewer.internal.Show;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** A sketch's simulations. One that differs only in its settings takes over another's state. */
interface World extends AutoCloseable {
  Scene scene();

  /** The first is that of the scene. */
  List<Simulation> simulations();

  List<Show.Pane> panes();

  void step(double dt);

  @Override
  void close();

  static Show.Pane pane(
      String label,
      Grid grid,
      Simulation simulation,
      Supplier<FieldArray> solid,
      Optional<String> first) {
    Map<String, FieldArray> read = new HashMap<>();
    return new Show.Pane(
        label,
        grid,
        simulation.fieldNames(),
        name -> read.computeIfAbsent(name, simulation::get),
        solid,
        first,
        () -> Outlines.of(simulation));
  }

  static List<Show.Pane> sideBySide(List<String> labels, List<Simulation> simulations) {
    return Lists.of(
        labels.size(),
        i ->
            pane(
                labels.get(i),
                simulations.get(i).grid(),
                simulations.get(i),
                simulations.get(i)::solid,
                Optional.of("vorticity")));
  }

  /** One simulation. */
  final class Single implements World {
    private final Scene scene;
    private final Simulation simulation;
    private final boolean moves;
    private final FieldArray solid;
    private final Optional<String> first;

    /** Ranges in the sketch become parameters that a drag can adjust. */
    Single(Sketch sketch) {
      scene = sketch.scene();
      simulation =
          scene.parameters(0).isEmpty()
              ? scene.start()
              : new Simulation(scene.adjustable(false).start());
      moves = !scene.parameters(0).isEmpty() || scene.domain().geometry().changesWithTime();
      solid = simulation.solid();
      boolean heated = simulation.fieldNames().contains("temperature");
      first =
          Medium.of(scene).isVisible(sketch, scene)
              ? Optional.empty()
              : Optional.of(heated ? "temperature" : "speed");
    }

    @Override
    public Scene scene() {
      return scene;
    }

    @Override
    public List<Simulation> simulations() {
      return List.of(simulation);
    }

    @Override
    public List<Show.Pane> panes() {
      return List.of(
          pane(
              "",
              scene.domain().grid(),
              simulation,
              () -> moves ? simulation.solid() : solid,
              first));
    }

    @Override
    public void step(double dt) {
      simulation.step(dt);
    }

    @Override
    public void close() {
      simulation.close();
    }
  }
}
