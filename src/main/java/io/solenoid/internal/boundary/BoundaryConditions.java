package io.solenoid.internal.boundary;

import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Boundary;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Side;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.SideValues;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The boundary conditions on the sides of one grid.
 *
 * @param ambient the scalars' values in the surroundings, where they were given
 * @param clock when the sides that vary are evaluated
 */
public record BoundaryConditions(
    Lattice cells, Boundaries boundaries, Map<Scalar, Quantity> ambient, Clock clock) {
  /** Throws if the sides contradict each other or the grid. */
  public static BoundaryConditions of(
      Grid grid, Boundaries boundaries, Map<Scalar, Quantity> ambient) {
    BoundaryConditions conditions =
        new BoundaryConditions(
            Lattice.centres(grid, boundaries), boundaries, Map.copyOf(ambient), Clock.START);
    conditions.sides().forEach(conditions::check);
    if (conditions.sides().stream().noneMatch(conditions::isOpen)) {
      conditions.checkBalance();
    }
    return conditions;
  }

  public BoundaryConditions at(Clock now) {
    return new BoundaryConditions(cells, boundaries, ambient, now);
  }

  /** Whether a side depends on the time or on a control. */
  public boolean varies() {
    return sides().stream()
        .map(this::values)
        .anyMatch(
            side ->
                side.velocity().variesInTime()
                    || side.scalars().values().stream().anyMatch(Quantity::variesInTime));
  }

  /** In the order x-, x+, y-, ... */
  public List<Side> sides() {
    return Lattice.sidesOf(cells.grid());
  }

  public Boundary.Type type(Side side) {
    return boundaries.at(side).type();
  }

  public boolean isOpen(Side side) {
    return type(side) == Boundary.Type.OPEN;
  }

  /** The sides through which fluid may flow: those that are open, or prescribed. */
  public List<Side> passable() {
    return sides().stream().filter(side -> isOpen(side) || drives(side)).toList();
  }

  /** The sides of this type, as the attribute of a fused op. */
  public long[] bits(Boundary.Type wanted) {
    List<Side> sides = sides();
    return Lists.bits(sides.size(), s -> type(sides.get(s)) == wanted);
  }

  /** The Dirichlet value that a side was given for a scalar. */
  public @Nullable Quantity given(Side side, String scalar) {
    Quantity value = values(side).scalars().get(scalar);
    return value == null ? null : value.at(clock);
  }

  /** Whether the side's velocity is plain numbers. */
  public boolean isFixed(Side side) {
    return values(side).velocity().isFixed();
  }

  /** The side's velocity as it was given: a vector, or the speed into the domain. */
  public Quantity velocityOf(Side side) {
    return values(side).velocity().at(clock);
  }

  /** Whether the velocity across a side is a function of the place on it. */
  public boolean hasProfile(Side side) {
    return values(side).normalOnly()
        ? velocityOf(side).variesInSpace()
        : velocityOf(side).variesInSpace(side.axis().index());
  }

  /** Whether a side may have a normal velocity other than 0. */
  public boolean drives(Side side) {
    SideValues values = values(side);
    return type(side) == Boundary.Type.INFLOW
        && !values.velocity().isZero(values.normalOnly() ? 0 : side.axis().index());
  }

  /** Whether fluid leaves through a prescribed side, as is known without running a graph. */
  boolean isKnownOutlet(Side side) {
    return isFixed(side) && inwardSpeed(side) < 0;
  }

  /** A component of a side's mean velocity, shaped to broadcast against a field. */
  public Expr velocity(FieldFactory factory, Side side, int axis) {
    if (axis == side.axis().index() && hasProfile(side)) {
      return profile(factory, side).reduce("Mean", cells.dims());
    }
    Quantity velocity = velocityOf(side);
    if (!values(side).normalOnly()) {
      return velocity.component(factory, axis);
    }
    Quantity along = axis == side.axis().index() ? velocity : Quantity.ZERO;
    return along.number(factory).times(side.isHigh() ? -1 : 1);
  }

  /**
   * The velocity across a side, on each of its faces. A face takes the mean of a parabolic profile
   * over its area, so the flux is exact; of a formula it takes the value at its centre.
   */
  public Expr normalVelocity(FieldFactory factory, Side side) {
    if (hasProfile(side)) {
      return profile(factory, side);
    }
    int axis = side.axis().index();
    Expr velocity = velocity(factory, side, axis);
    for (int across = 0; across < cells.dims() && values(side).parabolic(); across++) {
      if (across != axis && !cells.isPeriodic(across)) {
        double h = 1.0 / cells.count(across);
        velocity =
            velocity.times(
                factory.along(
                    across,
                    cells.count(across),
                    i -> 6 * (i + 0.5) * h * (1 - (i + 0.5) * h) - h * h / 2));
      }
    }
    return velocity;
  }

  private Expr profile(FieldFactory factory, Side side) {
    int axis = side.axis().index();
    Points centres = new Points(factory.tf(), cells);
    IntFunction<Expr> coordinates =
        a ->
            a == axis
                ? centres
                    .factory()
                    .uniform(centres.factory().number(side.isHigh() ? cells.grid().size(a) : 0))
                : centres.along(a);
    Expr given =
        values(side).normalOnly()
            ? velocityOf(side).field(factory, coordinates).times(side.isHigh() ? -1 : 1)
            : velocityOf(side).component(factory, axis, coordinates);
    return given.plus(factory.uniform(factory.number(0)));
  }

  private SideValues values(Side side) {
    return boundaries.at(side).values();
  }

  /** The speed into the domain, where the side's velocity is fixed. */
  private double inwardSpeed(Side side) {
    Quantity velocity = values(side).velocity();
    return values(side).normalOnly()
        ? velocity.fixed(0)
        : velocity.fixed(side.axis().index()) * (side.isHigh() ? -1 : 1);
  }

  private void check(Side side) {
    Quantity velocity = values(side).velocity();
    if (!values(side).normalOnly()) {
      velocity.requireVector(
          "velocity of side " + side, cells.dims(), Quantity.Varying.IN_SPACE_AND_TIME);
    }
    for (int a = 0; a < cells.dims(); a++) {
      if (a != side.axis().index() && velocity.variesInSpace(a)) {
        throw new IllegalArgumentException(
            "The velocity along the side "
                + side
                + " cannot vary in space; only that across an inflow can.");
      }
    }
    if (hasProfile(side) && values(side).parabolic()) {
      throw new IllegalArgumentException(
          "The inflow at "
              + side
              + " has a profile of its own, so it cannot also be parabolic. Keep one.");
    }
    if (type(side) == Boundary.Type.WALL && velocity.isKnownNonzero(side.axis().index())) {
      throw new IllegalArgumentException(
          "The wall at %s can only slide along itself, but its velocity is %s. Use an inflow."
              .formatted(side, velocity));
    }
    Side opposite = Side.of(side.axis().index(), !side.isHigh());
    if (type(side) == Boundary.Type.PERIODIC && type(opposite) != type(side)) {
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
      double flow = inwardSpeed(side) / cells.grid().size(side.axis().index());
      net += flow;
      gross += Math.abs(flow);
    }
    boolean known = inflows.stream().allMatch(this::isFixed);
    if ((inflows.size() == 1 && !hasProfile(inflows.get(0)))
        || (known && Math.abs(net) > 1e-6 * gross)) {
      throw new IllegalArgumentException(
          "The inflow at " + inflows + " has no way out. Make another side open.");
    }
  }
}
