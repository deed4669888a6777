package io.solenoid.internal.solid;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.shape.Ball;
import io.solenoid.internal.shape.Body;
import io.solenoid.internal.shape.CellMask;
import io.solenoid.internal.shape.Foil;
import io.solenoid.internal.shape.Form;
import io.solenoid.internal.shape.Perimeter;
import io.solenoid.internal.shape.Rod;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Pose;
import io.solenoid.internal.value.Quantity;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;

/** An obstacle in one pose. Its motion tells what is known of all its poses. */
public record Solid(
    Form form, Motion motion, SurfaceConditions surface, @Nullable Freedom freedom, Pose pose) {
  /**
   * The half-width, in cells, over which a surface that crosses the grid is smoothed, by the kernel
   * of Weymouth and Yue (2011). A sharp one would jolt each face that it passes.
   */
  private static final double SWEPT_BAND = 1;

  /** At time 0. */
  public Solid(Form form, Motion motion, SurfaceConditions surface, @Nullable Freedom freedom) {
    this(form, motion, surface.unshared(), freedom, start(form, motion, freedom));
  }

  private static Pose start(Form form, Motion motion, @Nullable Freedom freedom) {
    return freedom == null ? motion.at(Clock.START) : freedom.start(form, motion);
  }

  /** Its form alone, as a plain obstacle. */
  public Solid atRest() {
    return new Solid(form, Motion.NONE, SurfaceConditions.PLAIN, null);
  }

  /** Whether the flow moves it. Its motion then only tells how it starts. */
  public boolean isFree() {
    return freedom != null;
  }

  /** A free body in a pose of its own. */
  Solid in(Pose given, Clock clock) {
    return new Solid(form, motion, surface.at(clock), freedom, given);
  }

  /** In the pose that its motion gives it at this time. */
  public Solid at(Clock clock) {
    return varies()
        ? new Solid(
            form,
            motion,
            surface.at(clock),
            freedom,
            isFree() ? start(form, motion, freedom) : motion.at(clock))
        : this;
  }

  /** Whether its pose, its velocity or its values depend on the time or on a control. */
  boolean varies() {
    return changesWithTime()
        || surface.varies()
        || motion.spin().variesInTime()
        || motion.angle().variesInTime();
  }

  /**
   * The values that may vary in time: its motion, its jets' flows, its scalars and the loads
   * applied to it.
   */
  public Stream<Quantity> quantities() {
    return Stream.of(
            motion.quantities(),
            surface.jets().stream().map(Nozzle::flow).toList(),
            surface.scalars().values(),
            freedom == null
                ? List.<Quantity>of()
                : List.of(freedom.linear().load(), freedom.angular().load()))
        .flatMap(Collection::stream);
  }

  public void check(Grid grid) {
    form.check(grid);
    if (freedom != null) {
      freedom.check(grid, form, motion);
    }
    motion.check(grid, form instanceof Ball, isFree());
    if (slot(grid) >= 0 && surface.jets().stream().anyMatch(jet -> !jet.elevation().isZero())) {
      throw new IllegalArgumentException(
          "A jet in 2D, or on a cylinder or an airfoil, is a slot and has no elevation. Remove"
              + " it.");
    }
  }

  /** Whether it moves. A mask stays where it is, and so does a sphere that only spins. */
  public boolean changesWithTime() {
    return isFree()
        || !motion.acceleration().isZero()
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
    return hasFixedCells()
        && motion.quantities().stream().allMatch(Quantity::isFixed)
        && surface.jetsAre(Quantity::isFixed);
  }

  /** Whether its shape and its motion are numbers, so that any pose is known without a graph. */
  public boolean isKnown() {
    return !isFree() && isKnownAtStart();
  }

  /** The same for its pose at time 0, which a free body may have too. */
  public boolean isKnownAtStart() {
    return form.isFixed()
        && (freedom == null || freedom.hasKnownStart())
        && motion.quantities().stream().allMatch(Quantity::isKnown)
        && surface.jetsAre(Quantity::isKnown);
  }

  /** Whether its surface may move along an axis. */
  public boolean drives(int axis) {
    return !motion.velocity().isZero(axis)
        || !motion.acceleration().isZero(axis)
        || (motion.path().variesInTime() && !motion.path().isZero(axis))
        || turns()
        || blows();
  }

  /** Whether it has jets. */
  public boolean blows() {
    return !surface.jets().isEmpty();
  }

  /** Whether its surface crosses the grid. */
  boolean sweeps() {
    return form instanceof Body && changesWithTime();
  }

  /**
   * The rate at which its motion shrinks each face's aperture, as its surface approaches at this
   * speed.
   */
  Expr closingRate(Lattice faces, Expr distance, Expr approach) {
    double band = SWEPT_BAND * faces.shortestSpacing();
    Expr slope =
        distance.times(1 / band).clamp(-1, 1).times(Math.PI).apply("Cos").plus(1).times(0.5 / band);
    return approach.max(approach.number(0)).times(slope);
  }

  /** The depth below its surface from which faces are closed, in cells. */
  double closingDepth() {
    return sweeps() ? SWEPT_BAND : 0.5;
  }

  boolean turns() {
    return isFree() || !motion.spin().isZero() || motion.angle().variesInTime();
  }

  /** Whether it may be turned from the way that its form gives. That does not show on a sphere. */
  boolean isTurned() {
    return !(form instanceof Ball) && (turns() || !motion.angle().isZero());
  }

  boolean isPosed() {
    return changesWithTime() || isTurned() || !motion.path().isZero();
  }

  /** Where its centre is now. A mask has none, so there it is the origin. */
  List<Expr> centre(FieldFactory factory) {
    return Lists.of(
        factory.dims(),
        a ->
            form instanceof Body body
                ? body.center(factory, a).plus(pose.displacement(factory, a))
                : factory.number(0));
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

  /**
   * The same near its surface, for a body. The kernel takes a polygon in one op, however many edges
   * it has.
   */
  public Expr nearDistance(Points centres) {
    return new Rasterise(
            centres.factory(), centres.lattice(), List.of(this), Rasterise.Choice.NEAREST)
        .build()
        .get(0);
  }

  /** A component of its rigid velocity at the points: {@code U + spin x r}. */
  Expr velocity(Points points, int axis) {
    Expr translation = pose.velocity(points.factory(), axis);
    return turns()
        ? translation.plus(Pose.cross(pose.spin(points.factory()), arm(points), axis))
        : translation;
  }

  /** The velocity of its jets across the distinct faces, near its surface. */
  Expr jetVelocity(FieldFactory factory, Lattice faces) {
    Expr velocity = factory.number(0);
    for (int i = 0; i < surface.jets().size(); i++) {
      Nozzle jet = surface.jets().get(i);
      Function<Ops, Expr> unit =
          tf -> unitVelocity(new Points(tf, faces), jet).cast(factory.type());
      Expr shape =
          changesWithTime()
              ? unit.apply(factory.tf())
              : surface
                  .memo()
                  .get(
                      factory.tf(),
                      List.of(i, faces, factory.type()),
                      hasFixedCells() && jet.hasFixedPlace(),
                      unit);
      velocity = velocity.plus(shape.times(jet.flow().at(surface.clock()).number(factory)));
    }
    return velocity;
  }

  /** It starts in cells that are wholly closed, whose divergence the pressure solve ignores. */
  private Expr unitVelocity(Points faces, Nozzle jet) {
    Grid grid = faces.lattice().grid();
    Expr depth = distance(faces).negated().times(1 / faces.lattice().longestSpacing());
    return jet.unitVelocity(faces, slot(grid), this::inBodyFrame)
        .onlyWhere(
            depth.atMost(depth.number(closingDepth() + 1)).and(depth.above(depth.number(-3))));
  }

  /** The axis along which it is extruded, or -1. */
  public int slot(Grid grid) {
    return form instanceof Rod rod && grid.dims() == 3
        ? rod.axis().index()
        : grid.dims() == 2 || form instanceof Foil || form instanceof Perimeter ? 2 : -1;
  }

  /**
   * Whether its centre lies deep enough for its jets to start in closed cells. It needs an eager
   * session.
   */
  public boolean holdsItsJets(Ops tf, Lattice cells) {
    if (!blows() || !(form instanceof Body body)) {
      return true;
    }
    FieldFactory factory = new Points(tf, cells).factory();
    Expr distance =
        body.distance(factory, Lists.of(cells.dims(), a -> factory.uniform(factory.number(0))));
    return !ThinWalls.isTrue(
        distance.above(factory.number(-(closingDepth() + 2) * cells.longestSpacing())));
  }

  /** The share of each face that it leaves open, given their distance. */
  Expr aperture(Lattice faces, Expr distance) {
    Expr cells = distance.times(1 / faces.shortestSpacing());
    if (sweeps()) {
      Expr x = cells.times(1 / SWEPT_BAND).clamp(-1, 1);
      Expr ramp =
          x.plus(x.times(Math.PI).apply("Sin").times(1 / Math.PI)).plus(1).times(0.5).clamp(0, 1);
      // Its ends are exact, whatever the rounding of the sine.
      return x.abs().below(x.number(1)).select(ramp, x.max(x.number(0)).discreteChoice());
    }
    // A mask closes the faces of its cells, so that a wall one cell thick is tight.
    return (form instanceof CellMask ? cells.times(2) : cells.plus(0.5))
        .max(cells.number(0))
        .min(cells.number(1));
  }

  private List<Expr> arm(Points points) {
    return points.offsetFrom(centre(points.factory()));
  }

  private List<Expr> inBodyFrame(Points points) {
    return isTurned() ? pose.rotation(points.factory()).undo(arm(points)) : arm(points);
  }
}
