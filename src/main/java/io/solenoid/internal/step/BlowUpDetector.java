package io.solenoid.internal.step;

import io.solenoid.grid.Grid;
import io.solenoid.grid.Velocity;
import io.solenoid.physics.Calculus;
import io.solenoid.physics.Domain;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.Tensor;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;

/**
 * Tells when a run has blown up. No speed is too high in itself, since units and dt are the user's;
 * it looks for one that nears overflow, or that grows explosively while a step already crosses the
 * domain many times.
 */
public final class BlowUpDetector {
  private static final int WINDOW = 50;

  /** More than a constant force can cause within the window. */
  private static final double GROWTH = 100;

  private static final double DOMAINS_A_STEP = 10;

  /** Beyond this speed a float32 kinetic energy overflows. */
  private static final double OVERFLOW = 1e15;

  private final Grid grid;
  private final Deque<Double> recent = new ArrayDeque<>();

  public BlowUpDetector(Grid grid) {
    this.grid = grid;
  }

  /**
   * What {@link #check} takes: the cells that the fastest fluid of any entry crosses in a unit of
   * time.
   */
  public static Operand<?> measure(Ops tf, Domain domain, Velocity<?> velocity) {
    // Sides of its own would only add passes to set their velocity.
    Domain bare =
        domain.geometry().sides().sides().stream().anyMatch(domain.geometry().sides()::drives)
            ? Domain.of(domain.grid())
            : domain;
    return Calculus.courantRate(tf, bare, velocity);
  }

  /** Notes the measure after a step of dt, and throws if the run has blown up in that step. */
  public void check(Tensor measure, double dt) {
    double rate = 0;
    for (long entry = 0; entry < measure.shape().size(); entry++) {
      rate =
          Math.max(
              rate,
              measure instanceof TFloat32 single
                  ? single.getFloat(entry)
                  : ((TFloat64) measure).getDouble(entry));
    }
    int cells = IntStream.range(0, grid.dims()).map(grid::cells).max().orElseThrow();

    if (!(rate * grid.spacing(0) < OVERFLOW)
        || (rate * dt > DOMAINS_A_STEP * cells
            && rate
                > GROWTH * Math.max(1 / dt, recent.stream().min(Double::compare).orElse(rate)))) {
      throw new IllegalStateException(
          String.format(
              Locale.ROOT,
              "The flow has blown up: it now crosses %.3g cells in a step, and its speed grows"
                  + " without bound. Lower dt, the forces or the vorticity confinement.",
              rate * dt));
    }
    recent.add(rate);
    if (recent.size() > WINDOW) {
      recent.remove();
    }
  }

  /** Forgets the steps so far, after the state was replaced. */
  public void reset() {
    recent.clear();
  }
}
