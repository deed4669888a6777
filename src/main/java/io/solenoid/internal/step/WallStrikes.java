package io.solenoid.internal.step;

import io.solenoid.grid.Boundary;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Side;
import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.SideCondition;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.shape.Body;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.solid.Rasterise;
import io.solenoid.internal.solid.Solid;
import io.solenoid.internal.tf.Columns;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.value.Clock;
import io.solenoid.physics.Domain;
import java.util.List;
import java.util.stream.IntStream;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/**
 * Finds an obstacle whose prescribed motion has driven it into a wall of the domain. One that
 * touches that wall at time 0, or starts beyond it, is meant to be there, as a belt or a piston is.
 */
public final class WallStrikes {
  /** The gap that counts as touching, in cells. */
  public static final double TOUCHING = 1;

  /** The same for a strike. */
  public static final double STRUCK = -0.75;

  private final Domain domain;
  private final Lattice cells;
  private final List<Integer> moving;
  private final List<Side> walls;

  WallStrikes(Domain domain) {
    this.domain = domain;
    Geometry geometry = domain.geometry();
    cells = geometry.cells();
    List<Solid> all = geometry.solids();
    moving =
        IntStream.range(0, all.size())
            .filter(i -> !all.get(i).isFree() && all.get(i).form() instanceof Body)
            .filter(i -> all.get(i).changesWithTime())
            .boxed()
            .toList();
    walls =
        Lists.of(2 * cells.dims(), i -> Side.of(i / 2, i % 2 == 1)).stream()
            .filter(side -> isWall(geometry, side))
            .toList();
  }

  private static boolean isWall(Geometry geometry, Side side) {
    SideCondition condition = geometry.sides().on(side);
    return !geometry.cells().isPeriodic(side.axis().index())
        && !condition.has(Boundary.Type.OPEN)
        && !condition.has(Boundary.Type.INFLOW);
  }

  public boolean arePossible() {
    return !moving.isEmpty() && !walls.isEmpty();
  }

  /**
   * For each wall a table that is positive for each moving obstacle that is newly within this gap
   * of it.
   */
  public List<Operand<?>> measure(Ops tf, Clock clock, double gap) {
    try (Fusion fusion = Fusion.open(tf, domain.implementation())) {
      FieldFactory factory = new FieldFactory(tf, DataType.DT_DOUBLE, cells.dims());
      List<Solid> first = posed(Clock.START);
      List<Solid> now = posed(clock);
      List<Expr> tables =
          walls.stream()
              .map(
                  side ->
                      within(factory, now, side, gap)
                          .onlyWhere(within(factory, first, side, TOUCHING).is(0))
                          .onlyWhere(isInside(factory, first, side))
                          .reshape(-1, moving.size()))
              .toList();
      return fusion.results(tables).stream().<Operand<?>>map(Expr::output).toList();
    }
  }

  /** Throws if what {@link #measure} gave shows a strike. */
  public void requireNone(List<FieldArray> measured) {
    for (int wall = 0; wall < walls.size(); wall++) {
      double[] struck = measured.get(wall).toDoubles();
      for (int i = 0; i < struck.length; i++) {
        if (struck[i] > 0) {
          throw new IllegalArgumentException(
              "obstacles."
                  + moving.get(i % moving.size())
                  + ": its prescribed motion has driven this body into the wall "
                  + walls.get(wall)
                  + ". End the run sooner, change its motion, or open that side. A body that is"
                  + " meant to pass through a wall must touch it at the start.");
        }
      }
    }
  }

  private List<Solid> posed(Clock clock) {
    return moving.stream().map(i -> domain.geometry().solids().get(i).at(clock)).toList();
  }

  private Expr isInside(FieldFactory factory, List<Solid> solids, Side side) {
    int axis = side.axis().index();
    Expr centre =
        Columns.of(
            factory,
            solids.stream()
                .map(
                    s ->
                        ((Body) s.form())
                            .center(factory, axis)
                            .plus(s.pose().displacement(factory, axis)))
                .toList());
    return side.isHigh()
        ? centre.below(factory.number(cells.grid().size(axis)))
        : centre.above(factory.number(0));
  }

  /**
   * For each obstacle, the faces of a side whose signed distance from it is below so many cells.
   */
  private Expr within(FieldFactory factory, List<Solid> solids, Side side, double limit) {
    int axis = side.axis().index();
    // Only the first and the last faces count, so two cells do along this axis.
    Grid slab =
        Grid.of(IntStream.range(0, cells.dims()).map(a -> a == axis ? 2 : cells.count(a)).toArray())
            .withSize(IntStream.range(0, cells.dims()).mapToDouble(cells.grid()::size).toArray());
    List<Expr> raster =
        new Rasterise(
                factory,
                new Lattice(slab, cells.periodic(), axis),
                solids,
                Rasterise.Choice.NEAREST)
            .build().stream().map(all -> side.isHigh() ? all.last(axis) : all.first(axis)).toList();
    Expr near =
        raster.get(0).below(factory.number(limit * cells.longestSpacing())).cast(factory.type());
    return raster.size() == 1
        ? near.reduce("Sum", cells.dims())
        : Columns.sums(factory, near, solids.size() + 1, raster.get(1)).lower(0);
  }
}
