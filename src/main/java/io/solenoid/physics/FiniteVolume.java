package io.solenoid.physics;

import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.numerics.RungeKutta;
import io.solenoid.internal.solid.Coefficient;
import io.solenoid.internal.solid.ScalarWalls;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.Vectors;
import io.solenoid.physics.internal.FaceResponse;
import io.solenoid.physics.internal.Fluxes;
import io.solenoid.physics.internal.Implicit;
import io.solenoid.physics.internal.Instant;
import io.solenoid.physics.internal.StabilityLimit;
import io.solenoid.physics.internal.WallFriction;
import io.solenoid.pressure.PressureSolver;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * The parts of a step that is of second order in space and time, with smooth obstacles. Immutable.
 *
 * <p>A step is a three-stage Runge-Kutta scheme, {@code u_k = u_0 + c_k dt F(u_(k-1))}, in which
 * each stage ends with a projection. Viscosity and diffusion are explicit, and their coefficients
 * may vary in space and time.
 */
public final class FiniteVolume {
  private final Advection scheme;
  private final Coefficient viscosity;
  private final Coefficient diffusivity;
  private final Map<String, Quantity> diffusivities;

  private FiniteVolume(
      Advection scheme,
      Coefficient viscosity,
      Coefficient diffusivity,
      Map<String, Quantity> diffusivities) {
    this.scheme = scheme;
    this.viscosity = viscosity;
    this.diffusivity = diffusivity;
    this.diffusivities = diffusivities;
  }

  /** With {@link Advection#CENTRAL}, {@link Advection#QUICK} or {@link Advection#VAN_LEER}. */
  public static FiniteVolume of(Advection scheme, Value viscosity, Value diffusivity) {
    if (!scheme.isFiniteVolume()) {
      throw new IllegalArgumentException(
          scheme + " is no finite-volume scheme. Choose CENTRAL, QUICK or VAN_LEER.");
    }
    return new FiniteVolume(
        scheme,
        Coefficient.of(viscosity, "viscosity"),
        Coefficient.of(diffusivity, "diffusivity"),
        Map.of());
  }

  /** With another diffusivity for one scalar. */
  public FiniteVolume withDiffusivity(String scalar, Value value) {
    return new FiniteVolume(
        scheme,
        viscosity,
        diffusivity,
        Lists.with(diffusivities, scalar, Coefficient.of(value, "diffusivity").given()));
  }

  /** With an eddy viscosity and an eddy diffusivity added, each {@code [batch, z, y, x]}. */
  public FiniteVolume plus(
      Ops tf,
      Operand<? extends TFloating> eddyViscosity,
      Operand<? extends TFloating> eddyDiffusivity) {
    return new FiniteVolume(
        scheme,
        viscosity.plus(Expr.of(tf, eddyViscosity)),
        diffusivity.plus(Expr.of(tf, eddyDiffusivity)),
        diffusivities);
  }

  private Coefficient diffusivity(String scalar) {
    return new Coefficient(
        diffusivities.getOrDefault(scalar, diffusivity.given()), diffusivity.eddy());
  }

  /** The coefficients c of the Runge-Kutta scheme (Wicker and Skamarock 2002). */
  public static List<Double> stages() {
    return RungeKutta.FRACTIONS;
  }

  /** The longest stable dt for this velocity: {@code [batch]}. It has no gradient. */
  public <T extends TFloating> Operand<T> largestDt(Ops tf, Domain domain, Velocity<T> velocity) {
    return domain.field(
        tf,
        () ->
            StabilityLimit.largestDt(limits(domain.in(tf, "stability", velocity.get(0)), velocity))
                .reshape(-1)
                .operand());
  }

  /** The same dt. A run in which it exceeds {@link #largestDt} fails, and names that. */
  public Value checked(Ops tf, Domain domain, Velocity<?> velocity, Value dt) {
    Instant now = domain.in(tf, "stability", velocity.get(0));
    Expr step = dt.quantity().requireNumber("dt").number(now.factory());
    return Value.of(
        StabilityLimit.checked(now, limits(now, velocity), step).reshape(-1).<TFloating>operand());
  }

  private List<StabilityLimit> limits(Instant now, Velocity<?> velocity) {
    List<StabilityLimit> limits =
        new ArrayList<>(List.of(StabilityLimit.ofAdvection(now, read(now, velocity))));
    limits.addAll(StabilityLimit.ofDiffusion(now, viscosity.at(now.clock()), "viscosity"));
    limits.addAll(StabilityLimit.ofDiffusion(now, diffusivity.at(now.clock()), "diffusivity"));
    diffusivities
        .keySet()
        .forEach(
            scalar ->
                limits.addAll(
                    StabilityLimit.ofDiffusion(
                        now, diffusivity(scalar).at(now.clock()), "diffusivity of " + scalar)));
    return limits;
  }

  /** {@code start} after dt of the advection, viscosity and backflow that act on {@code now}. */
  public <T extends TFloating> Velocity<T> transport(
      Ops tf, Domain domain, Velocity<T> start, Velocity<T> now, Value dt) {
    return domain.velocity(
        tf,
        () -> {
          Instant at = domain.in(tf, "transport", now.get(0));
          return Lattice.velocity(
              new Fluxes(at, scheme.faceValue(), viscosity.at(at.clock()))
                  .ofVelocity(read(at, start), read(at, now), dt.quantity().number(at.factory())));
        });
  }

  /**
   * The same for a centred field, which diffuses through no obstacle that does not fix its value.
   */
  public <T extends TFloating> Operand<T> transport(
      Ops tf,
      Domain domain,
      Scalar scalar,
      Operand<T> start,
      Operand<T> now,
      Velocity<T> velocity,
      Value dt) {
    return transport(tf, domain, scalar.toString(), start, now, velocity, dt);
  }

  /** The same for a scalar of any name. */
  public <T extends TFloating> Operand<T> transport(
      Ops tf,
      Domain domain,
      String scalar,
      Operand<T> start,
      Operand<T> now,
      Velocity<T> velocity,
      Value dt) {
    return domain.field(
        tf,
        () -> {
          Instant at = domain.in(tf, "transport", now);
          Coefficient kappa = diffusivity(scalar).at(at.clock());
          Expr step = dt.quantity().number(at.factory());
          Expr field = at.cells().read(at.tf(), scalar, now);
          List<Expr> from = List.of(at.cells().read(at.tf(), scalar, start));
          ScalarWalls walls = new ScalarWalls(at.factory(), at.geometry(), scalar);
          Expr moved =
              new Fluxes(at, scheme.faceValue(), kappa)
                  .ofScalar(scalar, from.get(0), field, read(at, velocity), step);
          Expr fed = Vectors.plusTimes(List.of(moved), walls.fluxRate(), step).get(0);
          return walls
              .heldInCells(
                  new WallFriction(kappa, scalar).over(at, from, at, step).relaxed(at, scalar, fed))
              .operand();
        });
  }

  /**
   * A centred field after a whole step of dt in this velocity, which should be that of the step's
   * middle. Under {@link Advection#VAN_LEER} it keeps its bounds, which the {@link #stages} alone
   * would not.
   */
  public <T extends TFloating> Operand<T> transportBounded(
      Ops tf, Domain domain, Scalar scalar, Operand<T> start, Velocity<T> velocity, Value dt) {
    return transportBounded(tf, domain, scalar.toString(), start, velocity, dt);
  }

  /** The same for a scalar of any name. */
  public <T extends TFloating> Operand<T> transportBounded(
      Ops tf, Domain domain, String scalar, Operand<T> start, Velocity<T> velocity, Value dt) {
    return domain.field(
        tf,
        () -> {
          Expr step = dt.quantity().requireNumber("dt").number(domain.factory(tf, start));
          return RungeKutta.strongStabilityPreserving(
                  Expr.of(tf, start),
                  (field, fraction) -> {
                    Value part = Value.of(step.times(fraction).reshape(-1).<TFloating>operand());
                    return Expr.of(
                        tf,
                        transport(
                            tf,
                            domain,
                            scalar,
                            field.<T>operand(),
                            field.<T>operand(),
                            velocity,
                            part));
                  })
              .operand();
        });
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
    Instant end = after.in(tf, "project", moved.get(0));
    try (Fusion fusion = Fusion.open(tf, after.implementation())) {
      Expr step = dt.quantity().requireNumber("dt").number(end.factory());
      List<Expr> from = read(end, start);
      Implicit friction =
          new WallFriction(viscosity.at(end.clock()), null)
              .over(before.in(end.factory()), from, end, step);
      FaceResponse faces = new FaceResponse(before.geometry(), end, true, friction, step);
      return new Projection<>(
          faces
              .projection(solver)
              .project(
                  faces.velocity(from, Vectors.plus(read(end, moved), friction.known())),
                  null,
                  guess == null ? null : end.cells().read(end.tf(), "pressure", guess))
              .resultOf(fusion));
    }
  }

  private static List<Expr> read(Instant now, Velocity<?> velocity) {
    return now.cells().read(now.tf(), "velocity", velocity);
  }
}
