package io.solenoid.internal.solid;

import io.solenoid.internal.boundary.BoundaryConditions;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Quantity;
import java.util.List;

/**
 * The sides and the obstacles of a domain, in their poses at one time. It builds each of its arrays
 * once a graph.
 */
public final class Geometry {
  private final List<Solid> solids;
  private final Masks masks;
  private final Masks sideMasks;
  private final ImmersedBoundary immersed;

  public Geometry(BoundaryConditions sides, List<Solid> solids) {
    this(new Masks(sides, List.of()), solids);
  }

  private Geometry(Masks sideMasks, List<Solid> solids) {
    this.solids = solids;
    this.sideMasks = sideMasks;
    masks = solids.isEmpty() ? sideMasks : new Masks(sideMasks.sides(), solids);
    immersed = new ImmersedBoundary(sideMasks.cells(), solids);
  }

  /** Whether an obstacle's cells or velocity depend on the time. */
  public boolean changesWithTime() {
    return solids.stream().anyMatch(Solid::changesWithTime);
  }

  /** With the obstacles in their poses at this time. */
  public Geometry at(Quantity time) {
    return changesWithTime()
        ? new Geometry(sideMasks, solids.stream().map(solid -> solid.at(time)).toList())
        : this;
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

  /** The signed distance of points from the nearest obstacle. Requires at least one obstacle. */
  public Expr clearance(List<Expr> coordinates) {
    return Points.measure(
        cells(),
        coordinates,
        points ->
            solids.stream().map(solid -> solid.distance(points)).reduce(Expr::min).orElseThrow());
  }
}
