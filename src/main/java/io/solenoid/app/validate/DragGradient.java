package io.solenoid.app.validate;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.physics.Backend;
import io.solenoid.scene.Scene;
import io.solenoid.smoke.Smoke;
import io.solenoid.train.Feeds;
import io.solenoid.train.Rollout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Result;
import org.tensorflow.Session;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.types.TFloat64;

/** The gradient of a disc's drag to its radius and its centre, against central differences. */
final class DragGradient {
  private static final List<String> NAMES = List.of("centre x", "centre y", "radius");
  private static final double[] PLACE = {0.2037, 0.1713, 0.0521};

  /** A thousandth of a cell. */
  private static final double STEP = 1e-5;

  private DragGradient() {}

  static Case.Result check(boolean coarse) {
    String any = "{uniform: [0.01, 0.3]}";
    Scene scene =
        Scene.load(
            "cylinder-steady",
            Flow.cells(80, 41),
            "size=[0.8, 0.41]",
            "solver.tolerance=1e-10",
            "obstacles=[{sphere: {center: [%s, %s], radius: %s}}]".formatted(any, any, any));
    int steps = coarse ? 16 : 160;
    try (Graph graph = new Graph();
        Session session = new Session(graph, false, Backend.sessionConfig());
        Feeds feeds = new Feeds()) {
      Ops tf = Ops.create(graph);
      List<Operand<TFloat64>> shape =
          Lists.of(3, i -> tf.placeholder(TFloat64.class, Placeholder.shape(Shape.of(1))));
      Smoke smoke =
          scene.smoke(
              tf,
              scene.domain().grid(),
              Map.of(
                  "obstacles.0.sphere.center.0",
                  shape.get(0),
                  "obstacles.0.sphere.center.1",
                  shape.get(1),
                  "obstacles.0.sphere.radius",
                  shape.get(2)));
      var builder =
          Rollout.of(
                  tf,
                  smoke.start(tf, 1, TFloat64.class),
                  (state, index) -> smoke.step(tf, state, 0.0125))
              .loss(end -> tf.math.mul(smoke.loads(tf, end).get(0).force(), tf.array(1.0, 0.0)))
              .block(1);
      shape.forEach(builder::alsoTo);
      Rollout rollout = builder.build();
      for (int i = 0; i < 3; i++) {
        feeds.put(shape.get(i), number(PLACE[i]));
      }
      List<Finding> findings = new ArrayList<>();
      double[] gradient = new double[3];
      try (Rollout.Pass pass = rollout.run(session, steps, feeds)) {
        Session.Runner runner = pass.runner();
        shape.forEach(part -> runner.fetch(rollout.gradient(part)));
        try (Result result = runner.run()) {
          Arrays.setAll(gradient, i -> ((TFloat64) result.get(i)).getDouble(0));
        }
      }
      for (int i = 0; i < 3; i++) {
        double difference = 0;
        for (double step : new double[] {STEP, -STEP}) {
          try (Rollout.Pass pass =
              rollout.run(session, steps, feeds.put(shape.get(i), number(PLACE[i] + step)))) {
            difference += pass.loss() / (2 * step);
          }
        }
        feeds.put(shape.get(i), number(PLACE[i]));
        findings.add(Finding.within(0.01, "drag to " + NAMES.get(i), gradient[i], difference));
      }
      return new Case.Result(findings, List.of());
    }
  }

  private static FieldArray number(double value) {
    return FieldArray.of(new double[] {value}, 1);
  }
}
