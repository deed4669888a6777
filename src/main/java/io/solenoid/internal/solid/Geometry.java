package io.solenoid.internal.solid;

import io.solenoid.internal.boundary.BoundaryConditions;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Pose;
import io.solenoid.internal.value.Quantity;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;

/**
 * The sides and the obstacles of a domain, in their poses at one time. It builds each of its arrays
 * once a graph.
 */
public final class Geometry {
  private final List<Solid> solids;
  private final Masks masks;
  private final Masks sideMasks;
  private final ImmersedBoundary immersed;
  private final Clearance clearance;

  /** Null where it has no free bodies. */
  private final @Nullable Geometry prescribed;

  public Geometry(BoundaryConditions sides, List<Solid> solids) {
    this(
        new Masks(sides, new Obstacles(sides.cells(), List.of())),
        new Obstacles(sides.cells(), solids),
        solids.stream().anyMatch(Solid::isFree)
            ? new Geometry(sides, solids.stream().filter(solid -> !solid.isFree()).toList())
            : null);
  }

  private Geometry(Masks sideMasks, Obstacles obstacles, @Nullable Geometry prescribed) {
    this(
        obstacles.solids.isEmpty() ? sideMasks : new Masks(sideMasks.sides(), obstacles),
        sideMasks,
        new ImmersedBoundary(obstacles),
        prescribed);
  }

  private Geometry(
      Masks masks, Masks sideMasks, ImmersedBoundary immersed, @Nullable Geometry prescribed) {
    solids = immersed.obstacles.solids;
    this.masks = masks;
    this.sideMasks = sideMasks;
    this.immersed = immersed;
    clearance = new Clearance(masks.cells(), solids);
    this.prescribed = prescribed;
  }

  /** Whether its sides or its obstacles depend on the time or on a control. */
  public boolean varies() {
    return sides().varies() || solids.stream().anyMatch(Solid::varies);
  }

  /** Whether an obstacle moves. One that only spins in place does not. */
  public boolean changesWithTime() {
    return solids.stream().anyMatch(Solid::changesWithTime);
  }

  /** With the sides and the obstacles as they are at this time. What stays is built only once. */
  public Geometry at(Clock clock) {
    if (!varies()) {
      return this;
    }
    Iterator<Pose> poses = clock.poses().iterator();
    List<Solid> moved = new ArrayList<>();
    for (Solid solid : solids) {
      moved.add(
          solid.isFree() && poses.hasNext() ? solid.in(poses.next(), clock) : solid.at(clock));
    }
    Obstacles posed = new Obstacles(immersed.obstacles, moved);
    Masks newSides =
        sides().varies()
            ? sideMasks.withVelocities(sides().at(clock), new Obstacles(cells(), List.of()))
            : sideMasks;
    if (changesWithTime()) {
      return new Geometry(newSides, posed, prescribed);
    }
    return new Geometry(
        solids.isEmpty() ? newSides : masks.withVelocities(newSides.sides(), posed),
        newSides,
        solids.stream().anyMatch(Solid::varies) ? immersed.withVelocities(posed) : immersed,
        null);
  }

  /** With its sides alone. */
  public Geometry withoutObstacles() {
    return solids.isEmpty()
        ? this
        : new Geometry(sideMasks, new Obstacles(cells(), List.of()), null);
  }

  /** Without the free bodies, at this time. */
  public Geometry prescribedAt(Clock clock) {
    return (prescribed == null ? this : prescribed).at(clock);
  }

  /** Whether the flow moves an obstacle. */
  public boolean hasFreeBodies() {
    return prescribed != null;
  }

  public Lattice cells() {
    return masks.cells();
  }

  public BoundaryConditions sides() {
    return masks.sides();
  }

  /** In the order in which they were added. */
  public List<Solid> solids() {
    return solids;
  }

  /** The sides, and the obstacles as whole cells. */
  public Masks masks() {
    return masks;
  }

  /** The sides alone. */
  public Masks sideMasks() {
    return sideMasks;
  }

  /** The obstacles as cut cells. */
  public ImmersedBoundary immersed() {
    return immersed;
  }

  /**
   * A value on a lattice's stored samples, in a shape that broadcasts against them. One that does
   * not vary in time is built once a graph.
   *
   * @param isVector whether to take its component across the lattice's faces
   */
  public Expr sample(FieldFactory factory, Quantity value, Lattice lattice, boolean isVector) {
    Function<Ops, Expr> definition =
        tf ->
            isVector
                ? value.component(factory.in(tf), lattice.stagger(), lattice.places())
                : value.field(factory.in(tf), lattice.places());
    return value.variesInSpace() && !value.variesInTime()
        ? sideMasks.once(
            factory.tf(),
            List.of(value, lattice.stagger(), factory.type()),
            value.isConstant(),
            definition)
        : definition.apply(factory.tf());
  }

  /**
   * The signed distance of points from the nearest obstacle, within a few cells of it. Requires at
   * least one obstacle.
   */
  public Expr clearance(List<Expr> coordinates, Implementation implementation) {
    return Points.measure(
        cells(), coordinates, points -> clearance.distance(points, implementation));
  }

  /** A component of the velocity of a moving obstacle within a margin of the points, or 0. */
  public Expr velocityNear(Points points, int axis, double margin, Implementation implementation) {
    return clearance.velocity(points, axis, margin, implementation);
  }
}
