package io.solenoid.internal.solid;

import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.BoundaryConditions;
import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Memo;
import io.solenoid.internal.value.Quantity;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Obstacles as immersed boundaries: arrays on the stored faces across an axis, each with a gradient
 * to the shapes. The arrays require at least one obstacle.
 */
public final class ImmersedBoundary {
  /** The least distance of a face from a surface that stays in place, in cells. */
  private static final double NEAREST = 1e-3;

  /** A gap begins to close where no sample in it is this many cells from the solids. */
  private static final double NARROWEST = 0.25;

  /** The cell Reynolds number of a surface's motion at which the least distance is half a cell. */
  private static final double SWEEPING_REYNOLDS = 10;

  final Obstacles obstacles;
  private final Lattice cells;
  private final List<Solid> solids;
  private final Memo memo;
  private final Memo velocities = new Memo();

  /** The memo is for what depends on nothing but the obstacles' surfaces. */
  private ImmersedBoundary(Obstacles obstacles, Memo memo) {
    this.obstacles = obstacles;
    this.memo = memo;
    cells = obstacles.cells;
    solids = obstacles.solids;
  }

  ImmersedBoundary(Obstacles obstacles) {
    this(obstacles, new Memo());
  }

  /** The same surfaces, with other velocities. */
  ImmersedBoundary withVelocities(Obstacles posed) {
    return new ImmersedBoundary(posed, memo);
  }

  public int count() {
    return solids.size();
  }

  public boolean drives(int axis) {
    return solids.stream().anyMatch(obstacle -> obstacle.drives(axis));
  }

  /** The share of each face that is open to the fluid. */
  public Expr aperture(FieldFactory factory, int axis) {
    return stored(factory, "aperture", axis, in -> uncovered(in, axis).min(wetted(in, axis)));
  }

  /** The same on the distinct faces, with the gaps that are only closed while two solids touch. */
  Expr uncovered(FieldFactory factory, int axis) {
    return obstacles.least(factory, axis, (solid, distance) -> solid.aperture(cells, distance));
  }

  /**
   * What turns a face's mean velocity into that of its open part, over a step in which its aperture
   * changes. A solve errs on a face by its tolerance over the aperture, so a nearly closed one
   * carries nothing over.
   */
  public static Expr carriedOver(Expr before, Expr after) {
    return after.max(before).max(after.number(1e-3)).reciprocal();
  }

  /**
   * Falls to 0 where no sample nearby lies in the fluid. Between two solids that touch the distance
   * is 0 too, but there is no surface.
   */
  private Expr wetted(FieldFactory factory, int axis) {
    Expr farthest = obstacles.distance(factory, axis);
    for (int a = 0; a < cells.dims(); a++) {
      Expr padded = farthest.extended(a, cells.isPeriodic(a));
      farthest = farthest.max(padded.trimmed(a, 0, 2)).max(padded.trimmed(a, 2, 0));
    }
    return farthest.times(1 / (NARROWEST * cells.shortestSpacing())).max(factory.number(0));
  }

  /**
   * The wall term of the viscous Laplacian, which adds {@code -viscosity friction (u - u_wall)} to
   * du/dt. The plain stencil takes the wall velocity at a neighbour of depth d inside the solid;
   * linear extrapolation through the surface, at distance s, adds {@code d / (s h^2)} for it (as in
   * Gibou et al. 2002). With {@link Lattice#CENTRED} for the axis, it is that of a scalar.
   *
   * <p>A surface that crosses the grid would stop each face at once as it reaches it, unless
   * diffusion has had the time to slow it. So s has a least value, which grows with the cell
   * Reynolds number of that motion. It is of the order of h^2, and 0 for a body that does not move
   * across its surface.
   */
  public Expr friction(FieldFactory factory, int axis, Expr diffusivity) {
    double spacing = cells.shortestSpacing();
    Function<FieldFactory, Expr> nearest = in -> in.number(NEAREST * spacing);
    if (!sweeps()) {
      return stored(factory, "friction", axis, in -> frictionBeyond(in, axis, nearest.apply(in)))
          .times(diffusivity);
    }
    Expr swept = approach(factory, axis).abs().times(spacing);
    Expr least =
        swept
            .over(swept.plus(diffusivity.abs().times(SWEEPING_REYNOLDS)).plus(factory.tiny()))
            .times(spacing)
            .max(nearest.apply(factory));
    Lattice faces = cells.faces(axis);
    return faces.stored(frictionBeyond(factory, axis, faces.distinct(least))).times(diffusivity);
  }

  private Expr frictionBeyond(FieldFactory factory, int axis, Expr leastDistance) {
    Expr distance = obstacles.distance(factory, axis);
    Expr depth = distance.negated().max(distance.number(0));
    // A face's own depth counts alike in 2D and 3D, so that an extruded body gives the 2D flow.
    Expr around = depth.times(8 / Math.pow(cells.shortestSpacing(), 2));
    for (int a = 0; a < cells.dims(); a++) {
      around =
          around.plus(
              cells
                  .faces(axis)
                  .metric()
                  .secondDerivative(depth.extended(a, cells.isPeriodic(a)), a));
    }
    return around.over(distance.max(leastDistance)).onlyWhere(isNear(distance));
  }

  /** Whether a surface crosses the grid. */
  public boolean sweeps() {
    return solids.stream().anyMatch(Solid::sweeps);
  }

  /** All that a surface changes lies here. A fused op skips the rest. */
  private Expr isNear(Expr distance) {
    return distance.below(distance.number(Rasterise.band(cells)));
  }

  private Expr clearShare(FieldFactory factory, int stagger) {
    return obstacles
        .distance(factory, stagger)
        .times(1 / cells.shortestSpacing())
        .plus(0.5)
        .clamp(0, 1);
  }

  /** The number of the nearest obstacle; see {@link Obstacles#nearest}. */
  public Expr nearest(FieldFactory factory, int stagger) {
    return stored(factory, "nearest", stagger, in -> obstacles.nearest(in, stagger))
        .discreteChoice();
  }

  /** The velocity of the nearest obstacle with its jets, continued over the band round it. */
  public Expr velocity(FieldFactory factory, int axis) {
    Lattice faces = cells.faces(axis);
    return blows()
        ? moving(
            factory,
            "surface velocity",
            axis,
            (in, owner) ->
                faces
                    .distinct(bodyVelocity(in, axis, axis))
                    .plus(obstacles.jetVelocity(in, faces, owner)))
        : bodyVelocity(factory, axis, axis);
  }

  /**
   * A component of the nearest obstacle's velocity without its jets, on the faces across any axis,
   * or at the centres.
   */
  public Expr bodyVelocity(FieldFactory factory, int component, int axis) {
    Expr rigid = rigidVelocity(factory, component, axis);
    return deforms() ? rigid.plus(deformationVelocity(factory, component, axis)) : rigid;
  }

  /** The part of that which is a rigid motion. */
  public Expr rigidVelocity(FieldFactory factory, int component, int axis) {
    return moving(
        factory,
        "velocity " + component,
        axis,
        (in, owner) -> obstacles.rigidVelocity(in, cells.faces(axis), owner, component));
  }

  /** The part of that which is a deformation. */
  public Expr deformationVelocity(FieldFactory factory, int component, int axis) {
    return moving(
        factory,
        "deformation " + component,
        axis,
        (in, owner) -> obstacles.deformationVelocity(in, cells.faces(axis), owner, component));
  }

  public boolean deforms() {
    return solids.stream().anyMatch(Solid::deforms);
  }

  /**
   * The divergence of the faces' mean velocity: that of a deformation, on the closed share of each
   * cell. Null if all obstacles are rigid.
   */
  public @Nullable Expr expansion(FieldFactory factory) {
    return !deforms()
        ? null
        : Expr.sum(
            Lists.of(
                cells.dims(),
                a ->
                    cells
                        .metric()
                        .divergence(deformationVelocity(factory, a, a), a)
                        .times(aperture(factory, a).midpoints(a).negated().plus(1))));
  }

  boolean blows() {
    return solids.stream().anyMatch(Solid::blows);
  }

  /** Whether an obstacle fixes this scalar. */
  public boolean fixes(String scalar) {
    return solids.stream().anyMatch(solid -> solid.surface().scalars().containsKey(scalar));
  }

  /** 1 on the samples of a lattice whose nearest obstacle {@link #fixes} the scalar, and else 0. */
  public Expr fixing(FieldFactory factory, String scalar, int stagger) {
    return stored(
        factory,
        "fixing " + scalar,
        stagger,
        in ->
            obstacles.byOwner(
                in,
                obstacles.nearest(in, stagger),
                solid -> in.number(solid.surface().scalars().containsKey(scalar) ? 1 : 0)));
  }

  /** The value at which the nearest obstacle holds a scalar, at the cells' centres. */
  public Expr wallValue(FieldFactory factory, String scalar) {
    Predicate<Solid> varies = solid -> solid.surface().value(scalar).variesInSpace();
    boolean constant =
        solids.stream()
            .allMatch(solid -> solid.hasFixedCells() && solid.surface().value(scalar).isConstant());
    return velocities.field(
        factory.tf(),
        List.of("wall value", scalar, factory.type()),
        constant,
        tf -> {
          FieldFactory in = factory.in(tf);
          Expr owner = nearest(in, Lattice.CENTRED);
          return obstacles
              .byOwner(
                  in,
                  owner,
                  solid ->
                      (varies.test(solid) ? Quantity.ZERO : solid.surface().value(scalar))
                          .number(in))
              .plus(
                  obstacles.owned(
                      in,
                      owner,
                      varies,
                      solid -> solid.surface().value(scalar).field(in, cells.places())));
        });
  }

  /** {@code direction . grad r} for a velocity component r. All are on the stored faces. */
  private Expr along(int axis, List<Expr> direction, Expr component) {
    Lattice faces = cells.faces(axis);
    return Expr.sum(
        Lists.of(
            cells.dims(),
            b ->
                faces
                    .stored(centralDifference(faces, faces.distinct(component), b))
                    .times(direction.get(b))));
  }

  private static Expr centralDifference(Lattice faces, Expr field, int axis) {
    return faces
        .metric()
        .gradient(field.extended(axis, faces.isPeriodic(axis)), axis)
        .midpoints(axis);
  }

  private List<Expr> normal(FieldFactory factory, int axis) {
    return Lists.of(
        cells.dims(),
        b ->
            stored(
                factory,
                "normal " + b,
                axis,
                in -> centralDifference(cells.faces(axis), obstacles.distance(in, axis), b)));
  }

  /** The speed at which the nearest surface approaches each face. */
  private Expr approach(FieldFactory factory, int axis) {
    List<Expr> normal = normal(factory, axis);
    return Expr.sum(
        Lists.of(cells.dims(), b -> bodyVelocity(factory, b, axis).times(normal.get(b))));
  }

  /**
   * The rate at which the obstacles that cross the grid take momentum from each stored face, as the
   * step does: what closing faces lose, and the advection into closed parts.
   *
   * @param velocity of the fluid
   */
  Expr sweptMomentum(FieldFactory factory, int axis, List<Expr> velocity) {
    Expr relative = velocity.get(axis).minus(velocity(factory, axis));
    Obstacles.Layer moving =
        obstacles.layers.stream().filter(layer -> layer.first().sweeps()).findFirst().orElseThrow();
    Expr open = aperture(factory, axis);
    Expr closing =
        moving
            .first()
            .closingRate(
                cells,
                cells.faces(axis).stored(moving.distance(factory, axis)),
                approach(factory, axis));
    Expr lost = relative.times(closing).over(open.max(open.number(1e-3)));
    Expr advected =
        along(
            axis,
            Lists.of(
                cells.dims(),
                b ->
                    b == axis
                        ? velocity.get(b)
                        : Stencils.onFaces(cells, velocity.get(b).midpoints(b), axis)),
            relative);
    return lost.plus(advected.times(open.plus(-1))).times(sweeping(factory, axis));
  }

  /** 1 on the stored faces whose nearest obstacle crosses the grid, and else 0. */
  Expr sweeping(FieldFactory factory, int axis) {
    return obstacles.byOwner(
        factory, nearest(factory, axis), solid -> factory.number(solid.sweeps() ? 1 : 0));
  }

  /**
   * The part of the Laplacian of the obstacles' velocity that links one solid to another, or to a
   * side. There is no fluid between them, so it must not count as a load.
   *
   * @param closed the obstacles' share of each stored face
   */
  public Expr buriedLaplacian(
      FieldFactory factory, BoundaryConditions sides, Expr closed, int axis) {
    Lattice faces = cells.faces(axis);
    GhostCells ghosts = GhostCells.of(factory, sides, axis);
    Expr velocity = faces.distinct(bodyVelocity(factory, axis, axis));
    Expr owner = faces.distinct(nearest(factory, axis));
    return faces.stored(
        Expr.sum(
            Lists.of(
                cells.dims(),
                b -> {
                  boolean periodic = faces.isPeriodic(b);
                  int last = faces.count(b);
                  Expr buried =
                      faces
                          .distinct(closed)
                          .discreteChoice()
                          .extended(b, periodic)
                          .midpoints(b)
                          .is(1)
                          .and(
                              owner
                                  .extended(b, periodic)
                                  .difference(b)
                                  .is(0)
                                  .not()
                                  .or(
                                      factory
                                          .along(
                                              b,
                                              last + 1,
                                              i -> !periodic && (i == 0 || i == last) ? 1 : 0)
                                          .is(1)));
                  return faces
                      .metric()
                      .divergence(
                          faces
                              .metric()
                              .gradient(ghosts.pad(velocity, b, true), b)
                              .onlyWhere(buried),
                          b);
                })));
  }

  /** Whether an obstacle may rotate. */
  public boolean turns() {
    return obstacles.turns();
  }

  /** The derivative of a component of {@link #velocity} along another axis. */
  public Expr shear(FieldFactory factory, int component, int axis) {
    return moving(
        factory,
        "shear along " + axis,
        component,
        (in, owner) -> obstacles.shear(in, owner, component, axis));
  }

  /** The obstacles' share of the volume round each face, also for a mask. */
  public Expr solidFraction(FieldFactory factory, int axis) {
    return stored(factory, "solid fraction", axis, in -> clearShare(in, axis).negated().plus(1));
  }

  /**
   * The share of a side's flux that obstacles let pass. A body that ends flush with the side covers
   * it, though its distance there is 0, so the cell behind the face counts too.
   */
  public Expr exposure(FieldFactory factory, int axis) {
    Lattice faces = cells.faces(axis);
    return stored(
        factory,
        "exposure",
        axis,
        in ->
            faces.distinct(
                aperture(in, axis)
                    .min(Stencils.onFaces(cells, clearShare(in, Lattice.CENTRED), axis))));
  }

  /** As {@link #stored}, for an array that depends on the velocity of each sample's owner too. */
  private Expr moving(
      FieldFactory factory,
      String name,
      int axis,
      BiFunction<FieldFactory, Expr, Expr> definition) {
    Lattice faces = cells.faces(axis);
    return velocities.field(
        factory.tf(),
        List.of(name, axis, factory.type()),
        solids.stream().allMatch(Solid::isFixed),
        tf ->
            faces.stored(
                definition.apply(factory.in(tf), faces.distinct(nearest(factory.in(tf), axis)))));
  }

  /** An array from its distinct samples. A constant one is computed in float64. */
  private Expr stored(
      FieldFactory factory, String name, int axis, Function<FieldFactory, Expr> definition) {
    boolean fixed = solids.stream().allMatch(Solid::hasFixedCells);
    return memo.field(
        factory.tf(),
        List.of(name, axis, factory.type()),
        fixed,
        tf ->
            cells
                .faces(axis)
                .stored(definition.apply((fixed ? factory.precise() : factory).in(tf)))
                .cast(factory.type()));
  }

  /**
   * The signed distance of the cells' centres from the nearest obstacle, within a few cells of it.
   * Requires at least one obstacle.
   */
  public Expr distance(FieldFactory factory) {
    return obstacles.distance(factory, Lattice.CENTRED);
  }

  /**
   * A tent two cells wide round the surfaces, on the stored faces. It sums to their area in cells.
   */
  public Expr surface(FieldFactory factory, int axis) {
    return stored(
        factory,
        "surface",
        axis,
        in ->
            obstacles
                .distance(in, axis)
                .abs()
                .times(-1 / cells.shortestSpacing())
                .plus(1)
                .max(in.number(0)));
  }
}
