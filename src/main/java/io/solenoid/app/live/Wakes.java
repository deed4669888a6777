package io.solenoid.app.live;

import io.solenoid.app.tasks.TrainedCorrector;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.viewer.internal.Show;
import java.nio.file.Path;
import java.util.List;

/** The fine wake, and from the same start the coarse one with and without the trained corrector. */
final class Wakes implements World {
  static final String NAME = "wake, with and without the corrector";
  private static final List<String> LABELS =
      List.of("Fine, 256 x 128", "Coarse, 64 x 32", "Coarse, with the network");

  private final Scene fine;
  private final double viscosity;
  private final TrainedCorrector corrector;
  private final List<Simulation> simulations;

  static Scene first() {
    return Scene.load("random-wake", "viscosity=0.016");
  }

  /** A fresh world lets the fine wake start to shed, and averages it to the coarse ones. */
  Wakes(Sketch sketch, Path model, boolean fresh) {
    fine = sketch.scene();
    Scene coarse = sketch.with("cells", Sketch.vector(64, 32)).without("noise").scene();
    viscosity = sketch.viscosity();
    corrector = new TrainedCorrector(model, fine.smoke(), coarse.smoke());
    simulations = List.of(fine.start(), coarse.start(), coarse.start());
    if (fresh) {
      simulations.get(0).step(fine.schedule().dt(), TrainedCorrector.WARM_UP);
      simulations.subList(1, 3).forEach(each -> corrector.coarsen(simulations.get(0), each));
    }
  }

  @Override
  public Scene scene() {
    return fine;
  }

  @Override
  public List<Simulation> simulations() {
    return simulations;
  }

  @Override
  public List<Show.Pane> panes() {
    return World.sideBySide(LABELS, simulations);
  }

  @Override
  public void step(double dt) {
    simulations.forEach(each -> each.step(dt));
    corrector.correct(simulations.get(2), viscosity);
  }

  @Override
  public void close() {
    simulations.forEach(Simulation::close);
    corrector.close();
  }
}
