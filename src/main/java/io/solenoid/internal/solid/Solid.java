package io.solenoid.internal.solid;

import io.solenoid.grid.Grid;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Points;
import io.solenoid.internal.shape.Ball;
import io.solenoid.internal.shape.Body;
import io.solenoid.internal.shape.Bounds;
import io.solenoid.internal.shape.CellMask;
import io.solenoid.internal.shape.Deformation;
import io.solenoid.internal.shape.Deformed;
import io.solenoid.internal.shape.Foil;
import io.solenoid.internal.shape.Form;
import io.solenoid.internal.shape.MovingCorners;
import io.solenoid.internal.shape.Perimeter;
import io.solenoid.internal.shape.Rod;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Memo;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Pose;
import io.solenoid.internal.value.Quantity;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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

  /**
   * As the obstacle of this number on a grid, where its deformation is sampled, and which may leave
   * it fewer freedoms.
   */
  public Solid on(Lattice cells, int number) {
    Deformation deformation = motion.deformation();
    Freedom own =
        freedom == null
            ? null
            : deformation != null && wrapsRound(cells)
                ? locking(freedom, 3, 4, 5)
                : (cells.dims() == 2 || slot(cells.grid()) == 2)
                        && freedom.locked().containsAll(List.of(0, 1, 5))
                    ? locking(freedom, 2, 3, 4)
                    : freedom;
    if (deformation == null) {
      return new Solid(form, motion, surface, own, pose);
    }
    Deformed.Recoil recoil =
        own == null
            ? Deformed.Recoil.NONE
            : own.locked().contains(5)
                ? Deformed.Recoil.TRANSLATION
                : Deformed.Recoil.TRANSLATION_AND_SPIN;
    return new Solid(
        new Deformed((Body) form, deformation, cells, number, recoil, Clock.START, new Memo()),
        motion,
        surface,
        own,
        pose);
  }

  private static Freedom locking(Freedom freedom, Integer... degrees) {
    return new Freedom(
        freedom.massRatio(),
        freedom.linear(),
        freedom.angular(),
        Stream.concat(freedom.locked().stream(), Stream.of(degrees))
            .collect(Collectors.toUnmodifiableSet()),
        freedom.hinge());
  }

  /** Whether it joins its own image along a periodic axis, as a sheet does. It then cannot turn. */
  private boolean wrapsRound(Lattice cells) {
    Bounds bounds = form.isFixed() ? Bounds.of(form, cells.dims()) : null;
    return bounds != null
        && IntStream.range(0, cells.dims())
            .anyMatch(
                a ->
                    cells.isPeriodic(a)
                        && a != slot(cells.grid())
                        && bounds.length(a) >= cells.grid().size(a));
  }

  /** Whether its shape changes. */
  public boolean deforms() {
    return motion.deformation() != null;
  }

  private Form formAt(Clock clock) {
    return form instanceof Deformed deformed ? deformed.at(clock) : form;
  }

  private Form restingForm() {
    return form instanceof Deformed deformed ? deformed.rest() : form;
  }

  /** Its undeformed form alone, as a plain obstacle. */
  public Solid atRest() {
    return new Solid(restingForm(), Motion.NONE, SurfaceConditions.PLAIN, null);
  }

  /** Whether the flow moves it. Its motion then only tells how it starts. */
  public boolean isFree() {
    return freedom != null;
  }

  /** A free body in a pose of its own. */
  Solid in(Pose given, Clock clock) {
    return new Solid(formAt(clock), motion, surface.at(clock), freedom, given);
  }

  /** In the pose that its motion gives it at this time. */
  public Solid at(Clock clock) {
    return varies()
        ? new Solid(
            formAt(clock),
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
            motion.deformation() == null ? List.<Quantity>of() : motion.deformation().quantities(),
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
    motion.check(grid, form instanceof Ball && !deforms(), isFree());
    if (motion.deformation() != null) {
      checkDeformation(grid, motion.deformation());
    }
    if (slot(grid) >= 0 && surface.jets().stream().anyMatch(jet -> !jet.elevation().isZero())) {
      throw new IllegalArgumentException(
          "A jet in 2D, or on a cylinder or an airfoil, is a slot and has no elevation. Remove"
              + " it.");
    }
  }

  private void checkDeformation(Grid grid, Deformation deformation) {
    deformation.check(grid);
    if (blows()) {
      throw new IllegalArgumentException(
          "An obstacle that deforms cannot have jets. Remove one of the two.");
    }
    if (freedom == null) {
      return;
    }
    if (deformation instanceof MovingCorners) {
      throw new IllegalArgumentException(
          "A polygon whose points vary cannot be free, since they do not say where its mass goes."
              + " Give a fixed polygon a deformation.");
    }
    if (freedom.hinge() != null) {
      throw new IllegalArgumentException(
          "A body that deforms cannot have a hinge. Remove the hinge, or prescribe its angle.");
    }
    long spins = freedom.locked().stream().filter(degree -> degree >= 3).count();
    if (grid.dims() == 3 && slot(grid) != 2 && spins % 3 != 0) {
      throw new IllegalArgumentException(
          "A body that deforms must be free to spin about all axes or none. Lock spin as a whole.");
    }
  }

  /** Whether it moves. A mask stays where it is, and so does a sphere that only spins. */
  public boolean changesWithTime() {
    return isFree()
        || deforms()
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
        || deforms()
        || blows();
  }

  /** Whether it has jets. */
  public boolean blows() {
    return !surface.jets().isEmpty();
  }

  /** Whether its surface crosses the grid. */
  boolean sweeps() {
    return form instanceof Body && changesWithTime() && !isLockedInPlace();
  }

  /**
   * Whether it is a free body that its locks keep where it is, and so is to be met as a fixed one.
   */
  private boolean isLockedInPlace() {
    return freedom != null
        && freedom.locked().size() == 6
        && !deforms()
        && motion.velocity().isZero()
        && (motion.spin().isZero() || form instanceof Ball);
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

  /** A component of the velocity of its deformation at the points. */
  Expr deformationVelocity(Points points, int axis) {
    List<Expr> own = ((Deformed) form).velocity(points.factory(), inBodyFrame(points));
    return (isTurned() ? pose.rotation(points.factory()).apply(own) : own).get(axis);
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
    Form shape = restingForm();
    return shape instanceof Rod rod && grid.dims() == 3
        ? rod.axis().index()
        : grid.dims() == 2 || shape instanceof Foil || shape instanceof Perimeter ? 2 : -1;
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
