package io.solenoid.app.live;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.grid.Centres;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.physics.Backend;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.smoke.Smoke;
import io.solenoid.smoke.SmokeState;
import io.solenoid.train.Feeds;
import io.solenoid.train.Rollout;
import io.solenoid.viewer.internal.Command;
import io.solenoid.viewer.internal.Show;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;

/**
 * Where a push now would bring smoke to a place later: the gradient of that smoke to the velocity.
 */
final class Probe {
  private Probe() {}

  /**
   * The pane has the gradient as its velocity, and the gradient's length as {@link
   * Show#SENSITIVITY}.
   */
  static Show.Pane of(Scene scene, Simulation now, Command click, int steps, double dt) {
    Grid grid = scene.domain().grid();
    float[] spot = new float[(int) grid.cellCount()];
    new Brush(grid, new Command(click.kind(), click.name(), 0.06, click.from(), click.from()))
        .each(Lattice.CENTRED, 1, (index, place, weight) -> spot[index] = (float) weight);
    Map<String, FieldArray> gradient =
        new HashMap<>(
            gradient(scene.smoke(), now, FieldArray.of(spot, grid.cellShape()), steps, dt));
    FieldArray length = Centres.speed(grid, gradient::get);
    double peak = Arrays.stream(length.toDoubles()).max().orElseThrow();
    if (!(peak > 1e-12 && Double.isFinite(peak))) {
      throw new IllegalStateException(
          Double.isFinite(peak)
              ? "No smoke comes near that place within "
                  + steps
                  + " steps, so no small push matters. Click nearer to the smoke, or look further"
                  + " ahead."
              : "Over "
                  + steps
                  + " steps this flow is too chaotic for a gradient. Look less far ahead.");
    }
    gradient.put(Show.SENSITIVITY, length);
    return new Show.Pane(
        "Push along the arrows now, for smoke in the ring in " + steps + " steps",
        grid,
        List.copyOf(gradient.keySet()),
        gradient::get,
        now::solid,
        Optional.empty());
  }

  private static Map<String, FieldArray> gradient(
      Smoke smoke, Simulation now, FieldArray spot, int steps, double dt) {
    try (Graph graph = new Graph();
        Session session = new Session(graph, false, Backend.sessionConfig());
        Feeds feeds = new Feeds()) {
      Ops tf = Ops.create(graph);
      Operand<TFloat32> weights = tf.placeholder(TFloat32.class);
      SmokeState<TFloat32> start =
          smoke.placeholders(tf, TFloat32.class).withTime(tf.constant(new double[] {now.time()}));
      start.fields().forEach((name, field) -> feeds.put(field, now.get(name)));
      Rollout rollout =
          Rollout.of(tf, start, (state, index) -> smoke.step(tf, state, dt))
              .loss(end -> tf.math.mul(end.density(), weights))
              .block(1)
              .build();
      try (Rollout.Pass pass = rollout.run(session, steps, feeds.put(weights, spot))) {
        return pass.initialGradients();
      }
    }
  }
}
