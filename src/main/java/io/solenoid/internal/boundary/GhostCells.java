package io.solenoid.internal.boundary;

import io.solenoid.grid.Boundary;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Side;
import io.solenoid.internal.Lists;
import io.solenoid.internal.fused.KernelCall;
import io.solenoid.internal.grid.Lattice;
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
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;

/**
 * The ghost cells of one field. Each side is periodic, or has a Dirichlet value in {@code fixed},
 * or else has a zero normal gradient.
 *
 * @param onlyIf for the sides whose value holds only in some batch entries, which those are
 */
public record GhostCells(Lattice lattice, Map<Side, Expr> fixed, Map<Side, Expr> onlyIf) {
  private static GhostCells of(Lattice lattice, Function<Side, @Nullable Expr> value) {
    Map<Side, Expr> fixed = new EnumMap<>(Side.class);
    for (Side side : Lattice.sidesOf(lattice.grid())) {
      Expr given = lattice.isPeriodic(side.axis().index()) ? null : value.apply(side);
      if (given != null) {
        fixed.put(side, given);
      }
    }
    return new GhostCells(lattice, fixed, Map.of());
  }

  /**
   * A scalar's. An inflow that gives no value has the ambient one. Where fluid leaves through a
   * prescribed side, the scalar leaves with it, so that side has no value.
   */
  public static GhostCells of(FieldFactory factory, BoundaryConditions sides, Scalar scalar) {
    Map<Side, Expr> fixed = new EnumMap<>(Side.class);
    Map<Side, Expr> onlyIf = new EnumMap<>(Side.class);
    for (Side side : sides.sides()) {
      Quantity value = sides.given(side, scalar.toString());
      if (value == null && sides.type(side) == Boundary.Type.INFLOW) {
        value = sides.ambient().getOrDefault(scalar, Quantity.ZERO);
      }
      if (value == null || sides.isKnownOutlet(side)) {
        continue;
      }
      fixed.put(side, value.number(factory));
      if (sides.drives(side) && !sides.isFixed(side)) {
        Expr outward =
            sides
                .velocity(factory, side, side.axis().index())
                .stopGradient()
                .times(side.isHigh() ? 1 : -1);
        onlyIf.put(side, outward.atMost(factory.number(0)));
      }
    }
    return new GhostCells(sides.cells(), fixed, onlyIf);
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
    return new GhostCells(
        lattice,
        of(lattice, side -> sides.type(side) == Boundary.Type.INFLOW ? fixed.get(side) : null)
            .fixed,
        onlyIf);
  }

  /** Each field's stagger, as the attribute of a fused op. */
  public static long[] staggers(List<GhostCells> fields) {
    return fields.stream().mapToLong(ghosts -> ghosts.lattice.stagger()).toArray();
  }

  /**
   * Gives a fused op its inputs {@code outside} and {@code fixed}: {@code [batch or 1, field,
   * side]}.
   */
  public static KernelCall into(KernelCall call, FieldFactory factory, List<GhostCells> fields) {
    List<Side> sides = Lattice.sidesOf(fields.get(0).lattice.grid());
    int count = fields.size() * sides.size();
    double[] always = new double[count];
    Expr values = factory.vector(always);
    List<Expr> sometimes = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      GhostCells ghosts = fields.get(i / sides.size());
      Expr value = ghosts.fixed.get(sides.get(i % sides.size()));
      Expr condition = ghosts.onlyIf.get(sides.get(i % sides.size()));
      if (value != null) {
        double[] place = new double[count];
        place[i] = 1;
        values = values.plus(value.reshape(-1, 1).times(factory.vector(place)));
        if (condition == null) {
          always[i] = 1;
        } else {
          sometimes.add(
              condition
                  .cast(factory.type())
                  .stopGradient()
                  .reshape(-1, 1)
                  .times(factory.vector(place)));
        }
      }
    }
    sometimes.add(factory.vector(always));
    return call.input("outside", values.reshape(-1, fields.size(), sides.size()))
        .input("fixed", Expr.sum(sometimes).reshape(-1, fields.size(), sides.size()));
  }

  /** Weights of the links along an axis, with 0 on a side in the entries where it has no value. */
  public Expr insulated(FieldFactory factory, Expr weights, int axis) {
    Expr result = weights;
    for (Map.Entry<Side, Expr> side : onlyIf.entrySet()) {
      if (side.getKey().axis().index() == axis) {
        int link = side.getKey().isHigh() ? lattice.count(axis) : 0;
        result =
            result.onlyWhere(
                side.getValue()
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
        ghost(Side.of(axis, false), field.first(axis), field.first(axis), mirrored ? 1 : 0),
        field,
        ghost(Side.of(axis, true), field.last(axis), field.last(axis), mirrored ? 1 : 0));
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
                  Side.of(axis, i > 0),
                  mirror,
                  field.at(axis, i < 0 ? 0 : n - 1),
                  i < 0 ? -1 - 2 * i : 2 * (i - n) + 1)
              : ghost(Side.of(axis, i > 0), mirror, mirror, 1);
        };
    return Expr.concat(
        axis, layer.apply(-2), layer.apply(-1), field, layer.apply(n), layer.apply(n + 1));
  }

  /** With a value v it is {@code v + lever (v - pivot)}, and without one {@code free}. */
  private Expr ghost(Side side, Expr free, Expr pivot, int lever) {
    Expr value = fixed.get(side);
    if (value == null) {
      return free;
    }
    Expr held =
        lever == 0 ? pivot.zeros().plus(value) : value.plus(value.minus(pivot).times(lever));
    Expr condition = onlyIf.get(side);
    return condition == null ? held : condition.select(held, free);
  }
}
