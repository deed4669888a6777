package io.solenoid.physics;

import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.Backflow;
import io.solenoid.internal.boundary.GhostCells;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.numerics.RungeKutta;
import io.solenoid.internal.ops.Flux;
import io.solenoid.internal.solid.ImmersedProjection;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.internal.value.Quantity;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * The parts of a step that is of second order in space and time, with smooth obstacles. Immutable.
 *
 * <p>A step is a three-stage Runge-Kutta scheme, {@code u_k = u_0 + c_k dt F(u_(k-1))}, in which
 * each stage ends with a projection. Viscosity and diffusion are explicit.
 */
public final class FiniteVolume {
  private final Advection scheme;
  private final Quantity viscosity;
  private final Quantity diffusivity;

  private FiniteVolume(Advection scheme, Quantity viscosity, Quantity diffusivity) {
    this.scheme = scheme;
    this.viscosity = viscosity;
    this.diffusivity = diffusivity;
  }

  /** With {@link Advection#CENTRAL}, {@link Advection#QUICK} or {@link Advection#VAN_LEER}. */
  public static FiniteVolume of(Advection scheme, Value viscosity, Value diffusivity) {
    if (!scheme.isFiniteVolume()) {
      throw new IllegalArgumentException(
          scheme + " is no finite-volume scheme. Choose CENTRAL, QUICK or VAN_LEER.");
    }
    return new FiniteVolume(
        scheme,
        viscosity.quantity().requireNotNegative("viscosity"),
        diffusivity.quantity().requireNotNegative("diffusivity"));
  }

  /** The coefficients c of the Runge-Kutta scheme (Wicker and Skamarock 2002). */
  public static List<Double> stages() {
    return RungeKutta.FRACTIONS;
  }

  /** The longest stable dt for this velocity: {@code [batch]}. It has no gradient. */
  public <T extends TFloating> Operand<T> largestDt(Ops tf, Domain domain, Velocity<T> velocity) {
    FieldFactory factory = domain.factory(tf, velocity.get(0));
    return Stability.largestDt(factory, domain, read(factory, domain, velocity), stiffest(factory))
        .reshape(-1)
        .operand();
  }

  /** The same dt. A run in which it exceeds {@link #largestDt} fails, and names that. */
  public Value checked(Ops tf, Domain domain, Velocity<?> velocity, Value dt) {
    FieldFactory factory = domain.factory(Scopes.under(tf, "stability"), velocity.get(0));
    Expr step =
        Stability.checked(
            factory,
            domain,
            read(factory, domain, velocity),
            stiffest(factory),
            dt.quantity().requireNumber("dt").number(factory));
    return Value.of(step.reshape(-1).<TFloating>operand());
  }

  private Expr stiffest(FieldFactory factory) {
    return viscosity.number(factory).max(diffusivity.number(factory));
  }

  /** {@code start} after dt of the advection, viscosity and backflow that act on {@code now}. */
  public <T extends TFloating> Velocity<T> transport(
      Ops tf, Domain domain, Velocity<T> start, Velocity<T> now, Value dt) {
    FieldFactory factory = domain.factory(Scopes.under(tf, "transport"), now.get(0));
    List<Expr> from = read(factory, domain, start);
    List<Expr> flow = read(factory, domain, now);
    List<GhostCells> ghosts = GhostCells.ofVelocity(factory, domain.sides());
    Expr step = dt.quantity().number(factory);
    List<Expr> moved =
        new Flux(
                factory,
                scheme.faceValue(),
                from,
                flow,
                ghosts,
                flow,
                viscosity.number(factory),
                step)
            .build(domain.implementation());
    return Lattice.velocity(
        Backflow.apply(
            domain.sides(),
            moved,
            flow,
            (values, outermost, rate) -> values.minus(outermost.times(rate).times(step))));
  }

  /** The same for a centred field, which diffuses through no obstacle. */
  public <T extends TFloating> Operand<T> transport(
      Ops tf,
      Domain domain,
      Scalar scalar,
      Operand<T> start,
      Operand<T> now,
      Velocity<T> velocity,
      Value dt) {
    FieldFactory factory = domain.factory(Scopes.under(tf, "transport"), now);
    Lattice cells = domain.cells();
    Expr field = cells.read(factory.tf(), scalar.toString(), now);
    GhostCells ghosts = GhostCells.of(factory, domain.sides(), scalar);
    Expr kappa = diffusivity.number(factory);
    List<Expr> from = List.of(cells.read(factory.tf(), scalar.toString(), start));
    Expr moved =
        new Flux(
                factory,
                scheme.faceValue(),
                from,
                List.of(field),
                List.of(ghosts),
                read(factory, domain, velocity),
                kappa,
                dt.quantity().number(factory))
            .build(domain.implementation())
            .get(0);
    if (domain.geometry().immersed().count() > 0 && !diffusivity.isZero()) {
      List<Expr> blocked =
          Lists.of(
              factory.dims(),
              a ->
                  ghosts
                      .pad(field, a, true)
                      .difference(a)
                      .times(domain.geometry().immersed().aperture(factory, a).plus(-1))
                      .times(1 / cells.grid().spacing(a)));
      // The factors are multiplied in the kernel's order, so that the fluxes cancel exactly at a
      // wall.
      moved =
          moved.plus(
              Stencils.divergence(cells, blocked)
                  .times(kappa)
                  .times(dt.quantity().number(factory)));
    }
    return moved.operand();
  }

  /**
   * A centred field after a whole step of dt in this velocity, which should be that of the step's
   * middle. Under {@link Advection#VAN_LEER} it keeps its bounds, which the {@link #stages} alone
   * would not.
   */
  public <T extends TFloating> Operand<T> transportBounded(
      Ops tf, Domain domain, Scalar scalar, Operand<T> start, Velocity<T> velocity, Value dt) {
    Expr step = dt.quantity().requireNumber("dt").number(domain.factory(tf, start));
    return RungeKutta.strongStabilityPreserving(
            Expr.of(tf, start),
            Advection.BOUNDED_STAGES,
            (field, fraction) -> {
              Value part = Value.of(step.times(fraction).reshape(-1).<TFloating>operand());
              return Expr.of(
                  tf,
                  transport(
                      tf, domain, scalar, field.<T>operand(), field.<T>operand(), velocity, part));
            })
        .operand();
  }

  /**
   * Ends a stage: removes the divergence, and applies the no-slip condition on the obstacles.
   *
   * @param before the domain at the step's start, and {@code start} the velocity then
   * @param after the domain dt later, and {@code moved} the predicted velocity, before projection
   */
  public <T extends TFloating> Projection<T> project(
      Ops tf,
      Domain before,
      Velocity<T> start,
      Domain after,
      Velocity<T> moved,
      Value dt,
      PressureSolver solver,
      @Nullable Operand<T> guess) {
    if (after.geometry().immersed().count() == 0) {
      return Projection.project(tf, after, moved, dt, solver, guess);
    }
    FieldFactory factory = after.factory(Scopes.under(tf, "project"), moved.get(0));
    Expr step = dt.quantity().requireNumber("dt").number(factory);
    return new Projection<>(
        new ImmersedProjection(
                factory, before.geometry(), after.geometry(), viscosity.number(factory), step)
            .project(
                read(factory, before, start),
                read(factory, after, moved),
                solver.settings().on(after.implementation()),
                guess == null ? null : after.cells().read(factory.tf(), "pressure", guess)));
  }

  private static List<Expr> read(FieldFactory factory, Domain domain, Velocity<?> velocity) {
    return domain.cells().read(factory.tf(), "velocity", velocity);
  }
}
