package io.solenoid.internal.boundary;

import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Side;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Quantity;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The boundary conditions on the sides of one grid.
 *
 * @param ambient the scalars' values in the surroundings, where they were given
 * @param clock when the sides that vary are evaluated
 */
public record BoundaryConditions(
    Lattice cells, Boundaries boundaries, Map<String, Quantity> ambient, Clock clock) {

  /** Throws if the sides contradict each other or the grid. */
  public static BoundaryConditions of(
      Grid grid, Boundaries boundaries, Map<String, Quantity> ambient) {
    BoundaryConditions conditions =
        new BoundaryConditions(
            Lattice.centres(grid, boundaries), boundaries, Map.copyOf(ambient), Clock.START);
    conditions.sides().forEach(conditions::check);
    if (conditions.all().noneMatch(side -> side.has(Boundary.Type.OPEN) || side.isPatched())) {
      conditions.checkBalance();
    }
    return conditions;
  }

  /** The same for a liquid, whose inflows need no way out. */
  public static BoundaryConditions ofLiquid(Grid grid, Boundaries boundaries) {
    BoundaryConditions conditions =
        new BoundaryConditions(
            Lattice.centres(grid, boundaries), boundaries, Map.of(), Clock.START);
    conditions.sides().forEach(conditions::check);
    return conditions;
  }

  public BoundaryConditions at(Clock now) {
    return new BoundaryConditions(cells, boundaries, ambient, now);
  }

  /** In the order x-, x+, y-, ... */
  public List<Side> sides() {
    return Lattice.sidesOf(cells.grid());
  }

  public SideCondition on(Side side) {
    return new SideCondition(cells, side, boundaries.at(side), clock);
  }

  public Stream<SideCondition> all() {
    return sides().stream().map(this::on);
  }

  /** Whether a side depends on the time or on a control. */
  public boolean varies() {
    return all()
        .flatMap(side -> Stream.concat(side.velocities(), side.scalars().map(Map.Entry::getValue)))
        .anyMatch(Quantity::variesInTime);
  }

  /** Whether the patches are known without running a graph. */
  public boolean hasFixedPatches() {
    return all().flatMap(SideCondition::shares).allMatch(Quantity::isConstant);
  }

  /** Whether a part of the side is open. */
  public boolean isOpen(Side side) {
    return on(side).has(Boundary.Type.OPEN);
  }

  /** Whether a side may have a normal velocity other than 0. */
  public boolean drives(Side side) {
    return on(side).drives();
  }

  /** The sides through which fluid may flow: those that are open, or prescribed. */
  public List<Side> passable() {
    return sides().stream().filter(side -> isOpen(side) || drives(side)).toList();
  }

  /** The sides with a part of this type, as the attribute of a fused op. */
  public long[] bits(Boundary.Type wanted) {
    List<Side> sides = sides();
    return Lists.bits(sides.size(), s -> on(sides.get(s)).has(wanted));
  }

  /**
   * The rate at which the sides' prescribed fluxes raise a scalar in each cell, if there are any.
   */
  public Optional<Expr> fluxRate(FieldFactory factory, String scalar) {
    List<Expr> rates = new ArrayList<>();
    for (Side side : sides()) {
      Expr flux = on(side).flux(factory, scalar);
      int axis = side.axis().index();
      int outermost = side.isHigh() ? cells.count(axis) - 1 : 0;
      if (flux != null) {
        rates.add(
            cells
                .metric()
                .timesAreaOverVolume(flux, side)
                .times(factory.along(axis, cells.count(axis), i -> i == outermost ? 1 : 0)));
      }
    }
    return rates.stream().reduce(Expr::plus);
  }

  private void check(Side side) {
    on(side).check();
    Side opposite = Side.of(side.axis().index(), !side.isHigh());
    if (on(side).has(Boundary.Type.PERIODIC) && !on(opposite).has(Boundary.Type.PERIODIC)) {
      throw new IllegalArgumentException(
          "Side %s is periodic but %s is not. Make both periodic, or neither."
              .formatted(side, opposite));
    }
  }

  /** Without an open side, an incompressible flow needs a net flux of 0. */
  private void checkBalance() {
    List<Side> inflows = sides().stream().filter(this::drives).toList();
    double net = 0;
    double gross = 0;
    for (Side side : inflows) {
      double flow = on(side).inwardSpeed() / cells.grid().size(side.axis().index());
      net += flow;
      gross += Math.abs(flow);
    }
    boolean known = inflows.stream().allMatch(side -> on(side).isFixed());
    if ((inflows.size() == 1 && !on(inflows.get(0)).hasProfile())
        || (known && Math.abs(net) > 1e-6 * gross)) {
      throw new IllegalArgumentException(
          "The inflow at " + inflows + " has no way out. Make another side open.");
    }
  }
}
