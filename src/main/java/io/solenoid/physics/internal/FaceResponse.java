package io.solenoid.physics.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.ops.Project;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.solid.ImmersedBoundary;
import io.solenoid.internal.solid.Masks;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Vectors;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How the faces answer to the impulses of a stage, the pressure's among them. In the open fluid a
 * face takes each whole. Drag, wall friction and immersed boundaries leave it a share, its
 * mobility, which is also its weight in the pressure solve. So a steady flow does not depend on dt.
 *
 * <p>At an immersed boundary a face holds its mean velocity, the obstacle's part included, so the
 * plain divergence is 0. With r its velocity relative to the obstacle and a its aperture, {@code
 * dr/dt = a (acceleration - grad p - friction r)}. The mobility is then {@code a / (1 + a (drag +
 * friction))}.
 *
 * @param before the domain at the step's start, and {@code after} at the stage's end
 * @param immersed false where obstacles are whole cells, or there are none
 */
public record FaceResponse(
    Geometry before, Instant after, boolean immersed, Implicit stiff, Expr dt) {
  /**
   * A cell counts as partly sealed while its faces' apertures exceed a half by less than this, in
   * sum over the axes.
   */
  private static final double NEARLY_SEALED = 0.15;

  /** Null where it is 1 throughout. */
  public @Nullable Expr mobility(int axis) {
    return immersed
        ? aperture(axis).times(retained(axis))
        : stiff.drag().isEmpty() ? null : inertia(axis).reciprocal();
  }

  /** The factor by which drag seems to raise a face's inertia. */
  public Expr inertia(int axis) {
    return stiff.drag().isEmpty() ? after.factory().number(1) : stiff.drag().get(axis).plus(1);
  }

  /** Whether all faces that no side or obstacle blocks have one mobility. */
  public boolean isUniform() {
    return !immersed && stiff.drag().stream().allMatch(Expr::isUniform);
  }

  /**
   * What the projection must leave of the divergence, inside the obstacles. Null where that is 0.
   */
  public @Nullable Expr divergence() {
    if (!immersed || !obstacles().sweeps()) {
      return null;
    }
    FieldFactory factory = after.factory();
    Expr clash =
        Stencils.divergence(
                after.cells(),
                Lists.of(
                    after.dims(),
                    a ->
                        after
                            .geometry()
                            .sideMasks()
                            .constrained(factory, obstacles().rigidVelocity(factory, a, a), a)))
            .times(sealed());
    Expr expansion = obstacles().expansion(factory);
    return expansion == null ? clash : clash.plus(expansion);
  }

  /**
   * Rises to 1 in the cells whose faces all lie in solids. Where those move against each other or
   * against a side, such a cell could pass the difference of their velocities only under a pressure
   * without bound. So it keeps that divergence, as a closed cell does.
   */
  public Expr sealed() {
    Masks sides = after.geometry().sideMasks();
    Expr open =
        Expr.sum(
            Lists.of(
                after.dims(),
                a ->
                    aperture(a)
                        .plus(-0.5)
                        .max(after.factory().number(0))
                        .onlyWhere(sides.open(after.tf(), a))
                        .midpoints(a)));
    return open.times(-1 / NEARLY_SEALED).plus(1).max(open.number(0));
  }

  /** The domain whose whole cells block faces. */
  public Instant blocked() {
    return immersed ? after.withoutObstacles() : after;
  }

  /** The projection that ends the stage. */
  public PressureProjection projection(PressureSolver solver) {
    Masks masks = blocked().masks();
    if (isUniform()) {
      return new PressureProjection(
          after,
          new Project.Masked(masks),
          stiff.drag().isEmpty() ? dt : dt.over(inertia(0)),
          solver);
    }
    List<Expr> weights =
        Lists.of(
            after.dims(),
            a ->
                Objects.requireNonNull(mobility(a))
                    .plus(after.cells().faces(a).places().zeros(after.factory())));
    return new PressureProjection(
        after,
        new Project.Weighted(after.cells(), masks.flags(after.tf()), weights, 0),
        dt,
        solver);
  }

  /**
   * The velocity before the pressure acts. Blocked faces have their own, unless it {@link
   * #isUniform}.
   *
   * @param predicted the start's velocity plus the impulses that are known
   */
  public List<Expr> velocity(List<Expr> start, List<Expr> predicted) {
    FieldFactory factory = after.factory();
    if (!immersed) {
      List<Expr> slowed =
          stiff.drag().isEmpty()
              ? predicted
              : Lists.of(after.dims(), a -> predicted.get(a).over(inertia(a)));
      return isUniform() ? slowed : after.masks().constrained(factory, slowed);
    }
    Masks sides = after.geometry().sideMasks();
    return Lists.of(
        after.dims(),
        a -> {
          Expr moving =
              after.cells().faces(a).withPeriodicSeam(blended(a, start.get(a), predicted.get(a)));
          // The part of an inflow that an obstacle covers passes nothing.
          return sides.isDriven(a)
              ? sides
                  .open(after.tf(), a)
                  .select(moving, sides.imposed(factory, a).times(obstacles().exposure(factory, a)))
              : sides.constrained(factory, moving, a);
        });
  }

  private ImmersedBoundary obstacles() {
    return after.geometry().immersed();
  }

  private Expr aperture(int axis) {
    return obstacles().aperture(after.factory(), axis);
  }

  /** The share of the relative velocity that drag and friction leave. */
  private Expr retained(int axis) {
    List<Expr> resistance = Vectors.plus(stiff.drag(), stiff.friction());
    return resistance.isEmpty()
        ? after.factory().number(1)
        : aperture(axis).times(resistance.get(axis)).plus(1).reciprocal();
  }

  /** A closing face loses r with its aperture. */
  private Expr blended(int axis, Expr start, Expr predicted) {
    FieldFactory factory = after.factory();
    Expr open = aperture(axis);
    boolean driven = obstacles().drives(axis);
    Expr wall = driven ? obstacles().velocity(factory, axis) : factory.number(0);
    Expr relative = driven ? start.minus(before.immersed().velocity(factory, axis)) : start;
    Expr change = (driven ? predicted.minus(wall.times(inertia(axis))) : predicted).minus(relative);
    Expr sum =
        relative
            .times(ImmersedBoundary.carriedOver(before.immersed().aperture(factory, axis), open))
            .plus(change)
            .times(open);
    return driven ? wall.plus(sum.times(retained(axis))) : sum.times(retained(axis));
  }
}
