package io.solenoid.app.bench;

import io.solenoid.grid.FieldArray;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import java.util.Collections;
import org.tensorflow.Session;

/**
 * Measurements on the built-in plume with n cells an axis. The scene fixes its size, so in units of
 * cells its source, obstacle and buoyancy scale with n.
 */
public record Plume(int n, int dims) {
  public static final int FIRST_TIMED = 20;
  public static final int TIMED = 40;
  public static final int UNROLLED = 8;

  /** Milliseconds a step, and the mean iterations of its solve. */
  public record Speed(double millis, double iterations) {}

  /** Milliseconds a step. */
  public record Rollout(double forward, double both) {}

  public long cells() {
    return (long) Math.pow(n, dims);
  }

  /** The least memory traffic of a Stable Fluids step with 20 relaxation sweeps, after Kim. */
  public double boundMillis(double bytesASecond) {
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
  public Speed speed(int repeats) {
    double[] millis = new double[repeats];
    for (int repeat = 0; repeat < repeats; repeat++) {
      try (Simulation simulation = warmedUp()) {
        millis[repeat] = Stopwatch.millis(() -> simulation.step(1, TIMED)) / TIMED;
      }
    }
    double iterations = 0;
    try (Simulation simulation = warmedUp()) {
      for (int step = 0; step < TIMED; step++) {
        simulation.step(1);
        iterations += simulation.statistics().get(0).iterations();
      }
    }
    return new Speed(Stopwatch.median(millis), iterations / TIMED);
  }

  /** The iterations of the first timed step, with its warm start taken away. */
  public int coldIterations(Runnable whileRunning) {
    try (Simulation simulation = warmedUp()) {
      whileRunning.run();
      long[] shape = scene().domain().grid().cellShape();
      simulation.set("pressure", FieldArray.of(new float[(int) cells()], shape));
      simulation.step(1);
      return simulation.statistics().get(0).iterations();
    }
  }

  /** An unrolled rollout to the kinetic energy, alone and with its gradient to the fields. */
  public Rollout rollout(int repeats) {
    try (Simulation simulation = warmedUp();
        Unrolled steps = new Unrolled(scene(), simulation, 1, UNROLLED)) {
      Session.Runner both = steps.runner(true);
      return alternate(steps.runner(false), both, repeats);
    }
  }

  private static Rollout alternate(Session.Runner forward, Session.Runner both, int repeats) {
    // The first runs optimise the graph and fill the memory pool.
    forward.run().close();
    both.run().close();
    double[][] millis = new double[2][repeats];
    for (int repeat = 0; repeat < repeats; repeat++) {
      millis[0][repeat] = Stopwatch.millis(() -> forward.run().close()) / UNROLLED;
      millis[1][repeat] = Stopwatch.millis(() -> both.run().close()) / UNROLLED;
    }
    return new Rollout(Stopwatch.median(millis[0]), Stopwatch.median(millis[1]));
  }

  @Override
  public String toString() {
    return n + "^" + dims;
  }
}
