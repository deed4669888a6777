package io.solenoid.internal.boundary;

import io.solenoid.grid.Boundary;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Side;
import io.solenoid.internal.Lists;
import io.solenoid.internal.fused.KernelCall;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Quantity;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/**
 * The ghost cells of one field. Each side is periodic, or has a Dirichlet value, or else has a zero
 * normal gradient.
 */
public final class GhostCells {
  private final Lattice lattice;
  private final Map<Side, SideCondition.Held> held = new EnumMap<>(Side.class);

  private GhostCells(Lattice lattice, Function<Side, SideCondition.@Nullable Held> value) {
    this.lattice = lattice;
    for (Side side : Lattice.sidesOf(lattice.grid())) {
      SideCondition.Held given = lattice.isPeriodic(side.axis().index()) ? null : value.apply(side);
      if (given != null) {
        held.put(side, given);
      }
    }
  }

  /** Of a field that no side fixes. */
  public static GhostCells free(Lattice lattice) {
    return new GhostCells(lattice, side -> null);
  }

  /** A scalar's. */
  public static GhostCells of(FieldFactory factory, BoundaryConditions sides, String scalar) {
    Quantity ambient = sides.ambient().getOrDefault(scalar, Quantity.ZERO);
    return new GhostCells(sides.cells(), side -> sides.on(side).scalar(factory, scalar, ambient));
  }

  /** A velocity component's. Along its own axis it has a sample on the side, and needs no value. */
  public static GhostCells of(FieldFactory factory, BoundaryConditions sides, int component) {
    return new GhostCells(
        sides.cells().faces(component), side -> sides.on(side).tangential(factory, component));
  }

  /** Those of each velocity component. */
  public static List<GhostCells> ofVelocity(FieldFactory factory, BoundaryConditions sides) {
    return Lists.of(factory.dims(), axis -> of(factory, sides, axis));
  }

  /** Those of a Poisson problem's mask: air beyond some sides, and solid beyond the others. */
  public static GhostCells flags(Ops tf, Lattice lattice, Predicate<Side> isAir) {
    return new GhostCells(
        lattice,
        side ->
            new SideCondition.Held(
                flag(tf, isAir.test(side) ? SharedConstants.AIR : SharedConstants.SOLID),
                null,
                false));
  }

  /** Those of the pressure's mask, with an outlet beyond the open faces. */
  public static GhostCells flags(Ops tf, BoundaryConditions sides) {
    FieldFactory factory = new Points(tf, sides.cells()).factory();
    Expr outlet = flag(tf, SharedConstants.OUTLET);
    Expr solid = flag(tf, SharedConstants.SOLID);
    return new GhostCells(
        sides.cells(),
        side ->
            sides.on(side).isPatched()
                ? new SideCondition.Held(
                    sides.on(side).open(factory).select(outlet, solid), null, true)
                : new SideCondition.Held(sides.isOpen(side) ? outlet : solid, null, false));
  }

  private static Expr flag(Ops tf, byte kind) {
    return Expr.number(tf, DataType.DT_UINT8, kind);
  }

  /** The ghost cells that a backtrace sees: nothing is carried in through a wall. */
  public GhostCells inflowOnly(FieldFactory factory, BoundaryConditions sides) {
    return new GhostCells(
        lattice,
        side -> {
          SideCondition.Held own = held.get(side);
          if (own == null || !sides.on(side).has(Boundary.Type.INFLOW)) {
            return null;
          }
          if (!sides.on(side).isPatched()) {
            return own;
          }
          Expr inflow = sides.on(side).inflow(factory, lattice);
          return new SideCondition.Held(
              own.value(), own.where() == null ? inflow : own.where().and(inflow), true);
        });
  }

  public Lattice lattice() {
    return lattice;
  }

  /** Whether a side has a value anywhere. */
  public boolean fixes(Side side) {
    return held.containsKey(side);
  }

  /** {@code given} of the side's value where it has one, and {@code free} elsewhere. */
  public Expr choose(Side side, UnaryOperator<Expr> given, Expr free) {
    return choose(held.get(side), given, free);
  }

  private static Expr choose(
      SideCondition.@Nullable Held own, UnaryOperator<Expr> given, Expr free) {
    if (own == null) {
      return free;
    }
    Expr value = given.apply(own.value());
    return own.where() == null ? value : own.where().select(value, free);
  }

  /** Each field's stagger, as the attribute of a fused op. */
  public static long[] staggers(List<GhostCells> fields) {
    return fields.stream().mapToLong(ghosts -> ghosts.lattice.stagger()).toArray();
  }

  /**
   * Gives a fused op its inputs {@code outside} and {@code fixed}: {@code [batch or 1, field, side,
   * place]}. There is one place, unless a value varies along its side.
   */
  public static KernelCall into(KernelCall call, FieldFactory factory, List<GhostCells> fields) {
    Grid grid = fields.get(0).lattice.grid();
    List<Side> sides = Lattice.sidesOf(grid);
    boolean varies =
        fields.stream()
            .flatMap(ghosts -> ghosts.held.values().stream())
            .anyMatch(SideCondition.Held::varies);
    int places =
        varies
            ? IntStream.range(0, grid.dims()).map(a -> planeSize(grid, a)).max().orElseThrow()
            : 1;
    int count = fields.size() * sides.size();
    double[] always = new double[count];
    Expr none =
        factory
            .vector(new double[count])
            .reshape(1, count, 1)
            .plus(factory.vector(new double[places]));
    List<Expr> values = new ArrayList<>(List.of(none));
    List<Expr> fixed = new ArrayList<>(List.of(none));
    for (int i = 0; i < count; i++) {
      GhostCells ghosts = fields.get(i / sides.size());
      Side side = sides.get(i % sides.size());
      SideCondition.Held own = ghosts.held.get(side);
      if (own == null) {
        continue;
      }
      double[] chosen = new double[count];
      chosen[i] = 1;
      UnaryOperator<Expr> placed =
          plane ->
              (own.varies()
                      ? ghosts.flattened(factory, side, plane, places)
                      : plane.reshape(-1, 1, 1))
                  .times(factory.vector(chosen).reshape(1, count, 1));
      values.add(placed.apply(own.value()));
      if (own.where() == null) {
        always[i] = 1;
      } else {
        fixed.add(placed.apply(own.where().cast(factory.type()).discreteChoice()));
      }
    }
    fixed.add(factory.vector(always).reshape(1, count, 1));
    return call.input("outside", Expr.sum(values).reshape(-1, fields.size(), sides.size(), places))
        .input(
            "fixed",
            Expr.sum(fixed).discreteChoice().reshape(-1, fields.size(), sides.size(), places));
  }

  private static int planeSize(Grid grid, int axis) {
    return IntStream.range(0, grid.dims())
        .filter(a -> a != axis)
        .map(a -> grid.cells(a) + 1)
        .reduce(1, Math::multiplyExact);
  }

  /**
   * {@code [batch or 1, 1, places]}, with room for one sample more than the cells along each axis.
   */
  private Expr flattened(FieldFactory factory, Side side, Expr plane, int places) {
    Expr padded = plane;
    for (int a = 0; a < lattice.dims(); a++) {
      boolean full = a == side.axis().index() || lattice.count(a) > lattice.grid().cells(a);
      padded = full ? padded : Expr.concat(a, padded, padded.last(a));
    }
    int size = planeSize(lattice.grid(), side.axis().index());
    Expr row = padded.reshape(-1, 1, size);
    return size == places
        ? row
        : Expr.concat(0, row, row.first(0).zeros().plus(factory.vector(new double[places - size])));
  }

  /** Weights of the links along an axis, with 0 on a side wherever it has no value. */
  public Expr insulated(FieldFactory factory, Expr weights, int axis) {
    Expr result = weights;
    for (Side side : List.of(Side.of(axis, false), Side.of(axis, true))) {
      SideCondition.Held own = held.get(side);
      if (own != null && own.where() != null) {
        int link = side.isHigh() ? lattice.count(axis) : 0;
        result =
            result.onlyWhere(
                own.where()
                    .or(factory.along(axis, lattice.count(axis) + 1, i -> i - link).is(0).not()));
      }
    }
    return result;
  }

  /** Adds a ghost layer on every axis, which holds the fixed values themselves. */
  public Expr pad(Expr distinct) {
    return pad(distinct, false);
  }

  /** Adds a ghost layer from which interpolation gives the fixed values exactly on the sides. */
  public Expr padMirrored(Expr distinct) {
    return pad(distinct, true);
  }

  private Expr pad(Expr distinct, boolean mirrored) {
    Expr padded = distinct;
    for (int axis = 0; axis < lattice.dims(); axis++) {
      padded = pad(padded, axis, mirrored, axis);
    }
    return padded;
  }

  /** Adds a ghost layer along one axis. */
  public Expr pad(Expr field, int axis, boolean mirrored) {
    return pad(field, axis, mirrored, 0);
  }

  /** For a field that has its ghosts along the first {@code done} axes. */
  private Expr pad(Expr field, int axis, boolean mirrored, int done) {
    if (lattice.isPeriodic(axis)) {
      return field.extended(axis, true);
    }
    return Expr.concat(
        axis,
        ghost(
            extended(Side.of(axis, false), done),
            field.first(axis),
            field.first(axis),
            mirrored ? 1 : 0),
        field,
        ghost(
            extended(Side.of(axis, true), done),
            field.last(axis),
            field.last(axis),
            mirrored ? 1 : 0));
  }

  /**
   * Adds two ghost layers along an axis: an even reflection, or an odd one about a Dirichlet value.
   * Where the field has a sample on the side, that sample repeats.
   *
   * @param linear whether to continue the line through a Dirichlet value and the nearest sample
   *     instead
   */
  public Expr padTwice(Expr field, int axis, boolean linear) {
    int n = lattice.count(axis);
    IntFunction<Expr> layer =
        i -> {
          if (lattice.isPeriodic(axis)) {
            return field.at(axis, Math.floorMod(i, n));
          }
          int image = axis == lattice.stagger() ? i : i < 0 ? -1 - i : 2 * n - 1 - i;
          Expr mirror = field.at(axis, Math.max(0, Math.min(image, n - 1)));
          return linear
              ? ghost(
                  held.get(Side.of(axis, i > 0)),
                  mirror,
                  field.at(axis, i < 0 ? 0 : n - 1),
                  i < 0 ? -1 - 2 * i : 2 * (i - n) + 1)
              : ghost(held.get(Side.of(axis, i > 0)), mirror, mirror, 1);
        };
    return Expr.concat(
        axis, layer.apply(-2), layer.apply(-1), field, layer.apply(n), layer.apply(n + 1));
  }

  /** A side's value, continued into the ghosts of the first axes. */
  private SideCondition.@Nullable Held extended(Side side, int axes) {
    SideCondition.Held own = held.get(side);
    for (int a = 0; own != null && own.varies() && a < axes; a++) {
      boolean periodic = lattice.isPeriodic(a);
      own =
          new SideCondition.Held(
              own.value().extended(a, periodic),
              own.where() == null ? null : own.where().extended(a, periodic).discreteChoice(),
              true);
    }
    return own;
  }

  /** With a value v it is {@code v + lever (v - pivot)}, and without one {@code free}. */
  private static Expr ghost(SideCondition.@Nullable Held own, Expr free, Expr pivot, int lever) {
    return choose(
        own,
        value ->
            lever == 0 ? pivot.zeros().plus(value) : value.plus(value.minus(pivot).times(lever)),
        free);
  }
}
