package io.solenoid.app.live;

import io.solenoid.app.tasks.JetFlow;
import io.solenoid.app.tasks.JetPolicy;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.smoke.Smoke;
import io.solenoid.viewer.internal.Show;
import java.nio.file.Path;
import java.util.List;

/**
 * A cylinder that sheds vortices, and from the same start one whose jets the trained controller
 * sets.
 */
final class Cylinders implements World {
  static final String NAME = "cylinder, with and without jet control";
  private static final List<String> LABELS = List.of("Without control", "With the jets");
  private static final int ACROSS = 16;

  private final Scene scene;
  private final JetFlow setting;
  private final JetPolicy policy;
  private final List<Simulation> simulations;
  private double flow;

  static Scene first() {
    return Scene.load("cylinder", "cells=[224, 66]", "size=[1.4, 0.41]");
  }

  Cylinders(Sketch sketch, Path model, boolean fresh) {
    scene = sketch.scene();
    setting = new JetFlow(ACROSS, scene.domain().grid().size(0), sketch.viscosity());
    Smoke smoke = setting.smoke();
    policy = new JetPolicy(smoke, model);
    simulations = List.of(Simulation.start(smoke), Simulation.start(smoke));
    if (fresh) {
      setting.develop(simulations.get(0));
      simulations.get(1).restore(simulations.get(0).frame(0), simulations.get(0).time());
    }
  }

  @Override
  public Scene scene() {
    return scene;
  }

  @Override
  public List<Simulation> simulations() {
    return simulations;
  }

  @Override
  public List<Show.Pane> panes() {
    return World.sideBySide(LABELS, simulations);
  }

  /** The controller knows one interval, whatever dt is. */
  @Override
  public void step(double dt) {
    setting.advance(simulations.get(0), 0, 0);
    flow = policy.advance(setting, simulations.get(1), flow);
  }

  @Override
  public void close() {
    simulations.forEach(Simulation::close);
    policy.close();
  }
}
