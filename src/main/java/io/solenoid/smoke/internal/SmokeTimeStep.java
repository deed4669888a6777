package io.solenoid.smoke.internal;

import io.solenoid.grid.Value;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.step.DomainMotion;
import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.Fluid;
import io.solenoid.internal.step.Signal;
import io.solenoid.internal.step.Snapshot;
import io.solenoid.internal.step.State;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.step.Tableau;
import io.solenoid.internal.step.TimeStep;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.value.Quantity;
import io.solenoid.internal.value.Vectors;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Term;
import io.solenoid.physics.internal.Instant;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;
import org.tensorflow.types.family.TFloating;

/**
 * What a smoke asks of dt beyond its single terms: its forces and its damping set how fast it may
 * become.
 */
public record SmokeTimeStep(Stepper stepper) implements EquationTerm {
  /** See {@link Fluid#dtFor}. */
  public Expr longest(Ops tf, Snapshot given, Value cfl, @Nullable Value most) {
    Equations equations = stepper.equations();
    StepStage present =
        StepStage.instant(
            tf, equations.scheme().tableau(), equations.material().withEddyViscosity(tf, given));
    List<EquationTerm> terms =
        Lists.join(
            stepper.terms(given.state()),
            List.of(this, new DomainMotion(equations.forcing().gravity())));
    // A scalar that is fed, or that diffuses far in one step, makes buoyancy that is not there yet.
    boolean drifts =
        equations.forcing().buoyancy().stream()
            .map(Buoyancy::scalar)
            .anyMatch(
                name ->
                    equations.feeds(name)
                        || (equations.scheme().diffusesImplicitly()
                            && !equations.material().of(name).isZero()));
    boolean secondOrder =
        equations.scheme().tableau() != Tableau.SPLIT
            && equations.momentum().held().isEmpty()
            && !equations.domain().geometry().changesWithTime();
    return new TimeStep(
            present,
            terms,
            secondOrder ? 2 : 1,
            later -> held(tf, drifts && !later.equals(present.at()) ? fed(present, later) : later))
        .longest(cfl, most, drifts);
  }

  private List<Term<TFloating>> userTerms() {
    return stepper.equations().forcing().userTerms();
  }

  /** A later snapshot with the scalars that all terms but transport give it. */
  private Snapshot fed(StepStage present, Snapshot later) {
    Quantity dt =
        Quantity.of(present.time(later).minus(present.time(present.at())).reshape(-1).operand());
    StepStage stage =
        new StepStage(present.factory(), present.row(), dt, present.at(), later, later, null);
    State state =
        new Prediction(stage, later.state(), Map.of())
            .after(userTerms())
            .state()
            .withVelocity(later.state().velocity());
    for (ScalarStage scalar : stepper.scalars(stage)) {
      List<Expr> field =
          Vectors.plusTimes(
              stage.field(later.with(state), scalar.scalar()),
              scalar.equation().rate(stage),
              stage.length());
      state = state.withField(scalar.scalar(), scalar.withStiffTerms(scalar.held(field)));
    }
    return later.with(state);
  }

  /** A snapshot with the values that the sources hold then. */
  private Snapshot held(Ops tf, Snapshot snapshot) {
    StepStage now = StepStage.instant(tf, stepper.equations().scheme().tableau(), snapshot);
    State state =
        snapshot
            .state()
            .withField(
                null, stepper.equations().momentum().hold(now).apply(now.velocity(snapshot)));
    for (ScalarStage scalar : stepper.scalars(now)) {
      state = state.withField(scalar.scalar(), scalar.held(now.field(snapshot, scalar.scalar())));
    }
    return snapshot.with(state);
  }

  @Override
  public List<Expr> accurateSteps(StepStage stage, Expr cfl) {
    double viscous = stepper.equations().viscousStep();
    return Lists.join(
        forcedSteps(stage, cfl),
        Double.isFinite(viscous) ? List.of(cfl.times(viscous)) : List.of());
  }

  /**
   * The step in which the forces take a fluid from rest across the CFL number of cells. Under an
   * acceleration f and a damping a it moves by at most {@code f dt^2 / (1 + a dt)}.
   */
  private List<Expr> forcedSteps(StepStage stage, Expr cfl) {
    List<Expr> forces =
        Vectors.plus(
            stepper.equations().momentum().rate(stage),
            userTerms().isEmpty() ? List.of() : userRates(stage).get(0));
    if (forces.isEmpty()) {
      return List.of();
    }
    Instant now = stage.now();
    List<Damping> damping = Damping.of(stepper.equations().forcing().damping());
    List<Expr> effective =
        Lists.of(
            now.dims(),
            a -> {
              Lattice faces = now.cells().faces(a);
              Expr force = forces.get(a).abs().plus(faces.places().zeros(now.factory()));
              if (damping.isEmpty()) {
                return force;
              }
              // The undamped acceleration that would need the same time.
              Expr drag =
                  damping
                      .get(0)
                      .rates(now)
                      .get(a)
                      .max(force.number(0))
                      .times(now.cells().metric().timesDistance(cfl, a).sqrt());
              return force
                  .times(2)
                  .over(drag.plus(drag.squared().plus(force.times(4)).sqrt()).plus(1e-15))
                  .squared();
            });
    // The sides' own velocity is no acceleration.
    Instant closed = Domain.of(now.cells().grid()).in(now.factory()).on(now.implementation());
    return List.of(cfl.over(closed.courantRate(effective)).sqrt());
  }

  /** A user's terms that ask for the time. */
  @Override
  public List<Signal> signals(StepStage now) {
    if (userTerms().isEmpty() || !probe(now).readTime().get()) {
      return List.of();
    }
    IdentityHashMap<StepStage, List<Expr>> rates = new IdentityHashMap<>();
    return Lists.of(
        now.factory().dims() + now.at().state().scalars().size(),
        k ->
            later ->
                rates
                    .computeIfAbsent(
                        later, key -> userRates(key).stream().flatMap(List::stream).toList())
                    .get(k));
  }

  /** The rates of a user's terms, for the velocity and then for each scalar. */
  private List<List<Expr>> userRates(StepStage now) {
    Snapshot after = now.at().with(probe(now).state());
    return Stream.concat(Stream.of((String) null), after.state().scalars().stream())
        .map(name -> Vectors.minus(now.field(after, name), now.field(now.at(), name)))
        .toList();
  }

  /**
   * A user's terms only tell what they do to a prediction, so they are given one over a unit of
   * time.
   */
  private Prediction probe(StepStage now) {
    return new Prediction(now.frozen(now.at(), Quantity.of(1)), now.at().state(), Map.of())
        .after(userTerms());
  }
}
