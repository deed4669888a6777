package io.solenoid.smoke;

import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.body.FreeBodies;
import io.solenoid.internal.solid.Coefficient;
import io.solenoid.internal.solid.Loads;
import io.solenoid.internal.step.BodiesInSmoke;
import io.solenoid.internal.step.BodyFields;
import io.solenoid.internal.step.Diagnosis;
import io.solenoid.internal.step.Fluid;
import io.solenoid.internal.step.Prediction;
import io.solenoid.internal.step.Schema;
import io.solenoid.internal.step.State;
import io.solenoid.internal.step.StepContext;
import io.solenoid.internal.step.Transport;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.tf.Mistakes;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Advection;
import io.solenoid.physics.Backend;
import io.solenoid.physics.Calculus;
import io.solenoid.physics.Domain;
import io.solenoid.physics.FiniteVolume;
import io.solenoid.physics.Term;
import io.solenoid.pressure.PressureSolver;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/** The equations of a smoke: an integrator over its transport terms, and then its forcing terms. */
record SmokeModel(
    Domain domain,
    Schema schema,
    PressureSolver solver,
    Diagnosis diagnosis,
    Transport transport,
    Forcing forcing,
    Value gravity)
    implements Fluid {

  /**
   * The terms beside transport.
   *
   * @param bodyForces those of them that a hydrostatic pressure may balance
   * @param buoyancy those of the body forces that the scalars cause
   * @param constraints those that hold values, alone
   */
  record Forcing(
      List<Term<TFloating>> terms,
      List<Term<TFloating>> bodyForces,
      List<Term<TFloating>> buoyancy,
      List<Term<TFloating>> constraints) {}

  SmokeModel withBackend(Backend backend) {
    return new SmokeModel(
        domain.withBackend(backend),
        schema,
        solver,
        diagnosis,
        transport.withBackend(backend),
        forcing,
        gravity);
  }

  @Override
  public boolean limitsDt() {
    return transport.isSmooth();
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
            factory, domain.geometry(), fields.state(factory, batch, given), given.keySet());
    if (new FreeBodies(domain.geometry()).startMoving()
        && Collections.disjoint(given.keySet(), Lists.of(factory.dims(), Velocity::name))) {
      state = BodiesInSmoke.setInMotion(factory, domainAt(state), solver, state);
    }
    for (String scalar : state.scalars()) {
      Quantity ambient = domain.geometry().sides().ambient().get(scalar);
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
    Mistakes.requireAlike(tf, state.fields());
    diagnosis.report();
    try (Fusion fusion = Fusion.open(tf, domain.implementation())) {
      StepContext context = new StepContext(tf, domain, state, dt, controls);
      Transport.Frozen operators = transport.from(tf, context.start().domain(), state);
      BodiesInSmoke bodies =
          domain.geometry().hasFreeBodies()
              ? new BodiesInSmoke(
                  context, state, gravity, operators.viscosity(), solver, forcing.buoyancy)
              : null;
      State next =
          operators
              .integrator(solver, forcing.bodyForces, forcing.constraints, bodies)
              .step(
                  context,
                  bodies == null ? state : bodies.filled(state),
                  Lists.join(operators.terms(), forcing.terms));
      context.requireAllControlsRead();
      return next.madeIn(context.start().domain()).resultOf(fusion, tf);
    }
  }

  @Override
  public Operand<TFloating> divergence(Ops tf, State state) {
    return Calculus.divergence(tf, domainAt(state), state.velocity());
  }

  @Override
  public Operand<TFloating> kineticEnergy(Ops tf, State state) {
    return Calculus.kineticEnergy(tf, domain, state.velocity());
  }

  @Override
  public Loads.Parts allLoads(Ops tf, State state) {
    try (Fusion fusion = Fusion.open(tf, domain.implementation())) {
      Domain now = loadedBy(state);
      FieldFactory factory =
          now.geometry().cells().factory(Scopes.under(tf, "loads"), state.pressure());
      return Loads.of(
          fusion,
          factory,
          now.geometry(),
          transport.isSmooth(),
          state.velocity(),
          state.pressure(),
          transport.from(tf, now, state).viscosity().at(now.clock()),
          dissipation(tf, now, state));
    }
  }

  /** The acceleration that upwinding adds to that of central differences, if it does. */
  private List<Expr> dissipation(Ops tf, Domain now, State state) {
    if (!transport.scheme().isFiniteVolume()
        || transport.scheme() == Advection.CENTRAL
        || domain.geometry().solids().isEmpty()) {
      return List.of();
    }
    Function<Advection, Velocity<TFloating>> advected =
        by ->
            FiniteVolume.of(by, Value.ZERO, Value.ZERO)
                .transport(tf, now, state.velocity(), state.velocity(), Value.of(1));
    Velocity<TFloating> upwind = advected.apply(transport.scheme());
    Velocity<TFloating> central = advected.apply(Advection.CENTRAL);
    return Lists.of(
        domain.grid().dims(), a -> Expr.of(tf, upwind.get(a)).minus(Expr.of(tf, central.get(a))));
  }

  @Override
  public <T extends TFloating> Operand<T> dtFor(Ops tf, State state, Value cfl) {
    try (Fusion fusion = Fusion.open(tf, domain.implementation())) {
      StepContext context = new StepContext(tf, domain, state, Value.ZERO, Map.of());
      StepContext.Moment now = new StepContext.Moment(0, state.time(), domainAt(state));
      // In no time, the forcing sets only what the sources hold.
      State held = new Prediction(context, now, null, Value.of(0), now, state).after(forcing.terms);
      Velocity<TFloating> flow = held.velocity();
      // In a unit of time, it takes a fluid at rest to the acceleration.
      State atRest =
          held.withVelocity(
              Velocity.of(
                  flow.components().stream()
                      .map(u -> Expr.of(tf, u).zeros().<TFloating>operand())
                      .toList()));
      Velocity<TFloating> acceleration =
          new Prediction(context, now, held, Value.of(1), now, atRest)
              .after(forcing.terms)
              .velocity();
      Expr rate = Expr.of(tf, Calculus.crossings(tf, now.domain(), flow));
      Expr gain = Expr.of(tf, Calculus.crossings(tf, Domain.of(domain.grid()), acceleration));
      Expr cells = cfl.quantity().requireNumber("cfl").number(context.factory()).reshape(-1);
      Expr dt = cells.over(rate).min(cells.over(gain).sqrt());
      Transport.Frozen operators = transport.from(tf, now.domain(), state);
      Coefficient viscosity = operators.viscosity().at(now.domain().clock());
      if (domain.geometry().hasFreeBodies()) {
        dt = dt.min(BodyFields.longestStep(context.factory(), now.domain(), state, gravity, cfl));
      }
      if (transport.scheme().isFiniteVolume()) {
        dt = dt.min(Expr.of(tf, operators.volumes().largestDt(tf, now.domain(), flow)).times(0.95));
      } else if (!viscosity.isUniform()) {
        dt =
            dt.min(
                viscosity
                    .longestStep(context.factory(), domain.geometry())
                    .reshape(-1)
                    .times(0.95));
      }
      return fusion.result(dt.stopGradient()).operand();
    }
  }
}
