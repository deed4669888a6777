package io.solenoid.internal.solid;

import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.shape.CellMask;
import io.solenoid.internal.tf.Columns;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.tensorflow.Operand;

/**
 * The force and the torque on obstacles, as the step's own stencils exert them. Each face near a
 * surface passes some momentum to the nearest obstacle, and a load is the sum of that, or of its
 * moment.
 */
public final class Loads {
  private final FieldFactory factory;
  private final Geometry geometry;
  private final ImmersedBoundary immersed;
  private final boolean isImmersed;
  private final List<Expr> velocity;

  private Loads(FieldFactory factory, Geometry geometry, boolean isImmersed, List<Expr> velocity) {
    this.factory = factory;
    this.geometry = geometry;
    this.isImmersed = isImmersed;
    this.velocity = velocity;
    immersed = geometry.immersed();
  }

  /** The parts of the loads, each {@code [batch, components, obstacles]}. */
  public record Parts(
      Expr pressureForce, Expr viscousForce, Expr pressureTorque, Expr viscousTorque) {}

  /**
   * The loads on the obstacles, of which there must be one at least.
   *
   * @param isImmersed whether the step saw the obstacles as immersed boundaries, and not as whole
   *     cells
   * @param dissipation the acceleration by an upwind scheme's numerical viscosity, or no components
   */
  public static Parts of(
      Fusion fusion,
      FieldFactory factory,
      Geometry geometry,
      boolean isImmersed,
      Velocity<?> velocity,
      Operand<?> pressure,
      Coefficient viscosity,
      List<Expr> dissipation) {
    Lattice cells = geometry.cells();
    Loads loads =
        new Loads(factory, geometry, isImmersed, cells.read(factory.tf(), "velocity", velocity));
    Expr p = cells.read(factory.tf(), "pressure", pressure);
    List<Expr> pressed = Lists.of(cells.dims(), a -> loads.ofPressure(p, a, viscosity.isZero()));
    List<Expr> dragged =
        Lists.of(
            cells.dims(),
            a -> {
              Expr own = loads.ofViscosity(viscosity, a);
              return dissipation.isEmpty()
                  ? own
                  : own.plus(
                      cells
                          .faces(a)
                          .distinct(
                              dissipation
                                  .get(a)
                                  .times(loads.closed(a))
                                  .times(loads.unslipped(viscosity.isZero(), a))));
            });
    return loads.summed(fusion, pressed, dragged);
  }

  /**
   * The loads in a liquid, where some obstacles are cut cells and the others whole cells.
   *
   * @param cut which are the former
   * @param closed their share of each stored face
   * @param dragged the viscous acceleration of the stored faces inside obstacles
   */
  public static Parts ofLiquid(
      Fusion fusion,
      FieldFactory factory,
      Geometry geometry,
      IntPredicate cut,
      IntFunction<Expr> closed,
      Expr pressure,
      List<Expr> dragged) {
    Loads loads = new Loads(factory, geometry, false, List.of());
    int count = geometry.solids().size();
    IntFunction<Expr> onSurface =
        a ->
            loads
                .faces(a)
                .distinct(
                    closed
                        .apply(a)
                        .times(Stencils.gradient(geometry.cells(), pressure, a))
                        .negated()
                        .onlyWhere(geometry.sideMasks().open(factory.tf(), a)));
    IntFunction<Expr> mixed =
        a ->
            Columns.pick(
                    factory,
                    factory.along(0, count + 1, i -> i < count && cut.test(i) ? 1 : 0),
                    count + 1,
                    loads.owner(a))
                .is(1)
                .select(onSurface.apply(a), loads.ofPressure(pressure, a, false));
    long cutCount = IntStream.range(0, count).filter(cut).count();
    return loads.summed(
        fusion,
        Lists.of(
            factory.dims(),
            cutCount == count
                ? onSurface
                : cutCount == 0 ? a -> loads.ofPressure(pressure, a, false) : mixed),
        Lists.of(factory.dims(), a -> loads.faces(a).distinct(dragged.get(a))));
  }

  private Parts summed(Fusion fusion, List<Expr> pressed, List<Expr> dragged) {
    List<Expr> parts =
        fusion.results(
            List.of(forces(pressed), forces(dragged), torques(pressed), torques(dragged)));
    return new Parts(parts.get(0), parts.get(1), parts.get(2), parts.get(3));
  }

  private Expr forces(List<Expr> onFaces) {
    return Expr.concat(1, Lists.of(factory.dims(), a -> sums(onFaces.get(a), a)));
  }

  private Expr torques(List<Expr> onFaces) {
    return Expr.concat(
        1,
        IntStream.range(factory.dims() == 2 ? 2 : 0, 3)
            .mapToObj(
                axis ->
                    moment(onFaces, (axis + 2) % 3, (axis + 1) % 3)
                        .minus(moment(onFaces, (axis + 1) % 3, (axis + 2) % 3)))
            .toList());
  }

  private Expr moment(List<Expr> onFaces, int axis, int across) {
    return sums(
        onFaces.get(axis).times(immersed.obstacles.arm(factory, faces(axis), owner(axis), across)),
        axis);
  }

  /** Over the faces of each obstacle: {@code [batch, 1, obstacles]}. */
  private Expr sums(Expr onFaces, int axis) {
    int count = immersed.count();
    Expr shares = faces(axis).metric().timesVolume(onFaces);
    Expr sums =
        count == 1
            ? shares.reduce("Sum", factory.dims())
            : Columns.sums(factory, shares, count + 1, owner(axis)).lower(0);
    return sums.reshape(-1, 1, count);
  }

  private Lattice faces(int axis) {
    return geometry.cells().faces(axis);
  }

  private Expr owner(int axis) {
    return faces(axis).distinct(immersed.nearest(factory, axis));
  }

  /**
   * The velocity relative to the nearest obstacle, with or without its jets, on the distinct faces.
   */
  private Expr relative(int axis, boolean jets) {
    Expr own = velocity.get(axis);
    return faces(axis)
        .distinct(
            immersed.drives(axis)
                ? own.minus(
                    jets
                        ? immersed.velocity(factory, axis)
                        : immersed.bodyVelocity(factory, axis, axis))
                : own);
  }

  /**
   * The load is {@code -integral(grad p)} over the obstacle. Whole cells block the faces up to the
   * fluid's first centres, which is more than the obstacle's volume. The gradient on the nearest
   * open faces stands in for that in the excess.
   */
  private Expr ofPressure(Expr pressure, int axis, boolean inviscid) {
    Lattice faces = faces(axis);
    Expr push = faces.distinct(Stencils.gradient(geometry.cells(), pressure, axis)).negated();
    Expr closed = faces.distinct(closed(axis));
    Expr load = closed.times(push);
    if (isImmersed && immersed.sweeps()) {
      Expr swept = immersed.sweptMomentum(factory, axis, velocity);

      load = load.plus(faces.distinct(swept.times(unslipped(inviscid, axis))));
    }
    if (isImmersed
        && geometry.solids().stream().noneMatch(solid -> solid.form() instanceof CellMask)) {
      return load;
    }
    int last = faces.grid().cells(axis);
    Expr inner =
        factory.along(
            axis, faces.count(axis), i -> faces.isPeriodic(axis) || (i > 0 && i < last) ? 1 : 0);
    Expr excess = closed.minus(faces.distinct(immersed.solidFraction(factory, axis))).times(inner);
    Expr open =
        closed
            .discreteChoice()
            .below(factory.number(1))
            .cast(factory.type())
            .times(inner)
            .discreteChoice();
    Expr nearby =
        Stencils.neighbourSum(faces, open.times(push))
            .over(Stencils.neighbourSum(faces, open).max(factory.number(1)));
    return load.minus(excess.times(open.is(1).select(push, nearby)));
  }

  /**
   * The share of the plain stencils on each stored face. Where the fluid slips, the pressure is all
   * that a surface feels.
   */
  private Expr unslipped(boolean inviscid, int axis) {
    return inviscid && immersed.sweeps()
        ? new FreeSlip(factory, geometry).share(axis).negated().plus(1)
        : factory.number(1);
  }

  /** The stencil's part on the closed share of each face, and the wall term on the open share. */
  private Expr ofViscosity(Coefficient viscosity, int axis) {
    Lattice faces = faces(axis);
    if (viscosity.isZero()) {
      return faces.distinct(velocity.get(axis)).zeros();
    }
    Expr closed = faces.distinct(closed(axis));
    Expr nu = viscosity.onFaces(factory, geometry, axis);
    Expr wall =
        closed
            .negated()
            .plus(1)
            .times(
                isImmersed
                    ? faces.distinct(immersed.friction(factory, axis, nu))
                    : halfway(axis).times(viscosity.isUniform() ? nu : faces.distinct(nu)))
            .times(relative(axis, true));
    if (!viscosity.isUniform()) {
      Expr stress =
          new Strain(factory, geometry.sides(), velocity)
              .acceleration(viscosity.centred(factory, geometry), axis);
      return wall.plus(
          closed.times(
              faces.distinct(
                  stress.minus(
                      immersed
                          .buriedLaplacian(factory, geometry.sides(), closed(axis), axis)
                          .times(nu)))));
    }
    // A rigid motion has no second difference, so only the flow relative to it counts. No stress
    // passes between two closed faces.
    Expr relative = relative(axis, false);
    Expr laplacian =
        Expr.sum(
            Lists.of(
                factory.dims(),
                b -> {
                  Expr both = closed.discreteChoice().extended(b, faces.isPeriodic(b)).midpoints(b);
                  return faces
                      .metric()
                      .divergence(
                          faces
                              .metric()
                              .gradient(relative.extended(b, faces.isPeriodic(b)), b)
                              .onlyWhere(both.below(both.number(1))),
                          b);
                }));
    if (immersed.deforms()) {
      // A deformation has one. It ends where its owner does, which is no stress either.
      Expr own = faces.distinct(immersed.deformationVelocity(factory, axis, axis));
      for (int b = 0; b < factory.dims(); b++) {
        Expr same = owner(axis).extended(b, faces.isPeriodic(b)).difference(b).is(0);
        laplacian =
            laplacian.plus(
                faces
                    .metric()
                    .divergence(
                        faces
                            .metric()
                            .gradient(own.extended(b, faces.isPeriodic(b)), b)
                            .onlyWhere(same),
                        b));
      }
    }
    return wall.plus(closed.times(laplacian).times(nu));
  }

  /** The wall term of whole cells, whose surface lies halfway to a face inside the solid. */
  private Expr halfway(int axis) {
    Lattice faces = faces(axis);
    Expr buried =
        faces.distinct(
            geometry
                .masks()
                .buried(factory.tf(), axis)
                .cast(factory.type())
                .discreteChoice()
                .times(closed(axis)));
    return Expr.sum(
        Lists.of(
            factory.dims(),
            b -> {
              Expr links =
                  faces
                      .metric()
                      .overDistance(buried.zeroExtended(b, faces.isPeriodic(b)).midpoints(b), b);
              return faces.metric().timesAreaOverVolume(links.midpoints(b), b).times(4);
            }));
  }

  /** The share of each stored face that obstacles take. */
  private Expr closed(int axis) {
    return isImmersed
        ? immersed.aperture(factory, axis).negated().plus(1)
        : Stencils.touching(geometry.cells(), geometry.masks().solid(factory.tf()), axis)
            .cast(factory.type())
            .discreteChoice();
  }
}
