package io.solenoid.physics;

import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.Backflow;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.Vectors;
import io.solenoid.physics.internal.Accelerations;
import io.solenoid.physics.internal.Instant;
import java.util.List;
import java.util.function.BiFunction;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/** Each of these returns the velocity after an acceleration has acted on it for dt. */
public final class Forces {
  private Forces() {}

  /** An acceleration that is the same everywhere, or a formula, at the domain's time. */
  public static <T extends TFloating> Velocity<T> uniform(
      Ops tf, Domain domain, Velocity<T> velocity, Value acceleration, Value dt) {
    Quantity given =
        acceleration
            .quantity()
            .requireVector(
                "acceleration", domain.grid().dims(), Quantity.Varying.IN_SPACE_AND_TIME);
    return accelerate(tf, domain, velocity, dt, (now, faces) -> Accelerations.given(now, given));
  }

  /**
   * Linear drag, {@code du/dt = -rate u}, by an implicit Euler step. The rate may vary in space and
   * time, as in a sponge layer.
   */
  public static <T extends TFloating> Velocity<T> damping(
      Ops tf, Domain domain, Velocity<T> velocity, Value rate, Value dt) {
    Quantity given =
        rate.quantity().requireNotNegative("damping", Quantity.Varying.IN_SPACE_AND_TIME);
    return change(
        tf,
        domain,
        velocity,
        (now, faces) ->
            Lists.of(
                now.dims(),
                a ->
                    faces
                        .get(a)
                        .over(
                            now.number(given, now.cells().faces(a)).times(step(now, dt)).plus(1))));
  }

  /** An acceleration for each face, with a batch axis of the velocity's size or 1. */
  public static <T extends TFloating> Velocity<T> field(
      Ops tf, Domain domain, Velocity<T> velocity, Velocity<?> acceleration, Value dt) {
    return accelerate(
        tf, domain, velocity, dt, (now, faces) -> Accelerations.field(now, acceleration));
  }

  /** Boussinesq buoyancy: {@code acceleration} for each unit of a centred field. */
  public static <T extends TFloating> Velocity<T> buoyancy(
      Ops tf, Domain domain, Velocity<T> velocity, Operand<T> field, Value acceleration, Value dt) {
    Quantity given =
        acceleration
            .quantity()
            .requireVector("buoyancy", domain.grid().dims(), Quantity.Varying.IN_TIME);
    return accelerate(
        tf,
        domain,
        velocity,
        dt,
        (now, faces) ->
            Accelerations.buoyancy(now, now.cells().read(now.tf(), "buoyant field", field), given));
  }

  /**
   * Vorticity confinement (Fedkiw, Stam and Jensen 2001), which feeds the eddies that advection
   * smooths away: {@code strength h (N x curl u)}, where N points toward stronger vorticity and h
   * is the shortest spacing.
   */
  public static <T extends TFloating> Velocity<T> vorticityConfinement(
      Ops tf, Domain domain, Velocity<T> velocity, Value strength, Value dt) {
    Quantity given = strength.quantity().requireNotNegative("vorticity confinement");
    return given.isZero()
        ? velocity
        : accelerate(
            tf,
            domain,
            velocity,
            dt,
            (now, faces) -> Accelerations.vorticityConfinement(now, faces, given));
  }

  /**
   * Slows the fluid that enters through an open side, so that it brings no energy in: it comes from
   * rest outside. The outflow is left as it is.
   */
  public static <T extends TFloating> Velocity<T> backflow(
      Ops tf, Domain domain, Velocity<T> velocity, Value dt) {
    return change(
        tf, domain, velocity, (now, faces) -> Backflow.slowed(now.sides(), faces, step(now, dt)));
  }

  private static <T extends TFloating> Velocity<T> accelerate(
      Ops tf,
      Domain domain,
      Velocity<T> velocity,
      Value dt,
      BiFunction<Instant, List<Expr>, List<Expr>> acceleration) {
    return change(
        tf,
        domain,
        velocity,
        (now, faces) -> Vectors.plusTimes(faces, acceleration.apply(now, faces), step(now, dt)));
  }

  private static <T extends TFloating> Velocity<T> change(
      Ops tf,
      Domain domain,
      Velocity<T> velocity,
      BiFunction<Instant, List<Expr>, List<Expr>> operator) {
    return domain.velocity(
        tf,
        () -> {
          Instant now = domain.in(tf, "forces", velocity.get(0));
          return Lattice.velocity(
              operator.apply(now, now.cells().read(now.tf(), "velocity", velocity)));
        });
  }

  private static Expr step(Instant now, Value dt) {
    return dt.quantity().requireNumber("dt").number(now.factory());
  }
}
