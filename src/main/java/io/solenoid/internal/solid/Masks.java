package io.solenoid.internal.solid;

import io.solenoid.grid.Side;
import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.BoundaryConditions;
import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.shape.Form;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.tf.Memo;
import io.solenoid.internal.value.Quantity;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;

/** A domain's sides and obstacles as arrays. Each has a batch axis, of size 1 if it is shared. */
public final class Masks {
  private final BoundaryConditions sides;
  private final Lattice cells;
  private final Obstacles obstacles;
  private final List<Solid> solids;
  private final Memo memo;
  private final Memo velocities = new Memo();

  Masks(BoundaryConditions sides, Obstacles obstacles) {
    this(sides, obstacles, new Memo());
  }

  /** The same cells, with other velocities and boundary values. */
  Masks withVelocities(BoundaryConditions newSides, Obstacles posed) {
    return new Masks(newSides, posed, memo);
  }

  private Masks(BoundaryConditions sides, Obstacles obstacles, Memo memo) {
    this.memo = memo;
    this.sides = sides;
    this.cells = sides.cells();
    this.obstacles = obstacles;
    solids = obstacles.solids;
  }

  public BoundaryConditions sides() {
    return sides;
  }

  public Lattice cells() {
    return cells;
  }

  /** An array that depends on nothing but the solid cells, and that a kernel takes. */
  public Expr derived(Ops tf, Object key, Function<Ops, Expr> definition) {
    return Fusion.stored(memo.get(tf, key, hasFixedCells(), definition));
  }

  /** The same for one that only formulas read. */
  public Expr field(Ops tf, Object key, Function<Ops, Expr> definition) {
    return memo.field(tf, key, hasFixedCells(), definition);
  }

  /** Any array that the graph needs only once; if it is constant, it is computed now. */
  Expr once(Ops tf, Object key, boolean constant, Function<Ops, Expr> definition) {
    return memo.field(tf, key, constant, definition);
  }

  private boolean hasFixedCells() {
    return solids.stream().allMatch(Solid::hasFixedCells) && sides.hasFixedPatches();
  }

  /**
   * The solid cells. They are read from the flags, since TensorFlow holds about ten copies of each
   * constant in a graph.
   */
  public Expr solid(Ops tf) {
    Function<Ops, Expr> solid = in -> new Flags(flags(in), cells.dims()).fluid().not();
    return Fusion.isOn(tf) ? field(tf, "solid", solid) : memo.get(tf, "solid", false, solid);
  }

  /** See {@link Obstacles#covering}. */
  private Expr covering(FieldFactory factory) {
    return obstacles.covering(factory).plus(factory.zeros(cells.shape()));
  }

  /** The pressure system's mask; see {@link Flags}. */
  public Expr flags(Ops tf) {
    return derived(
        tf,
        "flags",
        in ->
            GhostCells.flags(in, sides)
                .pad(
                    covering(new FieldFactory(in, DataType.DT_FLOAT, cells.dims()))
                        .is(solids.size())
                        .cast(DataType.DT_UINT8))
                .discreteChoice());
  }

  /** The faces across an axis that the fluid moves freely. The others are blocked. */
  public Expr open(Ops tf, int axis) {
    return field(tf, List.of("open", axis), in -> new Flags(flags(in), cells.dims()).open(axis));
  }

  /** The faces across an axis with a solid on both sides. */
  public Expr buried(Ops tf, int axis) {
    Expr solid = new Flags(flags(tf), cells.dims()).inner(axis).is(SharedConstants.SOLID);
    return solid.lower(axis).and(solid.upper(axis));
  }

  /** The samples of a lattice that belong to a region's fluid cells. */
  public Expr inside(Ops tf, Form region, Lattice lattice) {
    return memo.field(
        tf,
        List.of(region, lattice.stagger()),
        hasFixedCells() && region.isFixed(),
        in -> {
          Expr fluid = region.contains(new Points(in, cells)).and(solid(in).not()).discreteChoice();
          return lattice.stagger() == Lattice.CENTRED
              ? fluid
              : Stencils.touching(cells, fluid, lattice.stagger());
        });
  }

  /** Whether a blocked face across this axis may have a velocity other than 0. */
  public boolean isDriven(int axis) {
    return !drivingSides(axis).isEmpty() || solids.stream().anyMatch(o -> o.drives(axis));
  }

  private List<Side> drivingSides(int axis) {
    return List.of(Side.of(axis, false), Side.of(axis, true)).stream()
        .filter(sides::drives)
        .toList();
  }

  /**
   * Applies the boundary conditions to the normal velocity, on blocked faces and periodic seams.
   */
  public List<Expr> constrained(FieldFactory factory, List<Expr> velocity) {
    return Lists.of(
        cells.dims(),
        a -> constrained(factory, cells.faces(a).withPeriodicSeam(velocity.get(a)), a));
  }

  /** A velocity component with the sides' and the obstacles' velocity on its blocked faces. */
  public Expr constrained(FieldFactory factory, Expr component, int axis) {
    if (!isDriven(axis)) {
      return component.onlyWhere(open(factory.tf(), axis));
    }
    if (Fusion.isOn(factory.tf())) {
      return open(factory.tf(), axis).select(component, imposed(factory, axis));
    }
    // As a stock op, a select that broadcasts takes three times as long as these two passes.
    Expr blocked =
        velocities.get(
            factory.tf(),
            List.of("imposed where blocked", axis, factory.type()),
            imposesFixed(axis),
            in -> driven(factory.in(in), axis).onlyWhere(open(in, axis).not()));
    return component
        .times(open(factory.tf(), axis).cast(factory.type()).discreteChoice())
        .plus(blocked);
  }

  private boolean imposesFixed(int axis) {
    return hasFixedCells()
        && solids.stream().allMatch(Solid::isFixed)
        && drivingSides(axis).stream()
            .flatMap(side -> sides.on(side).velocities())
            .allMatch(Quantity::isConstant);
  }

  /** The velocity across an axis that each face has if it is blocked. */
  public Expr imposed(FieldFactory factory, int axis) {
    if (solids.stream().anyMatch(Solid::changesWithTime)) {
      // Many terms of a step read it, and each would find the faces' owners again.
      return velocities
          .list(
              factory.tf(),
              List.of("imposed", factory.type()),
              false,
              in -> Fusion.stored(Lists.of(cells.dims(), a -> driven(factory.in(in), a))))
          .get(axis);
    }
    return velocities.field(
        factory.tf(),
        List.of("imposed", axis, factory.type()),
        imposesFixed(axis),
        in -> driven(factory.in(in), axis));
  }

  private Expr driven(FieldFactory factory, int axis) {
    Ops tf = factory.tf();
    Lattice faces = cells.faces(axis);
    Expr velocity = factory.number(0);
    for (Side side : drivingSides(axis)) {
      int face = side.isHigh() ? cells.count(axis) : 0;
      Expr here = factory.along(axis, faces.count(axis), i -> i == face ? 1 : 0);
      velocity = velocity.plus(sides.on(side).normalVelocity(factory).times(here));
    }
    Expr zeros = faces.distinct(open(tf, axis)).cast(factory.type()).zeros();
    if (solids.stream().anyMatch(solid -> solid.drives(axis))) {
      // Of the obstacles on its two sides a face takes the later, so none counts as -1 here.
      Expr none = factory.number(solids.size());
      Expr beside = covering(factory);
      beside =
          beside
              .below(none)
              .select(beside, factory.number(-1))
              .extended(axis, cells.isPeriodic(axis));
      Expr later = faces.distinct(beside.lower(axis).max(beside.upper(axis))).discreteChoice();
      Expr owner = later.is(-1).select(none, later).discreteChoice();
      Expr surface =
          obstacles
              .rigidVelocity(factory, faces, owner, axis)
              .plus(obstacles.jetVelocity(factory, faces, owner));
      // An obstacle that reaches a side cannot push fluid through it.
      velocity = later.is(-1).select(velocity, surface.times(interior(factory, axis)));
    } else if (!solids.isEmpty()) {
      velocity =
          velocity.onlyWhere(faces.distinct(Stencils.touching(cells, solid(tf), axis)).not());
    }
    return faces.stored(velocity.plus(zeros));
  }

  /** 0 on the faces of a closed side, and 1 elsewhere. */
  private Expr interior(FieldFactory factory, int axis) {
    int last = cells.count(axis);
    return factory.along(
        axis,
        cells.faces(axis).count(axis),
        i -> {
          Side side = Side.of(axis, i > 0);
          boolean passable =
              cells.isPeriodic(axis) || (sides.isOpen(side) && !sides.on(side).isPatched());
          return (i == 0 || i == last) && !passable ? 0 : 1;
        });
  }

  /** The velocity of the blocked faces, by component; nothing if all are at rest. */
  public List<Expr> imposed(FieldFactory factory) {
    return IntStream.range(0, cells.dims()).anyMatch(this::isDriven)
        ? Lists.of(cells.dims(), a -> imposed(factory, a))
        : List.of();
  }

  /** The velocity as a fused op takes it. The op itself zeroes the blocked faces of other axes. */
  public List<Expr> constrainedWhereDriven(FieldFactory factory, List<Expr> velocity) {
    return Lists.of(
        cells.dims(),
        a -> isDriven(a) ? constrained(factory, velocity.get(a), a) : velocity.get(a));
  }
}
