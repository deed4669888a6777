package io.solenoid.app.tasks;

import io.solenoid.grid.Velocity;
import io.solenoid.scene.Scene;
import io.solenoid.smoke.SmokeState;
import io.solenoid.train.DataStream;
import io.solenoid.train.Replica;
import io.solenoid.train.Window;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;

/**
 * Trains a {@link Corrector} to make a 64x32 wake follow one that is four times finer, after Um et
 * al. 2020, "Solver-in-the-Loop".
 *
 * @param throughSimulator false cuts the gradient between steps, and changes nothing else
 */
public record WakeCorrector(boolean throughSimulator) implements Task, Serializable {
  /** The folder, inside a model's, of the network trained without the simulator's gradient. */
  public static final String NO_GRADIENT = "no-gradient";

  static final int WARM_UP = 300;

  /** Short rollouts first: an untrained network would spoil long ones. */
  private record Phase(int untilStep, int unrolled, double rate) {}

  private static final List<Phase> SCHEDULE =
      List.of(
          new Phase(400, 2, 8e-3),
          new Phase(1300, 6, 4e-3),
          new Phase(1700, 10, 1.2e-3),
          new Phase(1930, 16, 2e-4));

  @Override
  public String name() {
    return "wake-corrector";
  }

  @Override
  public boolean hasBatches() {
    return true;
  }

  @Override
  public double train(Training training) throws IOException {
    long seed = training.seed();
    int[] ends = training.ends(SCHEDULE.stream().mapToInt(Phase::untilStep));
    return training.run(toString(), 100, replica -> build(replica, seed, ends));
  }

  private void build(Replica replica, long seed, int[] ends) {
    Ops tf = replica.tf();
    Window<TFloat32> window =
        replica.window(
            DataStream.of(Scene.load("random-wake"))
                .seed(seed)
                .warmUp(WARM_UP)
                .coarsen(4)
                .window(17)
                .batch(4)
                .balanced());
    Corrector corrector = new Corrector(tf, seed);
    List<Operand<TFloat32>> losses = losses(tf, window, corrector, 16);
    for (int i = 0; i < ends.length; i++) {
      int number = i;
      Phase phase = SCHEDULE.get(i);
      replica.minimize(
          ends[i],
          losses.get(phase.unrolled - 1),
          corrector.net.variables(),
          gradients -> Workbench.adam(tf, number, gradients, phase.rate));
    }
  }

  /** The mean squared distance from the fine wake over 1, 2, 3 ... corrected steps. */
  private List<Operand<TFloat32>> losses(
      Ops tf, Window<TFloat32> window, Corrector corrector, int steps) {
    List<Operand<TFloat32>> terms = new ArrayList<>();
    List<Operand<TFloat32>> losses = new ArrayList<>();
    SmokeState<TFloat32> state = window.frame(0);
    for (int step = 1; step <= steps; step++) {
      state = corrector.step(window.smoke(), state, window.dt(), window.parameter("viscosity"));
      Velocity<TFloat32> u = state.velocity();
      for (int axis = 0; axis < 2; axis++) {
        terms.add(
            Workbench.meanSquare(
                tf, tf.math.sub(u.get(axis), window.frame(step).velocity().get(axis))));
      }
      losses.add(tf.math.mul(tf.math.addN(List.copyOf(terms)), tf.constant(1e3f / step)));
      if (!throughSimulator) {
        state =
            window
                .smoke()
                .state(tf, Map.of("u", tf.stopGradient(u.get(0)), "v", tf.stopGradient(u.get(1))));
      }
    }
    return losses;
  }

  @Override
  public Map<String, Double> evaluate(Evaluation evaluation) throws IOException {
    return WakeScore.of(evaluation);
  }
}
