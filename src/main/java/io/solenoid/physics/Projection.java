package io.solenoid.physics;

import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Internal;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.ops.Project;
import io.solenoid.internal.pressure.Projected;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.internal.Instant;
import io.solenoid.physics.internal.PressureProjection;
import io.solenoid.pressure.PressureSolution;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * A velocity without divergence, {@code u - dt grad p}, and the pressure that made it so. Its faces
 * on sides and obstacles have their velocity.
 */
public final class Projection<T extends TFloating> {
  private final Velocity<T> velocity;
  private final PressureSolution<T> solution;

  @Internal
  public Projection(Projected projected) {
    velocity = Lattice.velocity(projected.velocity());
    solution = new PressureSolution<>(projected.solution());
  }

  /** Projects with the default solver and dt = 1, from a cold start. */
  public static <T extends TFloating> Projection<T> project(
      Ops tf, Domain domain, Velocity<T> velocity) {
    return project(tf, domain, velocity, Value.of(1), PressureSolver.auto(), null);
  }

  /**
   * Projects a velocity.
   *
   * @param dt scales the pressure, and nothing else
   * @param guess a pressure to start from, such as the last step's
   */
  public static <T extends TFloating> Projection<T> project(
      Ops tf,
      Domain domain,
      Velocity<T> velocity,
      Value dt,
      PressureSolver solver,
      @Nullable Operand<T> guess) {
    Quantity step = PressureProjection.requireStep(dt);
    Instant now = domain.in(domain.factory(tf, velocity.get(0)));
    try (Fusion fusion = Fusion.open(tf, domain.implementation())) {
      return new Projection<>(
          new PressureProjection(
                  now, new Project.Masked(now.masks()), step.number(now.factory()), solver)
              .project(
                  now.cells().read(tf, "velocity", velocity),
                  null,
                  guess == null ? null : now.cells().read(tf, "pressure", guess))
              .resultOf(fusion));
    }
  }

  /**
   * What a projection with dt = 1 hands to {@link Domain#pressureSystem}: the divergence, once the
   * faces on sides and obstacles have their velocity.
   */
  public static <T extends TFloating> Operand<T> rightHandSide(
      Ops tf, Domain domain, Velocity<T> velocity) {
    return domain.field(
        tf,
        () -> {
          List<Expr> held =
              domain
                  .masks()
                  .constrained(
                      domain.factory(tf, velocity.get(0)),
                      domain.cells().read(tf, "velocity", velocity));
          return Calculus.divergence(tf, domain, Lattice.<T>velocity(held));
        });
  }

  /** The velocity without divergence. */
  public Velocity<T> velocity() {
    return velocity;
  }

  /** The pressure over the fluid's density, with the solver's iterations and residual. */
  public PressureSolution<T> solution() {
    return solution;
  }
}
