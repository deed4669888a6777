package io.solenoid.internal.boundary;

import io.solenoid.grid.Boundary;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Side;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Quantity;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;

/**
 * The ghost cells of one field. Each side is periodic, or has a Dirichlet value in {@code fixed},
 * or else has a zero normal gradient.
 */
public record GhostCells(Lattice lattice, Map<Side, Expr> fixed) {
  private static GhostCells of(Lattice lattice, Function<Side, @Nullable Expr> value) {
    Map<Side, Expr> fixed = new EnumMap<>(Side.class);
    for (Side side : Lattice.sidesOf(lattice.grid())) {
      Expr given = lattice.isPeriodic(side.axis().index()) ? null : value.apply(side);
      if (given != null) {
        fixed.put(side, given);
      }
    }
    return new GhostCells(lattice, fixed);
  }

  /** A scalar's. It is 0 in an inflow that gives no value. */
  public static GhostCells of(FieldFactory factory, BoundaryConditions sides, Scalar scalar) {
    return of(
        sides.cells(),
        side -> {
          Quantity given = sides.given(side, scalar.toString());
          if (given != null) {
            return given.number(factory);
          }
          return sides.type(side) == Boundary.Type.INFLOW ? Quantity.ZERO.number(factory) : null;
        });
  }

  /** A velocity component's. Along its own axis it has a sample on the side, and needs no value. */
  public static GhostCells of(FieldFactory factory, BoundaryConditions sides, int component) {
    return of(
        sides.cells().faces(component),
        side -> {
          boolean noSlip =
              sides.type(side) == Boundary.Type.WALL || sides.type(side) == Boundary.Type.INFLOW;
          return noSlip && side.axis().index() != component
              ? sides.velocity(factory, side, component)
              : null;
        });
  }

  /** Those of each velocity component. */
  public static List<GhostCells> ofVelocity(FieldFactory factory, BoundaryConditions sides) {
    return Lists.of(factory.dims(), axis -> of(factory, sides, axis));
  }

  /** Those of the pressure system's mask: air beyond some sides, and solid beyond the others. */
  public static GhostCells flags(Ops tf, Lattice lattice, Predicate<Side> isAir) {
    return of(
        lattice,
        side ->
            Expr.of(
                tf, tf.constant(isAir.test(side) ? SharedConstants.AIR : SharedConstants.SOLID)));
  }

  /** The ghost cells that a backtrace sees: nothing is carried in through a wall. */
  public GhostCells inflowOnly(BoundaryConditions sides) {
    return of(lattice, side -> sides.type(side) == Boundary.Type.INFLOW ? fixed.get(side) : null);
  }

  /** Each field's stagger, as the attribute of a fused op. */
  public static long[] staggers(List<GhostCells> fields) {
    return fields.stream().mapToLong(ghosts -> ghosts.lattice.stagger()).toArray();
  }

  /** The Dirichlet values as the input of a fused op: {@code [batch or 1, field, side]}. */
  public static Expr table(FieldFactory factory, List<GhostCells> fields) {
    List<Side> sides = Lattice.sidesOf(fields.get(0).lattice.grid());
    int count = fields.size() * sides.size();
    Expr table = factory.vector(new double[count]);
    for (int i = 0; i < count; i++) {
      Expr value = fields.get(i / sides.size()).fixed.get(sides.get(i % sides.size()));
      if (value != null) {
        double[] place = new double[count];
        place[i] = 1;
        table = table.plus(value.reshape(-1, 1).times(factory.vector(place)));
      }
    }
    return table.reshape(-1, fields.size(), sides.size());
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
      padded = pad(padded, axis, mirrored);
    }
    return padded;
  }

  public Expr pad(Expr field, int axis, boolean mirrored) {
    if (lattice.isPeriodic(axis)) {
      return field.extended(axis, true);
    }
    return Expr.concat(
        axis,
        ghost(Side.of(axis, false), field.first(axis), mirrored),
        field,
        ghost(Side.of(axis, true), field.last(axis), mirrored));
  }

  /**
   * Adds two ghost layers along an axis: an even reflection, or an odd one about a Dirichlet value.
   * Where the field has a sample on the side, that sample repeats.
   */
  public Expr padTwice(Expr field, int axis) {
    int n = lattice.count(axis);
    IntFunction<Expr> layer =
        i -> {
          if (lattice.isPeriodic(axis)) {
            return field.at(axis, Math.floorMod(i, n));
          }
          int image = axis == lattice.stagger() ? i : i < 0 ? -1 - i : 2 * n - 1 - i;
          return ghost(
              Side.of(axis, i > 0), field.at(axis, Math.max(0, Math.min(image, n - 1))), true);
        };
    return Expr.concat(
        axis, layer.apply(-2), layer.apply(-1), field, layer.apply(n), layer.apply(n + 1));
  }

  private Expr ghost(Side side, Expr nearest, boolean mirrored) {
    Expr value = fixed.get(side);
    if (value == null) {
      return nearest;
    }
    return mirrored ? value.times(2).minus(nearest) : nearest.zeros().plus(value);
  }
}
