package io.solenoid.cli;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Value;
import io.solenoid.internal.file.Progress;
import io.solenoid.internal.step.Fluid;
import io.solenoid.internal.step.ParticleArrays;
import io.solenoid.internal.step.State;
import io.solenoid.physics.Backend;
import io.solenoid.scene.Scene;
import io.solenoid.scene.Schedule;
import io.solenoid.simulation.Simulation;
import io.solenoid.train.Feeds;
import io.solenoid.train.Rollout;
import java.io.PrintWriter;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/** The kinetic energy at a scene's end, and its gradient to the fields at its start. */
final class Sensitivity {
  private Sensitivity() {}

  /** The {@code loss}, and the gradients by their fields' names, in the scene's precision. */
  static Map<String, FieldArray> of(Scene scene, PrintWriter err) {
    Class<? extends TFloating> type = scene.precision();
    try (Graph graph = new Graph();
        Session session = new Session(graph, false, Backend.sessionConfig());
        Feeds feeds = new Feeds()) {
      Ops tf = Ops.create(graph);
      Fluid fluid = scene.fluid();
      State start = fluid.schema().placeholders(tf, type);
      Map<String, FieldArray> first = new HashMap<>();
      double[] lengths;
      try (Simulation initial = scene.start()) {
        initial.fieldNames().forEach(name -> first.put(name, initial.get(name)));
        lengths = lengths(scene.schedule(), initial);
      }
      first.forEach((name, values) -> feeds.put(start.get(name), values));
      Operand<TFloat64> dt = tf.constant(lengths);
      // One step at a time needs the least memory, and the smallest graph.
      Rollout rollout =
          Rollout.of(
                  tf,
                  start,
                  (state, index) ->
                      fluid.step(
                          tf, state, Value.of(tf.gather(dt, index, tf.constant(0))), Map.of()))
              .loss(end -> fluid.kineticEnergy(tf, end))
              .block(1)
              .build();
      try (Progress progress = new Progress(err, 2L * lengths.length);
          Rollout.Pass pass = rollout.run(session, lengths.length, feeds, progress::advance)) {
        Map<String, FieldArray> result = new LinkedHashMap<>();
        result.put(
            "loss",
            type == TFloat64.class
                ? FieldArray.of(new double[] {pass.loss()})
                : FieldArray.of(new float[] {(float) pass.loss()}));
        result.putAll(pass.initialGradients());
        result.keySet().removeAll(fluid.schema().names(field -> !field.prognostic()));
        result.replaceAll((name, array) -> name.equals("loss") ? array : array.entry(0));
        return ParticleArrays.toFrame(result, first.get(ParticleArrays.PRESENT));
      }
    }
  }

  /** Adapted steps are found by a run of their own, and then held fixed. */
  private static double[] lengths(Schedule schedule, Simulation simulation) {
    if (!schedule.adapts()) {
      return IntStream.rangeClosed(1, schedule.steps()).mapToDouble(schedule::dt).toArray();
    }
    DoubleStream.Builder lengths = DoubleStream.builder();
    for (int done = 0; schedule.progress(simulation, done) < 1; done++) {
      double dt = schedule.next(simulation, done);
      simulation.step(dt);
      lengths.add(dt);
    }
    return lengths.build().toArray();
  }
}
