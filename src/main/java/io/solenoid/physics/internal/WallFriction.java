package io.solenoid.physics.internal;

import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.solid.Coefficient;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.solid.ImmersedBoundary;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Vectors;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The {@link ImmersedBoundary#friction wall term} of viscosity or diffusion, {@code dq/dt = -k f (q
 * - q_wall)}, which puts the obstacles' values on their true surfaces. Near one it is arbitrarily
 * stiff.
 *
 * @param scalar null for the velocity
 */
public record WallFriction(Coefficient coefficient, @Nullable String scalar) {
  /** Whether any obstacle has a value to impose. */
  public boolean acts(Geometry geometry) {
    return !coefficient.isZero()
        && (scalar == null ? !geometry.solids().isEmpty() : geometry.immersed().fixes(scalar));
  }

  /** The factor {@code k f dt} for each component. */
  public List<Expr> factors(Instant now, Expr dt) {
    FieldFactory factory = now.factory();
    ImmersedBoundary obstacles = now.geometry().immersed();
    return scalar == null
        ? Lists.of(
            now.dims(),
            a ->
                obstacles
                    .friction(factory, a, coefficient.onFaces(factory, now.geometry(), a))
                    .times(dt))
        : List.of(
            obstacles
                .friction(factory, Lattice.CENTRED, coefficient.centred(factory, now.geometry()))
                .times(obstacles.fixing(factory, scalar, Lattice.CENTRED))
                .times(dt));
  }

  /** What the obstacles' values exceed these fields by. */
  public List<Expr> deficit(Instant now, List<Expr> fields) {
    ImmersedBoundary obstacles = now.geometry().immersed();
    return Lists.of(
        fields.size(),
        a ->
            scalar != null
                ? obstacles.wallValue(now.factory(), scalar).minus(fields.get(a))
                : obstacles.drives(a)
                    ? obstacles.velocity(now.factory(), a).minus(fields.get(a))
                    : fields.get(a).negated());
  }

  /**
   * Its part in a step from these fields, beside an explicit Laplacian. For a factor z, the share
   * {@code (1 + z) / (2 + z)} is implicit. That is of second order, and never overshoots. Where
   * surfaces cross the grid, each share has the factor of its own time.
   */
  public Implicit over(Instant before, List<Expr> start, Instant after, Expr dt) {
    if (!acts(after.geometry())) {
      return Implicit.NONE;
    }
    List<Expr> factors = factors(after, dt);
    UnaryOperator<List<Expr>> explicit = all -> all.stream().map(z -> z.over(z.plus(2))).toList();
    return Implicit.ofFriction(
        Vectors.products(
            explicit.apply(after.geometry().changesWithTime() ? factors(before, dt) : factors),
            deficit(before, start)),
        Vectors.minus(factors, explicit.apply(factors)));
  }
}
