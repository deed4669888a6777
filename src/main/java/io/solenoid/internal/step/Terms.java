package io.solenoid.internal.step;

import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.Backflow;
import io.solenoid.internal.boundary.BoundaryConditions;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.grid.Stencils;
import io.solenoid.internal.solid.Geometry;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Advection;
import io.solenoid.physics.Diffusion;
import io.solenoid.physics.Domain;
import io.solenoid.physics.FiniteVolume;
import io.solenoid.physics.Forces;
import io.solenoid.physics.Source;
import io.solenoid.physics.Stage;
import io.solenoid.physics.Term;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.types.family.TFloating;

/** The built-in terms. They use a {@link Stage} just as a user's term does. */
public final class Terms {
  /** A scalar's new prediction. */
  @FunctionalInterface
  private interface ScalarUpdate {
    Operand<TFloating> apply(Stage<TFloating> stage, String scalar);
  }

  private Terms() {}

  private static Term<TFloating> onVelocity(
      Function<Stage<TFloating>, Velocity<TFloating>> update) {
    return stage -> stage.withPredictedVelocity(update.apply(stage));
  }

  private static Term<TFloating> onScalars(ScalarUpdate update) {
    return stage -> {
      Stage<TFloating> result = stage;
      for (String scalar : stage.scalarNames()) {
        result = result.withPredicted(scalar, update.apply(stage, scalar));
      }
      return result;
    };
  }

  /**
   * Semi-Lagrangian advection, the scalars' implicit diffusion and backflow, for operator
   * splitting.
   *
   * @param sidesOnly if given, the velocity is advected in this domain
   */
  public static List<Term<TFloating>> tracing(
      Advection scheme, Function<String, Diffusion> diffusion, @Nullable Domain sidesOnly) {
    return List.of(
        onScalars(
            (s, scalar) ->
                scheme.advect(s.tf(), s.domain(), scalar, s.scalar(scalar), carrier(s), s.dt())),
        onScalars(Terms::ambientInflow),
        onScalars(
            (s, scalar) ->
                diffusion
                    .apply(scalar)
                    .diffuse(s.tf(), s.domain(), scalar, s.scalar(scalar), s.dt())),
        onVelocity(
            s ->
                scheme.advect(
                    s.tf(),
                    sidesOnly == null ? s.domain() : sidesOnly.at(s.domain().clock()),
                    s.velocity(),
                    s.dt())),
        onVelocity(s -> Forces.backflow(s.tf(), s.domain(), s.velocity(), s.dt())));
  }

  /** The velocity with the flux of the inflows, which a state at rest does not have yet. */
  private static Velocity<TFloating> carrier(Stage<TFloating> stage) {
    Geometry geometry = stage.domain().geometry();
    if (geometry.sides().sides().stream().noneMatch(geometry.sides()::drives)) {
      return stage.velocity();
    }
    FieldFactory factory = geometry.cells().factory(stage.tf(), stage.velocity().get(0));
    List<Expr> faces = geometry.cells().read(stage.tf(), "velocity", stage.velocity());
    return Lattice.velocity(
        Lists.of(
            faces.size(),
            a ->
                geometry.sideMasks().isDriven(a)
                    ? geometry.masks().constrained(factory, faces.get(a), a)
                    : faces.get(a)));
  }

  /** Fluid that enters through an open side brings the ambient value, if there is one. */
  private static Operand<TFloating> ambientInflow(Stage<TFloating> stage, String scalar) {
    BoundaryConditions sides = stage.domain().geometry().sides();
    Quantity ambient = sides.ambient().get(scalar);
    if (ambient == null) {
      return stage.predicted(scalar);
    }
    FieldFactory factory = sides.cells().factory(stage.tf(), stage.predicted(scalar));
    return Backflow.dilute(
            sides,
            Expr.of(stage.tf(), stage.predicted(scalar)),
            Expr.all(stage.tf(), stage.velocity().components()),
            ambient.number(factory),
            stage.dt().quantity().number(factory))
        .operand();
  }

  /** The explicit finite-volume fluxes of advection and diffusion. */
  public static List<Term<TFloating>> fluxes(FiniteVolume scheme, boolean bounded) {
    return List.of(
        onScalars(
            (s, scalar) ->
                bounded && s.isLast()
                    ? scheme.transportBounded(
                        s.tf(), s.domain(), scalar, s.predicted(scalar), s.velocity(), s.dt())
                    : scheme.transport(
                        s.tf(),
                        s.domain(),
                        scalar,
                        s.predicted(scalar),
                        s.scalar(scalar),
                        s.velocity(),
                        s.dt())),
        onScalars(Terms::ambientInflow),
        onVelocity(
            s ->
                scheme.transport(s.tf(), s.domain(), s.predictedVelocity(), s.velocity(), s.dt())));
  }

  public static Term<TFloating> scalarSource(Source source) {
    return onScalars(
        (s, scalar) ->
            source
                .withRatesAt(s.domain().clock())
                .apply(s.tf(), s.predictedDomain(), scalar, s.predicted(scalar), s.dt()));
  }

  public static Term<TFloating> velocitySource(Source source) {
    return onVelocity(
        s ->
            source
                .withRatesAt(s.domain().clock())
                .apply(s.tf(), s.predictedDomain(), s.predictedVelocity(), s.dt()));
  }

  /** Sets again the velocities that a source holds, and adds nothing. */
  public static Term<TFloating> heldVelocity(Source source) {
    return onVelocity(
        s ->
            source
                .withRatesAt(null)
                .apply(s.tf(), s.predictedDomain(), s.predictedVelocity(), s.dt()));
  }

  public static Term<TFloating> vorticityConfinement(Value strength) {
    return onVelocity(
        s ->
            Forces.vorticityConfinement(
                s.tf(), s.domain(), s.predictedVelocity(), strength, s.dt()));
  }

  /** In proportion to the scalar's excess over a reference. */
  public static Term<TFloating> buoyancy(String scalar, Value acceleration, Value reference) {
    return stage -> {
      // A state that another smoke made may lack the scalar.
      if (!stage.scalarNames().contains(scalar)) {
        return stage;
      }
      Expr excess = Expr.of(stage.tf(), stage.scalar(scalar));
      if (!reference.quantity().isZero()) {
        excess =
            excess.minus(
                reference
                    .quantity()
                    .number(
                        stage.domain().geometry().cells().factory(stage.tf(), excess.operand())));
      }
      Geometry geometry = stage.domain().geometry();
      if (geometry.hasFreeBodies() && stage instanceof Prediction split && split.rates() == null) {
        excess = continuedIntoSolids(geometry, excess);
      }
      return stage.withPredictedVelocity(
          Forces.buoyancy(
              stage.tf(),
              stage.domain(),
              stage.predictedVelocity(),
              excess.operand(),
              acceleration,
              stage.dt()));
    };
  }

  /**
   * A scalar has no value in whole solid cells, but an immersed boundary leaves their faces partly
   * open.
   */
  private static Expr continuedIntoSolids(Geometry geometry, Expr field) {
    Expr fluid = geometry.masks().solid(field.tf()).not();
    Expr count = Stencils.neighbourSum(geometry.cells(), fluid.cast(field.type()).stopGradient());
    return fluid.select(
        field,
        Stencils.neighbourSum(geometry.cells(), field.onlyWhere(fluid))
            .over(count.max(count.number(1))));
  }

  public static Term<TFloating> uniformForce(Value acceleration) {
    return onVelocity(
        s -> Forces.uniform(s.tf(), s.domain(), s.predictedVelocity(), acceleration, s.dt()));
  }

  /** Linear drag: implicit under operator splitting, and else explicit as the other rates are. */
  public static Term<TFloating> damping(Value rate, boolean implicit) {
    if (implicit) {
      return onVelocity(
          s -> Forces.damping(s.tf(), s.domain(), s.predictedVelocity(), rate, s.dt()));
    }
    return s -> {
      Geometry geometry = s.domain().geometry();
      FieldFactory factory = geometry.cells().factory(s.tf(), s.velocity().get(0));
      Quantity now = rate.quantity().at(s.domain().clock());
      return s.addAcceleration(
          Lattice.velocity(
              Lists.of(
                  factory.dims(),
                  a ->
                      Expr.of(s.tf(), s.velocity().get(a))
                          .times(
                              geometry
                                  .sample(factory, now, geometry.cells().faces(a), false)
                                  .negated()))));
    };
  }

  public static Term<TFloating> forceField(Velocity<?> acceleration) {
    return stage -> stage.addAcceleration(acceleration);
  }
}
