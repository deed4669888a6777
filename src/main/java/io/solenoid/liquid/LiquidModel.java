package io.solenoid.liquid;

import io.solenoid.geometry.Region;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.internal.Seeds;
import io.solenoid.internal.grid.Flags;
import io.solenoid.internal.runtime.SharedConstants;
import io.solenoid.internal.solid.ImmersedBoundary;
import io.solenoid.internal.solid.Loads;
import io.solenoid.internal.step.BodyFields;
import io.solenoid.internal.step.Diagnosis;
import io.solenoid.internal.step.DomainMotion;
import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.Field;
import io.solenoid.internal.step.Fluid;
import io.solenoid.internal.step.Reshaping;
import io.solenoid.internal.step.Schema;
import io.solenoid.internal.step.Snapshot;
import io.solenoid.internal.step.State;
import io.solenoid.internal.step.StepControls;
import io.solenoid.internal.step.StepStage;
import io.solenoid.internal.step.Tableau;
import io.solenoid.internal.step.TimeStep;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.internal.tf.Scopes;
import io.solenoid.liquid.internal.GhostFluid;
import io.solenoid.physics.Calculus;
import io.solenoid.physics.Domain;
import io.solenoid.pressure.PressureSolver;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.proto.DataType;
import org.tensorflow.types.family.TFloating;

/** The step of a liquid: FLIP or APIC particles, with a ghost-fluid projection on the grid. */
record LiquidModel(
    Tank tank,
    Diagnosis diagnosis,
    Material material,
    Transfer transfer,
    PressureSolver solver,
    List<Sites> bodies,
    double jitter,
    long seed,
    List<LiquidSource> sources,
    List<Sites> drains)
    implements Fluid {
  @Override
  public Domain domain() {
    return tank.domain;
  }

  @Override
  public Schema schema() {
    Grid grid = domain().grid();
    List<Field> fields = new ArrayList<>(Field.velocity(grid, false));
    fields.addAll(
        List.of(Field.diagnostic(grid, Field.PRESSURE), Field.diagnostic(grid, Field.FILL)));
    fields.addAll(Particles.schema(grid.dims(), transfer.isAffine()));
    fields.addAll(BodyFields.schema(domain().geometry()));
    return new Schema("liquid", grid, fields);
  }

  @Override
  public boolean limitsDt() {
    return true;
  }

  @Override
  public State step(Ops tf, State state, Value dt, Map<String, Value> controls) {
    diagnosis.report();
    Reshaping.warn(tf, domain().geometry(), state.time());
    try (Fusion fusion = Fusion.open(tf, domain().implementation())) {
      StepControls given = new StepControls(controls);
      Snapshot start = StepStage.start(tf, domain(), state, dt, given);
      StepStage stage = StepStage.instant(tf, Tableau.SPLIT, start).frozen(start, dt.quantity());
      Domain now = start.domain();
      Particles<TFloating> particles =
          poured(tf, state).accelerated(tf, now, material.gravity(), dt);
      Deposit<TFloating> deposit =
          transfer.toGrid(tf, now, particles, material.vertical(now.grid().dims()));
      GridStep.Result grid =
          new GridStep(
                  stage,
                  material,
                  solver,
                  deposit,
                  surface(tf, now, deposit),
                  tank.at(tank.parts().cut(), now))
              .run(transfer);
      Particles<TFloating> moved =
          transfer.toParticles(
              tf,
              now,
              particles,
              ownDeposit(tf, now, particles, deposit),
              grid.gathered(),
              grid.carrier(),
              dt);
      Snapshot end =
          start.after(
              dt.quantity().number(stage.factory().precise()),
              BodyFields.posed(now.clock(), now.geometry(), grid.state()).poses());
      State next =
          settled(tf, particles, moved, end, dt).into(grid.state()).withTime(end.state().time());
      given.requireAllRead();
      return next.madeIn(now).resultOf(fusion, tf);
    }
  }

  /**
   * What the particles outside the sources leave on the grid, from which FLIP measures their
   * change. Those inside are set anew in each step, so their share would count as a change again
   * and again.
   */
  private Deposit<TFloating> ownDeposit(
      Ops tf, Domain now, Particles<TFloating> particles, Deposit<TFloating> all) {
    return sources.isEmpty() || transfer.isAffine()
        ? all
        : transfer.toGrid(tf, now, outsideSources(particles, particles));
  }

  /** The particles, but for those that were in a source's region at these positions. */
  private Particles<TFloating> outsideSources(
      Particles<TFloating> particles, Particles<TFloating> placed) {
    Particles<TFloating> free = particles;
    for (LiquidSource source : sources) {
      free = free.keeping(source.sites.contains(domain(), placed.positions).not());
    }
    return free;
  }

  private FreeSurface<TFloating> surface(Ops tf, Domain now, Deposit<TFloating> deposit) {
    return FreeSurface.of(tf, tank.at(tank.parts().whole(), now), deposit, sources);
  }

  /** The moved particles outside the obstacles, with those that the sources hold and released. */
  private Particles<TFloating> settled(
      Ops tf, Particles<TFloating> before, Particles<TFloating> moved, Snapshot end, Value dt) {
    Particles<TFloating> free = outsideSources(moved, before);
    Particles<TFloating> all =
        Collisions.resolve(tf, tank.at(tank.withNozzles, end.domain()), before, free, dt);
    FieldFactory factory =
        domain().geometry().cells().factory(Scopes.under(tf, "emit"), moved.positions());
    for (LiquidSource source : sources) {
      all =
          all.plus(
              source.poured(factory, end.domain(), Expr.of(tf, end.state().time()), dt.quantity()),
              factory.dims());
    }
    List<Inlet> inlets = Inlet.all(factory, end.domain());
    for (Inlet inlet : inlets) {
      all =
          inlet
              .drained(all)
              .plus(inlet.entered(Expr.of(tf, end.state().time()), dt.quantity()), factory.dims());
    }
    for (Sites drain : drains) {
      all = all.keeping(drain.contains(domain(), all.positions).not());
    }
    return sources.isEmpty() && inlets.isEmpty() ? all : all.compact();
  }

  /** A state's particles, after the sources have filled their regions. */
  private Particles<TFloating> poured(Ops tf, State state) {
    Particles<TFloating> all = Particles.from(tf, state);
    for (LiquidSource source : sources) {
      all = source.pour(tf, domainAt(state), all, state.time());
    }
    return all;
  }

  @Override
  public State start(FieldFactory outer, int batch) {
    Ops tf = outer.tf();
    FieldFactory factory = outer.in(Scopes.under(tf, "fill"));
    int dims = factory.dims();
    Expr entries = Expr.of(tf, tf.constant(batch));
    Operand<TFloating> none = factory.zeros(entries, dims, 0).operand();
    Particles<TFloating> all = Particles.of(tf, none, none);
    // A surface is fitted as a whole, so the obstacles take their particles only after that.
    boolean fits = !material.tension().isZero() && !bodies.isEmpty();
    Domain room = fits ? tank.sidesOnly : domain();
    for (int i = 0; i < bodies.size(); i++) {
      Sites body = bodies.get(i);
      all =
          all.keeping(body.contains(domain(), all.positions).not())
              .compact()
              .plus(body.filled(factory, room, entries, jitter, Seeds.of(seed, i)), dims);
    }
    if (fits) {
      Region whole = bodies.stream().map(body -> body.region).reduce(Region::union).orElseThrow();
      all =
          new SurfaceFit(factory, room, solver)
              .fitted(all, new Sites(whole, Value.ZERO, false).weighted(factory, room, entries));
      Expr present = all.present.above(factory.number(0));
      all = all.keeping(Sites.outsideObstacles(domain(), all.positions, present)).compact();
    }
    return state(tf, all);
  }

  /** A state at time 0 with these particles, and those of the sources. */
  State state(Ops tf, Particles<?> particles) {
    FieldFactory factory = domain().geometry().cells().factory(tf, particles.positions());
    Particles<?> given = particles.read(factory).withAffine(transfer.isAffine(), factory.dims());
    State state =
        schema().state(factory, given.positions.discreteChoice().shape().first(0), given.fields());
    State started = BodyFields.started(factory, domain().geometry(), state, Set.of());
    State all = poured(tf, started).into(started);
    return all.withFields(Map.of(Field.FILL, fill(tf, all)));
  }

  @Override
  public Operand<TFloating> fill(Ops tf, State state) {
    int vertical = material.vertical(domain().grid().dims());
    Particles<TFloating> particles = Particles.from(tf, state);
    return transfer.toGrid(tf, domainAt(state), particles, vertical).fill();
  }

  @Override
  public Loads.Parts allLoads(Ops tf, State state) {
    try (Fusion fusion = Fusion.open(tf, domain().implementation())) {
      FieldFactory factory =
          domain().geometry().cells().factory(Scopes.under(tf, "loads"), state.pressure());
      Domain now = loadedBy(state);
      List<Expr> velocity = Expr.all(factory.tf(), state.velocity().components());
      List<Expr> dragged = velocity.stream().map(each -> each.zeros()).toList();
      ImmersedBoundary obstacles = now.geometry().immersed();
      if (!material.viscosity().isZero()) {
        Deposit<TFloating> last =
            new Deposit<>(velocity, Expr.of(tf, state.get(Field.FILL)), List.of(), List.of());
        GhostFluid.Conditions conditions =
            FreeSurface.of(tf, tank.at(tank.parts().whole(), now), last).conditions;
        ViscousStress stress =
            new ViscousStress(
                factory, now.geometry(), conditions, material.viscosity(factory, now));
        dragged = stress.onSolids(stress.sticking(velocity, a -> obstacles.velocity(factory, a)));
      }
      Domain cut = tank.at(tank.parts().cut(), now);
      return Loads.ofLiquid(
          fusion,
          factory,
          now.geometry(),
          tank.parts().isCut()::get,
          a -> cut.geometry().immersed().solidFraction(factory, a),
          Expr.of(factory.tf(), state.pressure()),
          dragged);
    }
  }

  @Override
  public Operand<TFloating> kineticEnergy(Ops tf, State state) {
    Particles<?> particles = Particles.from(tf, state);
    Expr squares = particles.velocities.squared().times(particles.present);
    double volume = domain().geometry().cells().cellVolume() / (1 << domain().grid().dims());
    return squares
        .cast(DataType.DT_DOUBLE)
        .reduce("Sum", 2)
        .times(volume / 2)
        .cast(squares.type())
        .reshape(-1)
        .operand();
  }

  @Override
  public Operand<TFloating> divergence(Ops tf, State state) {
    Expr fill = Expr.of(tf, state.get(Field.FILL));
    Domain now = domainAt(state);
    Expr divergence = Expr.of(tf, Calculus.divergence(tf, now, state.velocity()));
    if (tank.parts().isCut().contains(true)) {
      // In a cut cell the velocity is the liquid's own, and not the flux. A moving obstacle was
      // up to a cell away when the step saw it.
      FieldFactory factory = now.geometry().cells().factory(tf, state.pressure());
      double reach =
          (now.geometry().changesWithTime() ? 3 : 1.5) * now.geometry().cells().longestSpacing();
      try (Fusion fusion = Fusion.open(tf, now.implementation())) {
        divergence =
            divergence.onlyWhere(
                fusion
                    .result(now.geometry().immersed().distance(factory))
                    .above(factory.number(reach)));
      }
    }
    // A source's region and an obstacle of whole cells are solid to the projection.
    Expr solids = tank.at(tank.parts().whole(), now).geometry().masks().flags(tf);
    divergence = divergence.onlyWhere(new Flags(solids, now.grid().dims()).fluid());
    return divergence.onlyWhere(fill.above(fill.number(SharedConstants.LEVEL))).operand();
  }

  @Override
  public <T extends TFloating> Operand<T> dtFor(
      Ops tf, State state, Value cfl, @Nullable Value most) {
    StepStage present =
        StepStage.instant(tf, Tableau.SPLIT, new Snapshot(domainAt(state), state, null));
    List<EquationTerm> terms =
        new ArrayList<>(
            List.of(new LiquidTerms(material, sources), new DomainMotion(material.gravity())));
    if (!material.tension().isZero()) {
      terms.add(
          new SurfaceTension(present.factory(), domain().geometry().cells(), material.tension()));
    }
    return new TimeStep(
            present, terms, 1, later -> later.with(poured(tf, later.state()).into(later.state())))
        .longest(cfl, most, false)
        .operand();
  }
}
