package io.solenoid.internal.solid;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.shape.Ball;
import io.solenoid.internal.shape.Body;
import io.solenoid.internal.shape.CellMask;
import io.solenoid.internal.shape.Form;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Quantity;
import java.util.List;

/** An obstacle in one pose. Its motion tells what is known of all its poses. */
public record Solid(Form form, Motion motion, Pose pose) {
  /**
   * The half-width, in cells, over which a surface that crosses the grid is smoothed, by the kernel
   * of Weymouth and Yue (2011). A sharp one would jolt each face that it passes.
   */
  private static final double SWEPT_BAND = 1;

  /** The least distance of a face from a surface that stays in place, in cells. */
  private static final double NEAREST = 1e-3;

  /** At time 0. */
  public Solid(Form form, Motion motion) {
    this(form, motion, motion.at(Clock.START));
  }

  /** In the pose that its motion gives it at this time. */
  public Solid at(Clock clock) {
    return varies() ? new Solid(form, motion, motion.at(clock)) : this;
  }

  /** Whether its pose or its velocity depend on the time or on a control. */
  boolean varies() {
    return changesWithTime() || motion.spin().variesInTime() || motion.angle().variesInTime();
  }

  public void check(Grid grid) {
    form.check(grid);
    motion.check(grid, form instanceof Ball);
  }

  /** Whether it moves. A mask stays where it is, and so does a sphere that only spins. */
  public boolean changesWithTime() {
    return !motion.acceleration().isZero()
        || (form instanceof Body
            && (!motion.velocity().isZero()
                || motion.path().variesInTime()
                || (turns() && !(form instanceof Ball))));
  }

  /** Whether its cells are known without running a graph. */
  boolean hasFixedCells() {
    return form.isFixed()
        && !changesWithTime()
        && motion.path().isFixed()
        && (motion.angle().isFixed() || form instanceof Ball);
  }

  /** Whether its cells and its velocity are known without running a graph. */
  boolean isFixed() {
    return hasFixedCells() && motion.quantities().stream().allMatch(Quantity::isFixed);
  }

  /** Whether its shape and its motion are numbers, so that any pose is known without a graph. */
  public boolean isKnown() {
    return form.isFixed() && motion.quantities().stream().allMatch(Quantity::isKnown);
  }

  /** Whether its surface may move along an axis. */
  public boolean drives(int axis) {
    return !motion.velocity().isZero(axis)
        || !motion.acceleration().isZero(axis)
        || (motion.path().variesInTime() && !motion.path().isZero(axis))
        || turns();
  }

  /** Whether its surface crosses the grid. */
  boolean sweeps() {
    return form instanceof Body && changesWithTime();
  }

  /** The rate at which its motion shrinks each face's aperture. */
  Expr closingRate(Points faces, Expr distance) {
    double band = SWEPT_BAND * faces.lattice().shortestSpacing();
    // The surface approaches a face at the distance's derivative along the body's velocity.
    double probe = 1e-4 * band;
    List<Expr> velocity = Lists.of(faces.lattice().dims(), a -> velocity(faces, a));
    Expr speed = Body.length(velocity);
    List<Expr> ahead =
        Lists.of(
            velocity.size(),
            a ->
                faces
                    .along(a)
                    .plus(velocity.get(a).times(probe).over(speed))
                    .plus(distance.stopGradient().zeros()));
    Expr approach =
        distance(new Points(faces.tf(), faces.lattice(), ahead))
            .minus(distance)
            .times(speed)
            .times(1 / probe);
    Expr slope =
        distance.times(1 / band).clamp(-1, 1).times(Math.PI).apply("Cos").plus(1).times(0.5 / band);
    return approach.max(approach.number(0)).times(slope);
  }

  /** The depth below its surface from which faces are closed, in cells. */
  double closingDepth() {
    return sweeps() ? SWEPT_BAND : 0.5;
  }

  /** A face's distance from its surface, as the wall term divides by it. */
  Expr wallDistance(Points faces, Expr distance) {
    return distance.max(
        distance.number((sweeps() ? SWEPT_BAND : NEAREST) * faces.lattice().shortestSpacing()));
  }

  boolean turns() {
    return !motion.spin().isZero() || motion.angle().variesInTime();
  }

  /** Whether it may be turned from the way that its form gives. That does not show on a sphere. */
  private boolean isTurned() {
    return !(form instanceof Ball) && (turns() || !motion.angle().isZero());
  }

  private boolean isPosed() {
    return changesWithTime() || isTurned() || !motion.path().isZero();
  }

  /** Which of the points lie inside. */
  public Expr contains(Points points) {
    return form instanceof Body body && isPosed()
        ? body.covers(points.factory(), inBodyFrame(points))
        : form.contains(points);
  }

  /** The signed distance of the points from its surface. */
  public Expr distance(Points points) {
    return form instanceof Body body && isPosed()
        ? body.distance(points.factory(), inBodyFrame(points))
        : form.distance(points);
  }

  /** A component of its rigid velocity at the points: {@code U + spin x r}. */
  public Expr velocity(Points points, int axis) {
    Expr translation = pose.velocity(points.factory(), axis);
    return turns()
        ? translation.plus(Pose.cross(pose.spin(points.factory()), arm(points), axis))
        : translation;
  }

  /** The share of each face that it leaves open, given their distance. */
  Expr aperture(Points faces, Expr distance) {
    Expr cells = distance.times(1 / faces.lattice().shortestSpacing());
    if (sweeps()) {
      Expr x = cells.times(1 / SWEPT_BAND).clamp(-1, 1);
      return x.plus(x.times(Math.PI).apply("Sin").times(1 / Math.PI))
          .plus(1)
          .times(0.5)
          .clamp(0, 1)
          .onlyWhere(x.above(x.number(-1)));
    }
    // A mask closes the faces of its cells, so that a wall one cell thick is tight.
    return (form instanceof CellMask ? cells.times(2) : cells.plus(0.5))
        .max(cells.number(0))
        .min(cells.number(1));
  }

  /** From its centre to the points. A mask has no centre, so there it is from the origin. */
  List<Expr> arm(Points points) {
    FieldFactory factory = points.factory();
    return points.offsetFrom(
        Lists.of(
            factory.dims(),
            a ->
                form instanceof Body body
                    ? body.center(factory, a).plus(pose.displacement(factory, a))
                    : factory.number(0)));
  }

  private List<Expr> inBodyFrame(Points points) {
    return isTurned() ? pose.rotation(points.factory()).undo(arm(points)) : arm(points);
  }
}
