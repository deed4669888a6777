package io.solenoid.liquid;

import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;

/**
 * The fill of the cells that obstacles reach into. No particle is inside an obstacle, so there the
 * particles only bound the fill: it lies between theirs, and theirs plus the obstacle's share.
 * Within those bounds a cell is full, unless a cell further out at the same height holds air. A
 * level surface thus runs straight on into an obstacle, and the hydrostatic pressure is exact.
 *
 * @param vertical the axis of gravity
 */
record Wetting(FieldFactory factory, Geometry geometry, int vertical) {
  /** How far, in cells, a lattice of particles may end before or beyond a surface. */
  private static final double SLACK = 0.35;

  /** The most by which the filter overstates the share of a surface that covers no particle. */
  private static final double TAIL = 0.12;

  /** The cells through which air is passed on. */
  private static final int LAYERS = 6;

  /** The least slope of the distance that counts as leading away from a surface. */
  private static final double LEAST_SLOPE = 0.1;

  /** A cell with less than this of the particles' fill round it is dry. */
  private static final double TRACE = 0.01;

  /** From the particles' volume fraction. */
  Expr fill(Expr particles) {
    Lattice cells = geometry.cells();
    Expr distance = geometry.immersed().distance(factory).times(1 / cells.shortestSpacing());
    Expr empty = particles.negated().plus(1).max(factory.number(0));
    Expr most = share(distance, SLACK).times(1.1);
    Expr air = empty.minus(most).max(factory.number(0));
    for (int layer = 0; layer < LAYERS; layer++) {
      Expr passed = air;
      for (int axis = 0; axis < cells.dims(); axis++) {
        passed =
            axis == vertical ? passed : passed.max(outward(air, distance.stopGradient(), axis));
      }
      air = passed.min(empty);
    }
    Expr crowding =
        particles
            .plus(share(distance, -SLACK).plus(-TAIL).max(factory.number(0)))
            .plus(-1)
            .max(factory.number(0));
    Expr near =
        most.above(factory.number(0))
            .and(
                Stencils.neighbourSum(cells, particles.stopGradient())
                    .above(factory.number(TRACE)));
    return near.select(crowding.minus(air).plus(1), particles);
  }

  /**
   * The obstacles' share of each cell under the particles' filter, if they were so many cells
   * thicker.
   */
  private Expr share(Expr distance, double thicker) {
    Lattice cells = geometry.cells();
    Expr share = distance.negated().plus(0.5 + thicker).clamp(0, 1);
    for (int a = 0; a < cells.dims(); a++) {
      share =
          share.plus(share.extended(a, cells.isPeriodic(a)).midpoints(a).midpoints(a)).times(0.5);
    }
    return share;
  }

  /**
   * A field at the neighbour that is further from the obstacles, so that air never crosses a wall.
   */
  private Expr outward(Expr field, Expr distance, int axis) {
    boolean periodic = geometry.cells().isPeriodic(axis);
    Expr values = field.extended(axis, periodic);
    Expr before = distance.extended(axis, periodic).trimmed(axis, 0, 2);
    Expr after = distance.extended(axis, periodic).trimmed(axis, 2, 0);
    return before
        .above(after)
        .select(values.trimmed(axis, 0, 2), values.trimmed(axis, 2, 0))
        .onlyWhere(before.max(after).above(distance.plus(LEAST_SLOPE)));
  }
}
