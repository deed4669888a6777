package io.solenoid.liquid;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.ops.GhostFluid;
import io.solenoid.internal.ops.Project;
import io.solenoid.internal.pressure.Projected;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.physics.Domain;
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

  final Project.Weighted faces;
  private final FieldFactory factory;
  private final Domain domain;
  private final GhostFluid.Conditions conditions;
  private final Flags flags;

  /** The domain holds the smooth obstacles alone, and may hold none. */
  CutCells(FieldFactory factory, Domain domain, GhostFluid.Conditions conditions) {
    this.factory = factory;
    this.domain = domain;
    this.conditions = conditions;
    flags = new Flags(conditions.flags(), factory.dims());
    faces =
        new Project.Weighted(
            domain.geometry().cells(),
            conditions.flags(),
            isEmpty()
                ? conditions.weights()
                : Lists.of(
                    factory.dims(),
                    a -> conditions.weights().get(a).times(closed(a).negated().plus(1))),
            FreeSurface.DIVERGENCE_ROUNDINGS);
  }

  /**
   * With the free surface at the air's centres. Viscosity gives every face the same mass, so the
   * projection that follows it must too, or a part of the normal stress would be lost.
   */
  CutCells withWholeFaces() {
    List<Expr> ones =
        Fusion.stored(
            conditions.weights().stream()
                .map(weights -> weights.stopGradient().zeros().plus(1))
                .toList());
    return new CutCells(
        factory,
        domain,
        new GhostFluid.Conditions(
            conditions.flags(), conditions.excess(), ones, conditions.held(), conditions.wet()));
  }

  boolean isEmpty() {
    return domain.obstacles().isEmpty();
  }

  /** The obstacles' share of each face that no side or whole cell blocks. */
  Expr closed(int axis) {
    return domain.geometry().immersed().solidFraction(factory, axis).onlyWhere(flags.open(axis));
  }

  /** The faces on which a projection gives the liquid's velocity. */
  List<Expr> solved() {
    return isEmpty()
        ? conditions.wet()
        : Lists.of(factory.dims(), a -> conditions.wet().get(a).and(isOpen(a)));
  }

  private Expr isOpen(int axis) {
    return closed(axis).below(factory.number(1 - LEAST_OPEN));
  }

  /** Projects the faces' fluxes, for this velocity of the liquid and of the obstacles. */
  Projected project(
      List<Expr> liquid,
      IntFunction<Expr> obstacles,
      PressureSolver solver,
      @Nullable Expr guess,
      Expr dt) {
    List<Expr> flux =
        isEmpty()
            ? liquid
            : Lists.of(
                factory.dims(),
                a -> liquid.get(a).plus(closed(a).times(obstacles.apply(a).minus(liquid.get(a)))));
    return new Project(factory, faces, solver.settings(), flux, null, guess, dt)
        .build(domain.implementation());
  }

  /** The liquid's own velocity after that projection. */
  List<Expr> velocity(List<Expr> before, Projected projected, Expr dt) {
    return isEmpty()
        ? projected.velocity()
        : Lists.of(
            factory.dims(),
            a -> before.get(a).minus(push(projected, a, dt).onlyWhere(flags.open(a))));
  }

  private Expr push(Projected projected, int axis, Expr dt) {
    return Stencils.gradient(faces.cells(), projected.solution().pressure(), axis)
        .times(conditions.weights().get(axis))
        .times(dt);
  }

  /** As {@link FreeSurface#keepVolume}. Requires an obstacle. */
  List<Expr> keepVolume(List<Expr> velocity, PressureSolver solver, Expr dt) {
    Expr open =
        domain
            .geometry()
            .immersed()
            .distance(factory)
            .times(1 / faces.cells().shortestSpacing())
            .plus(0.5)
            .clamp(0, 1);
    Expr source =
        factory.number(FreeSurface.RELAXATION).over(dt).times(conditions.excess()).times(open);
    List<Expr> still = velocity.stream().map(each -> each.stopGradient().zeros()).toList();
    Projected drift =
        new Project(
                factory,
                faces,
                solver.withTolerance(Math.sqrt(solver.tolerance())).settings(),
                still,
                source,
                null,
                dt)
            .build(domain.implementation());
    return Lists.of(
        factory.dims(),
        a -> velocity.get(a).minus(push(drift, a, dt).onlyWhere(flags.open(a).and(isOpen(a)))));
  }
}
