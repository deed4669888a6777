package io.solenoid.liquid;

import io.solenoid.grid.Boundary;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Side;
import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.BoundaryConditions;
import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.boundary.SideCondition;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Columns;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Quantity;
import io.solenoid.liquid.internal.Corners;
import io.solenoid.physics.Domain;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/**
 * The particles that pass a side with an inflow. Each face has two columns of sites along each of
 * its axes, which move in at the face's velocity.
 */
record Inlet(FieldFactory factory, Domain domain, Side side) {
  /** The sites of a column that may enter in one step. */
  private static final int DEPTH = 2 * SharedConstants.SUBSTEPS;

  /** Multiples of this spread the columns' phases evenly, so each step gets its true volume. */
  private static final double GOLDEN = 0.6180339887498949;

  static List<Inlet> all(FieldFactory factory, Domain domain) {
    BoundaryConditions sides = domain.geometry().sides();
    return sides.sides().stream()
        .filter(side -> sides.on(side).has(Boundary.Type.INFLOW))
        .map(side -> new Inlet(factory, domain, side))
        .toList();
  }

  private Lattice cells() {
    return domain.geometry().cells();
  }

  private int axis() {
    return side.axis().index();
  }

  private int faces() {
    return (int) (cells().grid().cellCount() / cells().count(axis()));
  }

  /** An array on the side as {@code [batch or 1, 1, faces]}. */
  private Expr row(Expr plane) {
    return plane.plus(cells().placesOn(side).zeros(factory)).reshape(-1, 1, faces());
  }

  /** Into the domain. */
  private Expr speed() {
    return row(domain.geometry().sides().on(side).normalVelocity(factory))
        .times(side.isHigh() ? -1 : 1);
  }

  /** The cells that its fastest face crosses in a unit of time: {@code [batch or 1, 1, 1]}. */
  Expr courantRate() {
    return speed().abs().reduce("Max", 1).times(1 / cells().grid().spacing(axis()));
  }

  private Expr velocity(int component) {
    if (component == axis()) {
      return speed().times(side.isHigh() ? -1 : 1);
    }
    Lattice faces = cells().faces(component);
    Expr along =
        GhostCells.of(factory, domain.geometry().sides(), component)
            .choose(side, UnaryOperator.identity(), factory.number(0));
    return row(faces.stored(along.plus(faces.placesOn(side).zeros(factory))).midpoints(component));
  }

  /** Those that have entered in the step of dt that ends at this time, {@code [batch]}. */
  <T extends TFloating> Particles<T> entered(Expr time, Quantity dt) {
    FieldFactory precise = factory.precise();
    int dims = factory.dims();
    int columns = 1 << (dims - 1);
    Function<IntToDoubleFunction, Expr> bySite =
        value ->
            precise
                .vector(IntStream.range(0, DEPTH * columns).mapToDouble(value).toArray())
                .reshape(1, -1, 1);
    double half = cells().grid().spacing(axis()) / 2;
    Expr speed = speed().cast(DataType.DT_DOUBLE);
    Expr phase =
        precise
            .vector(
                IntStream.range(0, faces()).mapToDouble(face -> face * GOLDEN * columns).toArray())
            .reshape(1, 1, -1)
            .plus(bySite.apply(site -> (site % columns + 0.5) * GOLDEN));
    Expr depth =
        Corners.wrapped(speed.times(time.reshape(-1, 1, 1)).times(1 / half).plus(phase), 1)
            .plus(bySite.apply(site -> Math.floorDiv(site, columns)))
            .times(half);
    Expr zeros = depth.zeros();
    UnaryOperator<Expr> listed =
        array ->
            array
                .cast(DataType.DT_DOUBLE)
                .plus(zeros)
                .cast(factory.type())
                .reshape(-1, 1, (long) DEPTH * columns * faces());
    List<Expr> positions =
        Lists.of(
            dims,
            a -> {
              if (a == axis()) {
                return side.isHigh() ? depth.negated().plus(cells().grid().size(a)) : depth;
              }
              int bit = a < axis() ? a : a - 1;
              Expr middle =
                  cells()
                      .placesOn(side)
                      .along(precise, a)
                      .plus(cells().placesOn(side).zeros(precise))
                      .reshape(1, 1, faces());
              return middle.plus(
                  bySite.apply(
                      site ->
                          (((site % columns) >> bit & 1) - 0.5) * cells().grid().spacing(a) / 2));
            });
    Expr places = Expr.concat(1, positions.stream().map(listed).toList());
    Expr chosen = listed.apply(depth.below(speed.times(dt.row(precise)))).discreteChoice().is(1);
    return Particles.<T>of(
            factory.tf(),
            places.operand(),
            Expr.concat(1, Lists.of(dims, a -> listed.apply(velocity(a)))).operand())
        .keeping(Sites.outsideObstacles(domain, places, chosen))
        .compact();
  }

  /** The particles but for those that the side has sucked against itself. */
  <T extends TFloating> Particles<T> drained(Particles<T> particles) {
    SideCondition condition = domain.geometry().sides().on(side);
    if (condition.isFixed() && condition.inwardSpeed() >= 0) {
      return particles;
    }
    Grid grid = cells().grid();
    List<Expr> places =
        Lists.of(
            grid.dims(),
            a -> particles.positions.discreteChoice().at(1, a).times(1 / grid.spacing(a)));
    Expr face = factory.number(0);
    for (int a = grid.dims() - 1; a >= 0; a--) {
      face =
          a == axis()
              ? face
              : face.times(grid.cells(a)).plus(places.get(a).floor().clamp(0, grid.cells(a) - 1));
    }
    Expr depth =
        side.isHigh() ? places.get(axis()).negated().plus(grid.cells(axis())) : places.get(axis());
    Expr outward =
        Columns.pick(factory, speed().discreteChoice(), faces(), face).below(factory.number(0));
    return particles.keeping(
        outward.and(depth.below(factory.number(1.1 * SharedConstants.MARGIN))).not());
  }
}
