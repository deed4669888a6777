package io.solenoid.app.live;

import io.solenoid.app.tasks.KolmogorovFlow;
import io.solenoid.app.tasks.TrainedClosure;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.viewer.internal.Show;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Fine turbulence, and from the same start the coarse one with and without the trained closure. */
final class Turbulences implements World {
  static final String NAME = "turbulence, with and without the learned closure";
  private static final int FINE = 256;
  private static final List<String> LABELS =
      List.of("Fine, 256 x 256", "Coarse, 64 x 64", "Coarse, with the network");

  private final Scene fine;
  private final TrainedClosure closure;
  private final List<KolmogorovFlow> flows;

  static Scene first() {
    return KolmogorovFlow.scene(FINE, "viscosity=0.001");
  }

  Turbulences(Sketch sketch, Path model, boolean fresh) {
    fine = sketch.scene();
    Scene coarse =
        sketch.with("cells", Sketch.vector(KolmogorovFlow.COARSE, KolmogorovFlow.COARSE)).scene();
    closure = new TrainedClosure(model);
    flows = Stream.of(fine, coarse, coarse).map(KolmogorovFlow::new).toList();
    if (fresh) {
      flows.get(0).develop(-1);
      flows
          .subList(1, 3)
          .forEach(each -> each.restore(flows.get(0).velocity(KolmogorovFlow.COARSE)));
    }
  }

  @Override
  public Scene scene() {
    return fine;
  }

  @Override
  public List<Simulation> simulations() {
    return flows.stream().map(flow -> flow.simulation).toList();
  }

  @Override
  public List<Show.Pane> panes() {
    return World.sideBySide(LABELS, simulations());
  }

  /** The network knows one interval, whatever dt is. */
  @Override
  public void step(double dt) {
    flows.forEach(each -> each.advance(KolmogorovFlow.FRAME));
    closure.correct(flows.get(2).simulation);
  }

  @Override
  public void close() {
    flows.forEach(KolmogorovFlow::close);
    closure.close();
  }
}
