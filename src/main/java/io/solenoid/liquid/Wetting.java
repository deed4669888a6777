package io.solenoid.liquid;

import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.solid.Rasterise;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;
import java.util.function.UnaryOperator;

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
    Expr empty = particles.negated().plus(1).max(factory.number(0));
    Expr most = share(SLACK).times(1.1);
    Expr band = band();
    Expr air = empty.minus(most).max(factory.number(0)).onlyWhere(band);
    for (int layer = 0; layer < LAYERS; layer++) {
      Expr passed = air;
      for (int axis = 0; axis < cells.dims(); axis++) {
        passed = axis == vertical ? passed : passed.max(outward(air, axis));
      }
      air = passed.min(empty).onlyWhere(band);
    }
    Expr crowding =
        particles
            .plus(share(-SLACK).plus(-TAIL).max(factory.number(0)))
            .plus(-1)
            .max(factory.number(0));
    Expr near =
        most.above(factory.number(0))
            .and(
                Stencils.neighbourSum(cells, particles.discreteChoice())
                    .above(factory.number(TRACE)));
    return near.select(crowding.minus(air).plus(1).onlyWhere(band), particles);
  }

  /** What depends on the obstacles alone is built once, and is a constant if they are fixed. */
  private Expr ofDistance(List<Object> key, UnaryOperator<Expr> definition) {
    return geometry
        .masks()
        .field(
            factory.tf(),
            List.of(Wetting.class, key, factory.type()),
            in ->
                definition.apply(
                    geometry
                        .immersed()
                        .distance(factory.in(in))
                        .times(1 / geometry.cells().shortestSpacing())));
  }

  /**
   * The cells that can pass air to one that an obstacle reaches into. A fused op skips the rest.
   */
  private Expr band() {
    Lattice cells = geometry.cells();
    double edge = 0.999 * Rasterise.band(cells) / cells.shortestSpacing();
    return ofDistance(
        List.of("band"),
        distance -> {
          Expr inside = distance.discreteChoice().below(distance.number(edge));
          return Stencils.neighbourSum(cells, inside.cast(distance.type()))
              .above(distance.number(0));
        });
  }

  /**
   * The obstacles' share of each cell under the particles' filter, if they were so many cells
   * thicker.
   */
  private Expr share(double thicker) {
    Lattice cells = geometry.cells();
    return ofDistance(
        List.of("share", thicker),
        distance -> {
          Expr share = distance.negated().plus(0.5 + thicker).clamp(0, 1);
          for (int a = 0; a < cells.dims(); a++) {
            share =
                share
                    .plus(share.extended(a, cells.isPeriodic(a)).midpoints(a).midpoints(a))
                    .times(0.5);
          }
          return share;
        });
  }

  /**
   * A field at the neighbour that is further from the obstacles, so that air never crosses a wall.
   */
  private Expr outward(Expr field, int axis) {
    return neighbour(field, axis, false)
        .onlyWhere(leadsAway(axis, false))
        .plus(neighbour(field, axis, true).onlyWhere(leadsAway(axis, true)));
  }

  private Expr leadsAway(int axis, boolean up) {
    return ofDistance(
        List.of("leads away", axis, up),
        given -> {
          Expr distance = given.discreteChoice();
          Expr down = neighbour(distance, axis, false).above(neighbour(distance, axis, true));
          return neighbour(distance, axis, up)
              .above(distance.plus(LEAST_SLOPE))
              .and(up ? down.not() : down);
        });
  }

  private Expr neighbour(Expr field, int axis, boolean up) {
    return field
        .extended(axis, geometry.cells().isPeriodic(axis))
        .trimmed(axis, up ? 2 : 0, up ? 0 : 2);
  }
}
