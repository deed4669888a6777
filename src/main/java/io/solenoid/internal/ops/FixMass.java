package io.solenoid.internal.ops;

import io.solenoid.grid.Side;
import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.fused.Backward;
import io.solenoid.internal.fused.FusedOp;
import io.solenoid.internal.fused.Kernel;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.solid.Masks;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * A bounded mass fixer, in the manner of Bermejo and Conde (2002). It changes a scalar after
 * semi-Lagrangian advection so that its total is that before, less what crossed the sides.
 *
 * <p>A pass moves each cell toward its lower neighbours if the total is too large, and toward its
 * higher ones if it is too small: {@code q_i -= sum_j (s |q_i - q_j| + |s| (q_i - q_j)) / (4
 * dims)}, where one s from -1 to 1 serves all cells. So it makes no new extreme, leaves uniform
 * regions as they are, and carries nothing through a wall. Only a very long step needs a second
 * pass.
 *
 * @param passable the sides through which fluid may flow
 * @param dt shaped to broadcast against a field
 */
public record FixMass(
    FieldFactory factory,
    Masks masks,
    GhostCells ghosts,
    List<Side> passable,
    Expr before,
    Expr after,
    List<Expr> velocity,
    Expr dt)
    implements FusedOp<Expr> {
  private static final Kernel KERNEL = Kernel.of("FixMass", Backward::adjoint);

  @Override
  public Expr definition() {
    Lattice cells = masks.cells();
    int dims = cells.dims();
    Expr fluid = masks.solid(factory.tf()).not();
    Expr error = sum(after.minus(before).onlyWhere(fluid));
    Expr mean =
        sum(before.onlyWhere(fluid))
            .over(sum(fluid.cast(factory.type()).discreteChoice()).max(factory.number(1)));
    for (Side side : passable) {
      error = error.plus(outflow(side, fluid, mean));
    }

    List<Expr> linked =
        Lists.of(
            dims,
            a -> {
              Expr extended = fluid.zeroExtended(a, cells.isPeriodic(a));
              return extended.lower(a).and(extended.upper(a));
            });
    Expr field = after;
    for (int pass = 0; pass < SharedConstants.FIXER_PASSES; pass++) {
      Expr now = field;
      List<Expr> rises =
          Lists.of(
              dims,
              a -> now.extended(a, cells.isPeriodic(a)).difference(a).onlyWhere(linked.get(a)));
      Expr spread =
          Expr.sum(Lists.of(dims, a -> rises.get(a).abs().midpoints(a))).times(0.5 / dims);
      Expr laplacian = Expr.sum(Lists.of(dims, a -> rises.get(a).difference(a))).times(0.25 / dims);
      Expr capacity = sum(spread);
      Expr usable = capacity.above(factory.number(0));
      Expr removed = error.max(capacity.negated()).min(capacity).onlyWhere(usable);
      Expr share = removed.over(usable.select(capacity, factory.number(1)));
      field = now.minus(spread.times(share)).plus(laplacian.times(share.abs()));
      error = error.minus(removed);
    }
    return field;
  }

  private Expr sum(Expr field) {
    return field.reduce("Sum", factory.dims());
  }

  /**
   * What leaves through a side in the step: the cells within the Courant number of each face. It is
   * measured from the mean, so that a residual of the divergence does not multiply an offset.
   */
  private Expr outflow(Side side, Expr fluid, Expr mean) {
    int axis = side.axis().index();
    int n = masks.cells().count(axis);
    UnaryOperator<Expr> layer = field -> side.isHigh() ? field.last(axis) : field.first(axis);
    Expr courant =
        layer
            .apply(velocity.get(axis))
            .times(dt.times((side.isHigh() ? 1 : -1) / masks.cells().grid().spacing(axis)));
    Expr depth = factory.along(axis, n, i -> side.isHigh() ? n - 1 - i : i);
    Expr left = courant.minus(depth);
    Expr share =
        depth
            .is(n - 1)
            .select(left, left.min(factory.number(1)))
            .onlyWhere(left.above(factory.number(0)).or(depth.is(0)));
    Expr carried = share.times(before.minus(mean)).onlyWhere(fluid);
    if (!ghosts.fixes(side)) {
      return sum(carried);
    }
    Expr none = courant.zeros();
    return sum(ghosts.choose(
            side, value -> courant.times(value.minus(mean)).onlyWhere(layer.apply(fluid)), none))
        .plus(sum(ghosts.choose(side, value -> none, carried)));
  }

  @Override
  public Expr fused() {
    Lattice cells = masks.cells();
    List<Side> sides = masks.sides().sides();
    Expr result =
        GhostCells.into(KERNEL.on(factory, cells), factory, List.of(ghosts))
            .input("before", before)
            .input("after", after)
            .input("velocity", velocity)
            .input("step", cells.inCells(factory, dt))
            .input("flags", masks.flags(factory.tf()))
            .attribute("passable", Lists.bits(sides.size(), s -> passable.contains(sides.get(s))))
            .outputs()
            .get("result");
    return cells.shaped(result, after);
  }
}
