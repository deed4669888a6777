package io.solenoid.smoke;

import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.body.FreeBodies;
import io.solenoid.internal.runtime.SharedConstants.FaceValue;
import io.solenoid.internal.solid.Coefficient;
import io.solenoid.internal.solid.Loads;
import io.solenoid.internal.step.BodyFields;
import io.solenoid.internal.step.Diagnosis;
import io.solenoid.internal.step.Fluid;
import io.solenoid.internal.step.Reshaping;
import io.solenoid.internal.step.Schema;
import io.solenoid.internal.step.Snapshot;
import io.solenoid.internal.step.State;
import io.solenoid.internal.step.StepControls;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.internal.tf.UsageErrors;
import io.solenoid.internal.value.Clock;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.Vectors;
import io.solenoid.physics.Advection;
import io.solenoid.physics.Backend;
import io.solenoid.physics.Calculus;
import io.solenoid.physics.Domain;
import io.solenoid.physics.internal.Fluxes;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.smoke.internal.BodiesInSmoke;
import io.solenoid.smoke.internal.Diffusivities;
import io.solenoid.smoke.internal.Equations;
import io.solenoid.smoke.internal.Scheme;
import io.solenoid.smoke.internal.SmokeTimeStep;
import io.solenoid.smoke.internal.Stepper;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/** A smoke as a {@link Fluid}: its states, its step and what is measured of it. */
record SmokeModel(Schema schema, Stepper stepper, Diagnosis diagnosis) implements Fluid {
  /**
   * Sets the span of the differences that give a deformation its velocity, before any dt is known.
   */
  private static final Quantity FIRST_DT = Quantity.of(4e-3);

  SmokeModel withBackend(Backend backend) {
    Equations own = stepper.equations();
    Equations other =
        new Equations(domain().withBackend(backend), own.scheme(), own.material(), own.forcing());
    return new SmokeModel(schema, new Stepper(other, solver()), diagnosis);
  }

  @Override
  public Domain domain() {
    return stepper.equations().domain();
  }

  @Override
  public PressureSolver solver() {
    return stepper.solver();
  }

  Scheme scheme() {
    return stepper.equations().scheme();
  }

  @Override
  public boolean limitsDt() {
    return scheme().isImmersed();
  }

  @Override
  public State start(FieldFactory factory, int batch) {
    return state(factory, schema, Expr.of(factory.tf(), factory.tf().constant(batch)), Map.of());
  }

  /** A state at time 0 with these fields. The other scalars are ambient, and all else is 0. */
  State state(
      FieldFactory factory, Schema fields, Expr batch, Map<String, ? extends Operand<?>> given) {
    State state =
        BodyFields.started(
            factory, domain().geometry(), fields.state(factory, batch, given), given.keySet());
    if (Collections.disjoint(given.keySet(), Lists.of(factory.dims(), Velocity::name))) {
      boolean thrown = new FreeBodies(domain().geometry()).startMoving();
      if (thrown || scheme().deforms()) {
        Clock clock = domainAt(state).clock();
        Domain first =
            domain().at(new Clock(clock.time(), FIRST_DT, clock.controls(), clock.poses()));
        state =
            BodiesInSmoke.setInMotion(
                (scheme().deforms() ? first : domainAt(state)).in(factory),
                thrown ? solver() : null,
                state);
      }
    }
    for (String scalar : state.scalars()) {
      Quantity ambient = domain().geometry().sides().ambient().get(scalar);
      if (ambient != null && !given.containsKey(scalar)) {
        state =
            state.with(
                scalar,
                Expr.of(factory.tf(), state.get(scalar))
                    .plus(ambient.number(factory))
                    .<TFloating>operand());
      }
    }
    return state;
  }

  @Override
  public State step(Ops tf, State state, Value dt, Map<String, Value> controls) {
    UsageErrors.requireAlike(tf, state.fields());
    diagnosis.report();
    Reshaping.warn(tf, domain().geometry(), state.time());
    try (Fusion fusion = Fusion.open(tf, domain().implementation())) {
      StepControls given = new StepControls(controls);
      Snapshot start = StepStage.start(tf, domain(), state, dt, given);
      State next = stepper.step(tf, start, dt.quantity());
      given.requireAllRead();
      return next.madeIn(start.domain()).resultOf(fusion, tf);
    }
  }

  @Override
  public Operand<TFloating> divergence(Ops tf, State state) {
    Domain now = domainAt(state);
    try (Fusion fusion = Fusion.open(tf, now.implementation())) {
      Expr all = Expr.of(tf, Calculus.divergence(tf, now, state.velocity()));
      Expr expansion =
          now.geometry().immersed().expansion(now.geometry().cells().factory(tf, state.pressure()));
      return fusion
          .result(
              expansion == null
                  ? all
                  : all.minus(expansion.onlyWhere(now.geometry().masks().solid(tf).not())))
          .operand();
    }
  }

  @Override
  public Operand<TFloating> kineticEnergy(Ops tf, State state) {
    return Calculus.kineticEnergy(tf, domain(), state.velocity());
  }

  @Override
  public Loads.Parts allLoads(Ops tf, State state) {
    try (Fusion fusion = Fusion.open(tf, domain().implementation())) {
      Diffusivities material = stepper.equations().material();
      Snapshot loaded = material.withEddyViscosity(tf, new Snapshot(loadedBy(state), state, null));
      StepStage stage = StepStage.instant(Scopes.under(tf, "loads"), scheme().tableau(), loaded);
      return Loads.of(
          fusion,
          stage.factory(),
          stage.now().geometry(),
          scheme().isImmersed(),
          state.velocity(),
          state.pressure(),
          material.viscosity().at(stage),
          dissipation(stage));
    }
  }

  /** The acceleration that upwinding adds to that of central differences, if it does. */
  private List<Expr> dissipation(StepStage stage) {
    Advection scheme = scheme().advection();
    if (!scheme.isFiniteVolume() || scheme == Advection.CENTRAL) {
      return List.of();
    }
    List<Expr> velocity = stage.velocity(stage.at());
    Function<FaceValue, List<Expr>> advected =
        by ->
            new Fluxes(stage.now(), by, Coefficient.NONE)
                .ofVelocity(velocity, velocity, Quantity.of(1).number(stage.factory()));
    return Vectors.minus(
        advected.apply(FaceValue.valueOf(scheme.name())), advected.apply(FaceValue.CENTRAL));
  }

  @Override
  public <T extends TFloating> Operand<T> dtFor(
      Ops tf, State state, Value cfl, @Nullable Value most) {
    try (Fusion fusion = Fusion.open(tf, domain().implementation())) {
      return fusion
          .result(
              new SmokeTimeStep(stepper)
                  .longest(tf, new Snapshot(domainAt(state), state, null), cfl, most))
          .operand();
    }
  }
}
