package io.solenoid.physics.internal;

import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Pose;
import io.solenoid.internal.value.Quantity;
import java.util.List;

/**
 * The explicit terms of the momentum equation, each with a component on the faces across every
 * axis.
 */
public final class Accelerations {
  /** Keeps the square roots of vorticity confinement differentiable in a fluid at rest. */
  private static final double TINY = 1e-20;

  private Accelerations() {}

  /** A vector that is the same everywhere, or a formula. */
  public static List<Expr> given(Instant now, Quantity acceleration) {
    return Lists.of(
        now.dims(),
        a ->
            acceleration.isZero(a)
                ? now.factory().number(0)
                : now.component(acceleration, now.cells().faces(a)));
  }

  /** A user's array for each component, in any precision. */
  public static List<Expr> field(Instant now, Velocity<?> acceleration) {
    return now.cells().read(now.tf(), "force", acceleration).stream()
        .map(each -> each.cast(now.factory().type()))
        .toList();
  }

  /** Boussinesq buoyancy: this acceleration for each unit of a centred field. */
  public static List<Expr> buoyancy(Instant now, Expr field, Quantity acceleration) {
    return Lists.of(
        now.dims(),
        a ->
            acceleration.isZero(a)
                ? now.factory().number(0)
                : Stencils.onFaces(now.cells(), field, a)
                    .times(acceleration.at(now.clock()).component(now.factory(), a)));
  }

  /**
   * {@code strength h (N x curl u)}, where N points toward stronger vorticity and h is the shortest
   * spacing.
   */
  public static List<Expr> vorticityConfinement(
      Instant now, List<Expr> velocity, Quantity strength) {
    Lattice cells = now.cells();
    List<Expr> curl =
        Stencils.curl(
            cells,
            Lists.of(
                now.dims(), a -> cells.faces(a).withPeriodicSeam(velocity.get(a)).midpoints(a)));
    Expr magnitude = length(curl);
    List<Expr> uphill = Lists.of(now.dims(), a -> Stencils.derivative(cells, magnitude, a));
    Expr scale = strength.number(now.factory()).times(cells.shortestSpacing()).over(length(uphill));
    return Lists.of(
        now.dims(), a -> Stencils.onFaces(cells, cross(uphill, curl, a).times(scale), a));
  }

  private static Expr cross(List<Expr> vector, List<Expr> curl, int axis) {
    return vector.size() == 2
        ? vector.get(1 - axis).times(curl.get(0)).times(axis == 0 ? 1 : -1)
        : Pose.cross(vector, curl, axis);
  }

  private static Expr length(List<Expr> vector) {
    return Expr.sum(vector.stream().map(Expr::squared).toList()).plus(TINY).sqrt();
  }
}
