package io.solenoid.cli;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.NativeLibrary;
import io.solenoid.physics.Calculus;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.smoke.Smoke;
import io.solenoid.smoke.SmokeState;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.Session;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;

/**
 * Measurements on the built-in plume with n cells an axis. The scene fixes its size, so in units of
 * cells its source, obstacle and buoyancy scale with n.
 */
record Plume(int n, int dims) {
  static final int FIRST_TIMED = 20;
  static final int TIMED = 40;
  static final int UNROLLED = 8;

  /** Milliseconds a step, and the mean iterations of its solve. */
  record Speed(double millis, double iterations) {}

  /** Milliseconds a step. */
  record Rollout(double forward, double both) {}

  long cells() {
    return (long) Math.pow(n, dims);
  }

  /** The least memory traffic of a Stable Fluids step with 20 relaxation sweeps, after Kim. */
  double boundMillis(double bytesASecond) {
    return 1e3 * (dims == 2 ? 278 : 371) * Float.BYTES * cells() / bytesASecond;
  }

  private Scene scene() {
    return Scene.load(dims == 2 ? "plume" : "plume-3d", "cells=" + Collections.nCopies(dims, n));
  }

  private Simulation warmedUp() {
    Simulation simulation = scene().start();
    simulation.step(1, FIRST_TIMED);
    return simulation;
  }

  /** The median of several runs, each through the same calls that a user makes. */
  Speed speed(int repeats) {
    double[] millis = new double[repeats];
    for (int repeat = 0; repeat < repeats; repeat++) {
      try (Simulation simulation = warmedUp()) {
        millis[repeat] = millis(() -> simulation.step(1, TIMED)) / TIMED;
      }
    }
    double iterations = 0;
    try (Simulation simulation = warmedUp()) {
      for (int step = 0; step < TIMED; step++) {
        simulation.step(1);
        iterations += simulation.statistics().get(0).iterations();
      }
    }
    return new Speed(median(millis), iterations / TIMED);
  }

  /** The iterations of the first timed step, with its warm start taken away. */
  int coldIterations(Runnable whileRunning) {
    try (Simulation simulation = warmedUp()) {
      whileRunning.run();
      long[] shape = scene().domain().grid().cellShape();
      simulation.set("pressure", FieldArray.of(new float[(int) cells()], shape));
      simulation.step(1);
      return simulation.statistics().get(0).iterations();
    }
  }

  /** An unrolled rollout to the kinetic energy, alone and with its gradient to the fields. */
  Rollout rollout(int repeats) {
    Map<String, TFloat32> fields = new HashMap<>();
    try (Simulation simulation = warmedUp()) {
      simulation
          .fieldNames()
          .forEach(name -> fields.put(name, simulation.get(name).toTensor(TFloat32.class)));
    }
    try (Graph graph = new Graph();
        Session session = new Session(graph, NativeLibrary.sessionConfig())) {
      Ops tf = Ops.create(graph);
      Smoke smoke = scene().smoke();
      SmokeState<TFloat32> start = smoke.placeholders(tf, TFloat32.class);
      SmokeState<TFloat32> state = start;
      for (int step = 0; step < UNROLLED; step++) {
        state = smoke.step(tf, state, 1);
      }
      Output<?> loss = Calculus.kineticEnergy(tf, smoke.domain(), state.velocity()).asOutput();
      List<Operand<?>> inputs = new ArrayList<>(start.velocity().components());
      inputs.add(start.density());
      Session.Runner forward = session.runner().fetch(loss);
      Session.Runner both = session.runner().fetch(loss);
      Output<?>[] wanted = inputs.stream().map(Operand::asOutput).toArray(Output<?>[]::new);
      Arrays.stream(graph.addGradients(loss, wanted)).forEach(both::fetch);
      start
          .fields()
          .forEach(
              (name, field) ->
                  List.of(forward, both).forEach(runner -> runner.feed(field, fields.get(name))));
      return alternate(forward, both, repeats);
    } finally {
      fields.values().forEach(TFloat32::close);
    }
  }

  private static Rollout alternate(Session.Runner forward, Session.Runner both, int repeats) {
    // The first runs optimise the graph and fill the memory pool.
    forward.run().close();
    both.run().close();
    double[][] millis = new double[2][repeats];
    for (int repeat = 0; repeat < repeats; repeat++) {
      millis[0][repeat] = millis(() -> forward.run().close()) / UNROLLED;
      millis[1][repeat] = millis(() -> both.run().close()) / UNROLLED;
    }
    return new Rollout(median(millis[0]), median(millis[1]));
  }

  static double millis(Runnable work) {
    long start = System.nanoTime();
    work.run();
    return (System.nanoTime() - start) / 1e6;
  }

  static double median(double[] values) {
    return Arrays.stream(values).sorted().toArray()[values.length / 2];
  }

  @Override
  public String toString() {
    return n + "^" + dims;
  }
}
