package io.solenoid.liquid;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.ops.Project;
import io.solenoid.internal.pressure.Projected;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.liquid.internal.GhostFluid;
import io.solenoid.physics.internal.Instant;
import io.solenoid.physics.internal.PressureProjection;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The liquid's pressure solve round smooth obstacles (Batty et al. 2007). A face with the open
 * share a passes the flux {@code a u + (1 - a) U}, where U is the obstacle's velocity.
 */
final class CutCells {
  /** A face that is less open than this takes its velocity from its neighbours. */
  private static final double LEAST_OPEN = 0.1;

  private final Instant now;
  private final FieldFactory factory;
  private final Expr dt;
  private final PressureSolver solver;
  private final PressureProjection projection;
  private final GhostFluid.Conditions conditions;
  private final Flags flags;

  /** The domain holds the smooth obstacles alone, and may hold none. */
  CutCells(Instant now, GhostFluid.Conditions conditions, Expr dt, PressureSolver solver) {
    this.now = now;
    this.conditions = conditions;
    this.dt = dt;
    this.solver = solver;
    factory = now.factory();
    flags = new Flags(conditions.flags(), factory.dims());
    List<Expr> weights =
        isEmpty()
            ? conditions.weights()
            : Lists.of(
                factory.dims(),
                a -> conditions.weights().get(a).times(closed(a).negated().plus(1)));
    projection =
        new PressureProjection(
            now,
            new Project.Weighted(
                now.cells(), conditions.flags(), weights, FreeSurface.DIVERGENCE_ROUNDINGS),
            dt,
            solver);
  }

  /** With other weights of the faces, each of which is one over the face's mass. */
  CutCells withWeights(List<Expr> weights) {
    return new CutCells(
        now,
        new GhostFluid.Conditions(
            conditions.flags(), conditions.excess(), weights, conditions.held(), conditions.wet()),
        dt,
        solver);
  }

  boolean isEmpty() {
    return now.geometry().solids().isEmpty();
  }

  /** The obstacles' share of each face that no side or whole cell blocks. */
  Expr closed(int axis) {
    return now.geometry().immersed().solidFraction(factory, axis).onlyWhere(flags.open(axis));
  }

  /** The faces on which a projection gives the liquid's velocity. */
  List<Expr> solved() {
    return isEmpty()
        ? conditions.wet()
        : Lists.of(factory.dims(), a -> conditions.wet().get(a).and(isOpen(a)));
  }

  /** The faces that no side and no obstacle reaches into. */
  Expr isClear(int axis) {
    return isEmpty() ? flags.open(axis) : flags.open(axis).and(closed(axis).is(0));
  }

  private Expr isOpen(int axis) {
    return closed(axis).below(factory.number(1 - LEAST_OPEN));
  }

  /** Projects the faces' fluxes, for this velocity of the liquid and of the obstacles. */
  PressureProjection.Result project(
      List<Expr> liquid,
      IntFunction<Expr> obstacles,
      @Nullable Expr guess,
      PressureProjection.@Nullable Bodies bodies) {
    List<Expr> flux =
        isEmpty()
            ? liquid
            : Lists.of(
                factory.dims(),
                a -> liquid.get(a).plus(closed(a).times(obstacles.apply(a).minus(liquid.get(a)))));
    return projection.solve(flux, null, guess, bodies);
  }

  /** The liquid's own velocity after that projection. */
  List<Expr> velocity(List<Expr> before, Projected projected) {
    return isEmpty()
        ? projected.velocity()
        : Lists.of(
            factory.dims(), a -> before.get(a).minus(push(projected, a).onlyWhere(flags.open(a))));
  }

  private Expr push(Projected projected, int axis) {
    return projection
        .gradient(projected.solution().pressure(), axis)
        .times(conditions.weights().get(axis))
        .times(dt);
  }

  /** As {@link FreeSurface#keepVolume}. Requires an obstacle. */
  List<Expr> keepVolume(List<Expr> velocity) {
    Expr open =
        now.geometry()
            .immersed()
            .distance(factory)
            .times(1 / now.cells().shortestSpacing())
            .plus(0.5)
            .clamp(0, 1);
    Expr source =
        factory.number(FreeSurface.RELAXATION).over(dt).times(conditions.excess()).times(open);
    List<Expr> still = velocity.stream().map(each -> each.zeros()).toList();
    Projected drift = projection.rough(0.5).project(still, source, null);
    return Lists.of(
        factory.dims(),
        a -> velocity.get(a).minus(push(drift, a).onlyWhere(flags.open(a).and(isOpen(a)))));
  }
}
