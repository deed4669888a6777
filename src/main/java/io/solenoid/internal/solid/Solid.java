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
import io.solenoid.internal.value.Quantity;
import java.util.List;

/** An obstacle in one pose. Its motion tells what is known of all its poses. */
public record Solid(Form form, Motion motion, Pose pose) {
  /** At time 0. */
  public Solid(Form form, Motion motion) {
    this(form, motion, motion.at(Quantity.ZERO));
  }

  /** In the pose that its motion gives it at this time. */
  public Solid at(Quantity time) {
    return changesWithTime() ? new Solid(form, motion, motion.at(time)) : this;
  }

  public void check(Grid grid) {
    form.check(grid);
    motion.check(grid);
  }

  /** Whether its cells or its velocity depend on the time. A mask stays where it is. */
  public boolean changesWithTime() {
    return !motion.acceleration().isZero()
        || (form instanceof Body
            && (!motion.velocity().isZero() || (turns() && !(form instanceof Ball))));
  }

  /** Whether its cells are known without running a graph. */
  boolean hasFixedCells() {
    return form.isFixed() && !changesWithTime();
  }

  /** Whether its cells and its velocity are known without running a graph. */
  boolean isFixed() {
    return hasFixedCells() && motion.velocity().isFixed() && motion.spin().isFixed();
  }

  /** Whether its surface may move along an axis. */
  public boolean drives(int axis) {
    return !motion.velocity().isZero(axis) || !motion.acceleration().isZero(axis) || turns();
  }

  private boolean turns() {
    return !motion.spin().isZero();
  }

  /** Which of the points lie inside. */
  public Expr contains(Points points) {
    return form instanceof Body body && changesWithTime()
        ? body.covers(points.factory(), inBodyFrame(points))
        : form.contains(points);
  }

  /** The signed distance of the points from its surface. */
  public Expr distance(Points points) {
    return form instanceof Body body && changesWithTime()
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
    return turns() ? pose.rotation(points.factory()).undo(arm(points)) : arm(points);
  }
}
