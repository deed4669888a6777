package io.solenoid.internal.step;

import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.physics.Advection;
import io.solenoid.physics.Diffusion;
import io.solenoid.physics.FiniteVolume;
import io.solenoid.physics.Forces;
import io.solenoid.physics.Source;
import io.solenoid.physics.Stage;
import io.solenoid.physics.Term;
import java.util.List;
import java.util.function.Function;
import org.tensorflow.Operand;
import org.tensorflow.types.family.TFloating;

/** The built-in terms. They use a {@link Stage} just as a user's term does. */
public final class Terms {
  /** A scalar's new prediction. */
  @FunctionalInterface
  private interface ScalarUpdate {
    Operand<TFloating> apply(Stage<TFloating> stage, Scalar scalar);
  }

  private Terms() {}

  private static Term<TFloating> onVelocity(
      Function<Stage<TFloating>, Velocity<TFloating>> update) {
    return stage -> stage.withPredictedVelocity(update.apply(stage));
  }

  private static Term<TFloating> onScalars(ScalarUpdate update) {
    return stage -> {
      Stage<TFloating> result = stage;
      for (Scalar scalar : stage.scalars()) {
        result = result.withPredicted(scalar, update.apply(stage, scalar));
      }
      return result;
    };
  }

  /** Semi-Lagrangian advection, implicit diffusion and backflow, for operator splitting. */
  public static List<Term<TFloating>> tracing(
      Advection scheme, Diffusion viscosity, Diffusion diffusion) {
    return List.of(
        onScalars(
            (s, scalar) ->
                scheme.advect(s.tf(), s.domain(), scalar, s.scalar(scalar), s.velocity(), s.dt())),
        onScalars(
            (s, scalar) -> diffusion.diffuse(s.tf(), s.domain(), scalar, s.scalar(scalar), s.dt())),
        onVelocity(s -> scheme.advect(s.tf(), s.domain(), s.velocity(), s.dt())),
        onVelocity(s -> viscosity.diffuse(s.tf(), s.domain(), s.velocity(), s.dt())),
        onVelocity(s -> Forces.backflow(s.tf(), s.domain(), s.velocity(), s.dt())));
  }

  /** The explicit finite-volume fluxes of advection and diffusion. */
  public static List<Term<TFloating>> fluxes(FiniteVolume scheme) {
    return List.of(
        onScalars(
            (s, scalar) ->
                scheme.transport(
                    s.tf(),
                    s.domain(),
                    scalar,
                    s.predicted(scalar),
                    s.scalar(scalar),
                    s.velocity(),
                    s.dt())),
        onVelocity(
            s ->
                scheme.transport(s.tf(), s.domain(), s.predictedVelocity(), s.velocity(), s.dt())));
  }

  public static Term<TFloating> scalarSource(Source source) {
    return onScalars(
        (s, scalar) ->
            source.apply(s.tf(), s.predictedDomain(), scalar, s.predicted(scalar), s.dt()));
  }

  public static Term<TFloating> velocitySource(Source source) {
    return onVelocity(
        s -> source.apply(s.tf(), s.predictedDomain(), s.predictedVelocity(), s.dt()));
  }

  public static Term<TFloating> vorticityConfinement(Value strength) {
    return onVelocity(
        s ->
            Forces.vorticityConfinement(
                s.tf(), s.domain(), s.predictedVelocity(), strength, s.dt()));
  }

  public static Term<TFloating> buoyancy(Scalar scalar, Value acceleration) {
    // A state that another smoke made may lack the scalar.
    return onVelocity(
        s ->
            !s.scalars().contains(scalar)
                ? s.predictedVelocity()
                : Forces.buoyancy(
                    s.tf(),
                    s.domain(),
                    s.predictedVelocity(),
                    s.scalar(scalar),
                    acceleration,
                    s.dt()));
  }

  public static Term<TFloating> uniformForce(Value acceleration) {
    return onVelocity(
        s -> Forces.uniform(s.tf(), s.domain(), s.predictedVelocity(), acceleration, s.dt()));
  }

  public static Term<TFloating> forceField(Velocity<?> acceleration) {
    return stage -> stage.addAcceleration(acceleration);
  }
}
