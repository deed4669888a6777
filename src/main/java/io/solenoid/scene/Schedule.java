package io.solenoid.scene;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Failures;
import io.solenoid.internal.step.Fluid;
import io.solenoid.internal.step.WallStrikes;
import io.solenoid.io.BadInputException;
import io.solenoid.simulation.Simulation;
import io.solenoid.simulation.Statistics;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** The steps of a scene: of one length, or adapted to the flow by {@code cfl}. Immutable. */
public final class Schedule {
  /** A fixed schedule takes no step for less than this share of its time. */
  private static final double NEGLIGIBLE = 1e-9;

  private final Entry dtKey;
  private final List<Entry> obstacles;
  private final double dt;
  private final double cfl;
  private final double end;
  private final int steps;
  private final double lastDt;

  Schedule(Entry root, double defaultCfl) {
    dtKey = root.find("dt").orElse(root);
    obstacles = root.find("obstacles").map(Entry::list).orElse(List.of());
    dt = root.find("dt").map(Entry::positive).orElse(1.0);
    cfl = root.find("cfl").map(Entry::positive).orElse(root.find("dt").isEmpty() ? defaultCfl : 0);
    end = root.find("time").map(Entry::positive).orElse(Double.POSITIVE_INFINITY);
    double length = length(root, dt);
    steps = (int) Math.ceil(length);
    lastDt = dt * (length - (steps - 1));
  }

  /** The number of steps; a time may end part of the way through the last. */
  private static double length(Entry root, double dt) {
    Entry time = root.keys.get("time");
    if (time == null) {
      return root.find("steps").map(steps -> steps.whole(0)).orElse(100);
    }
    if (root.find("steps").isPresent()) {
      throw time.error("steps and time are both given. Keep one.");
    }
    double length = time.positive() / dt;
    if (length > Integer.MAX_VALUE) {
      throw time.error("this needs more than 2^31 steps. Raise dt.");
    }
    return Math.abs(length - Math.rint(length)) < NEGLIGIBLE * length ? Math.rint(length) : length;
  }

  /** Whether the flow decides the steps. Then {@link #dt} is only their upper limit. */
  public boolean adapts() {
    return cfl > 0;
  }

  /** The CFL number of its steps if it {@link #adapts}, and otherwise 0. */
  public double cfl() {
    return cfl;
  }

  /** If it {@link #adapts} up to a time, there are at least so many. */
  public int steps() {
    return steps;
  }

  /** The length of every step, but for a last one that ends at the scene's time. */
  public double dt() {
    return dt;
  }

  /** The length of a fixed step of an unbroken run, counted from 1. */
  public double dt(int step) {
    return step == steps ? lastDt : dt;
  }

  /** The share of the run that lies behind a simulation after so many steps; 1 at its end. */
  public double progress(Simulation simulation, int done) {
    if (adapts() && Double.isFinite(end)) {
      return simulation.time() >= end * (1 - 1e-12) ? 1 : simulation.time() / end;
    }
    if (isOutOfStep(simulation, done)) {
      return end - simulation.time() <= slack(done) ? 1 : simulation.time() / end;
    }
    return steps == 0 ? 1 : (double) done / steps;
  }

  /** Whether a simulation has gone beyond the end in so many steps. */
  public boolean isPassed(Simulation simulation, int done) {
    return Double.isFinite(end) ? simulation.time() - end > slack(done) : done > steps;
  }

  /**
   * Whether the steps so far were not all of length dt, as after an earlier end. Then their number
   * does not tell how far it is to the scene's time. Each step may have rounded the time once.
   */
  private boolean isOutOfStep(Simulation simulation, int done) {
    return Double.isFinite(end)
        && done > 0
        && Math.abs(simulation.time() - done * dt) > done * Math.ulp(end);
  }

  /** How far from the end a time may be, and still count as the end. */
  private double slack(int done) {
    return NEGLIGIBLE * end + done * Math.ulp(end);
  }

  /** The length of the step after those that a simulation has done. */
  public double next(Simulation simulation, int done) {
    if (!adapts()) {
      return isOutOfStep(simulation, done) && progress(simulation, done) < 1
          ? Math.min(dt, end - simulation.time())
          : dt(done + 1);
    }
    double longest = simulation.dtFor(cfl, dt);
    double left = end - simulation.time();
    // Two equal steps, since a very short one would have a noisy pressure.
    return left <= longest ? left : Math.min(longest, left / 2);
  }

  /**
   * Takes all steps, and calls {@code after} with the number of each, counted from 1.
   *
   * @return the number of steps
   * @throws BadInputException if dt is unstable
   * @throws IllegalStateException if a step fails otherwise
   */
  public int run(Simulation simulation, IntConsumer after) {
    if (adapts()) {
      return resume(simulation, 0, after);
    }
    for (int done = 0; done < steps; done++) {
      int step = done + 1;
      take(simulation, step, () -> dt(step));
      after.accept(step);
    }
    return steps;
  }

  private static void requireNoStrike(Simulation simulation, double gap) {
    Fluid fluid = simulation.engine().fluid();
    WallStrikes strikes = fluid.diagnosis().strikes();
    if (strikes.arePossible()) {
      strikes.requireNone(
          simulation
              .engine()
              .measure(
                  List.of("strikes", gap),
                  (tf, state) -> strikes.measure(tf, fluid.domainAt(state).clock(), gap)));
    }
  }

  /**
   * A moving obstacle or a varying inflow may trap fluid later on. The divergence that this leaves
   * calls for a look.
   */
  private static void requireWayOut(Simulation simulation) {
    Fluid fluid = simulation.engine().fluid();
    if (fluid.diagnosis().mayTrapLater()) {
      Grid grid = simulation.grid();
      Statistics now = simulation.statistics().get(0);
      double length = IntStream.range(0, grid.dims()).mapToDouble(grid::size).max().orElseThrow();
      double volume = (double) grid.cellCount() * fluid.domain().geometry().cells().cellVolume();
      if (now.maxDivergence() * length > 0.01 * Math.sqrt(2 * now.kineticEnergy() / volume)) {
        try {
          fluid.diagnosis().requireWayOut(simulation.time());
        } catch (IllegalArgumentException trapped) {
          // A body that reaches a wall changes the fluid's volume, and is then the cause.
          requireNoStrike(simulation, WallStrikes.TOUCHING);
          throw trapped;
        }
      }
    }
  }

  /**
   * As {@link #run}, for a simulation that has taken some steps, of any length. It ends at the
   * scene's time if that is given, and otherwise at its number of steps.
   */
  public int resume(Simulation simulation, int taken, IntConsumer after) {
    int done = taken;
    while (progress(simulation, done) < 1) {
      int before = done;
      take(simulation, ++done, () -> next(simulation, before));
      after.accept(done);
    }
    return done;
  }

  private void take(Simulation simulation, int step, DoubleSupplier length) {
    try {
      simulation.step(length.getAsDouble());
      requireNoStrike(simulation, WallStrikes.STRUCK);
      requireWayOut(simulation);
    } catch (RuntimeException e) {
      String problem = Failures.describe(e);
      for (int i = 0; i < obstacles.size(); i++) {
        String key = "obstacles." + i + ": ";
        if (problem.startsWith(key)) {
          throw obstacles
              .get(i)
              .error("in step " + step + ", " + problem.substring(key.length()), e);
        }
      }
      String failure = "Step " + step + ": " + problem;
      throw failure.contains(Failures.UNSTABLE)
          ? dtKey.error(failure, e)
          : new IllegalStateException(failure, e);
    }
  }
}
