package io.solenoid.cli;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Value;
import io.solenoid.internal.NativeLibrary;
import io.solenoid.physics.Calculus;
import io.solenoid.scene.Scene;
import io.solenoid.smoke.Simulation;
import io.solenoid.smoke.Smoke;
import io.solenoid.smoke.SmokeState;
import io.solenoid.train.Feeds;
import io.solenoid.train.Rollout;
import java.util.LinkedHashMap;
import java.util.Map;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.TInt32;
import org.tensorflow.types.family.TFloating;

/** The kinetic energy at a scene's end, and its gradient to the fields at its start. */
final class Sensitivity {
  private Sensitivity() {}

  /**
   * The {@code loss}, and the gradients by their fields' names, in the scene's precision.
   *
   * @param progress called once for each step forward, and once for each step back
   */
  static Map<String, FieldArray> of(Scene scene, Runnable progress) {
    return of(scene, scene.precision(), progress);
  }

  private static <T extends TFloating> Map<String, FieldArray> of(
      Scene scene, Class<T> type, Runnable progress) {
    try (Graph graph = new Graph();
        Session session = new Session(graph, false, NativeLibrary.sessionConfig());
        Feeds feeds = new Feeds()) {
      Ops tf = Ops.create(graph);
      Smoke smoke = scene.smoke();
      SmokeState<T> start = smoke.placeholders(tf, type);
      try (Simulation initial = scene.start()) {
        start.fields().forEach((name, field) -> feeds.put(field, initial.get(name)));
      }
      // One step at a time needs the least memory, and the smallest graph.
      Rollout rollout =
          Rollout.of(tf, start, (state, index) -> smoke.step(tf, state, dt(tf, scene, index)))
              .loss(end -> Calculus.kineticEnergy(tf, smoke.domain(), end.velocity()))
              .block(1)
              .build();
      try (Rollout.Pass pass = rollout.run(session, scene.steps(), feeds, progress)) {
        Map<String, FieldArray> result = new LinkedHashMap<>();
        result.put(
            "loss",
            type == TFloat64.class
                ? FieldArray.of(new double[] {pass.loss()})
                : FieldArray.of(new float[] {(float) pass.loss()}));
        pass.initialGradients().forEach((name, gradient) -> result.put(name, gradient.entry(0)));
        result.remove("pressure");
        return result;
      }
    }
  }

  private static Value dt(Ops tf, Scene scene, Operand<TInt32> index) {
    return Value.of(
        tf.select(
            tf.math.equal(index, tf.constant(scene.steps() - 1)),
            tf.constant(scene.dt(scene.steps())),
            tf.constant(scene.dt(0))));
  }
}
