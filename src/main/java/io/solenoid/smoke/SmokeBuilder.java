package io.solenoid.smoke;

import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Region;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.step.Diagnosis;
import io.solenoid.internal.step.Field;
import io.solenoid.internal.step.Integrator;
import io.solenoid.internal.step.RungeKuttaIntegrator;
import io.solenoid.internal.step.Schema;
import io.solenoid.internal.step.SplitIntegrator;
import io.solenoid.internal.step.Terms;
import io.solenoid.internal.step.ViscousStep;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Advection;
import io.solenoid.physics.Backend;
import io.solenoid.physics.Diffusion;
import io.solenoid.physics.Domain;
import io.solenoid.physics.FiniteVolume;
import io.solenoid.physics.Source;
import io.solenoid.physics.Term;
import io.solenoid.pressure.PressureSolver;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.tensorflow.Operand;
import org.tensorflow.types.family.TFloating;

/** Describes a {@link Smoke}. Whatever is a {@link Value} can be an operand. */
public final class SmokeBuilder {
  private Domain domain;
  private Advection advection = Advection.MACCORMACK;
  private Value viscosity = Value.ZERO;
  private Value diffusivity = Value.ZERO;
  private Value force = Value.ZERO;
  private Value damping = Value.ZERO;
  private Value confinement = Value.ZERO;
  private PressureSolver solver = PressureSolver.auto();
  private final List<Source> sources = new ArrayList<>();
  private final Map<Scalar, Value> buoyancy = new EnumMap<>(Scalar.class);
  private final Map<Scalar, Value> neutral = new EnumMap<>(Scalar.class);
  private final List<Term<TFloating>> forceFields = new ArrayList<>();
  private final List<Term<TFloating>> terms = new ArrayList<>();
  private final Set<Scalar> carried = EnumSet.of(Scalar.DENSITY);

  SmokeBuilder(Grid grid) {
    domain = Domain.of(grid);
  }

  /** Default: walls all round. */
  public SmokeBuilder boundaries(Boundaries boundaries) {
    domain = domain.withBoundaries(boundaries);
    return this;
  }

  /** Adds an obstacle at rest. */
  public SmokeBuilder obstacle(Region region) {
    return obstacle(Obstacle.of(region));
  }

  /** Adds an obstacle. */
  public SmokeBuilder obstacle(Obstacle obstacle) {
    domain = domain.withObstacle(obstacle);
    return this;
  }

  /** Adds a source. Sources act in the order given. */
  public SmokeBuilder source(Source source) {
    source.check(domain.grid());
    sources.add(source);
    return this;
  }

  /** Default: {@link Advection#MACCORMACK}. */
  public SmokeBuilder advection(Advection scheme) {
    advection = scheme;
    return this;
  }

  /** The kinematic viscosity, in length squared a unit of time. */
  public SmokeBuilder viscosity(double value) {
    return viscosity(Value.of(value));
  }

  /** The kinematic viscosity: a scalar, or one for each batch entry. */
  public SmokeBuilder viscosity(Operand<? extends TFloating> value) {
    return viscosity(Value.of(value));
  }

  /** The kinematic viscosity, in length squared a unit of time. */
  public SmokeBuilder viscosity(Value value) {
    value.quantity().requireNotNegative("viscosity");
    viscosity = value;
    return this;
  }

  /** The diffusivity of density and temperature, in length squared a unit of time. */
  public SmokeBuilder diffusivity(double value) {
    return diffusivity(Value.of(value));
  }

  /** The diffusivity of density and temperature, in length squared a unit of time. */
  public SmokeBuilder diffusivity(Value value) {
    value.quantity().requireNotNegative("diffusivity");
    diffusivity = value;
    return this;
  }

  /**
   * The acceleration for each unit of a scalar above its ambient value, such as {@code
   * buoyancy(DENSITY, 0, 0.1)}.
   */
  public SmokeBuilder buoyancy(Scalar scalar, double... acceleration) {
    return buoyancy(scalar, Value.of(acceleration));
  }

  /** The acceleration for each unit of a scalar above its ambient value. */
  public SmokeBuilder buoyancy(Scalar scalar, Value acceleration) {
    acceleration
        .quantity()
        .requireVector("buoyancy", domain.grid().dims(), Quantity.Varying.IN_TIME);
    buoyancy.put(scalar, acceleration);
    return carry(scalar);
  }

  /**
   * A scalar's value in the surroundings, such as a room's temperature. The fluid starts with it,
   * brings it in through inflows and open sides, and has no buoyancy at it. Default: 0.
   */
  public SmokeBuilder ambient(Scalar scalar, double value) {
    return ambient(scalar, Value.of(value));
  }

  /** A scalar's value in the surroundings; see {@link #ambient(Scalar, double)}. */
  public SmokeBuilder ambient(Scalar scalar, Value value) {
    domain = domain.withAmbient(scalar, value);
    return neutral(scalar, value);
  }

  /** The value at which a scalar has no buoyancy, where that is not the ambient one. */
  public SmokeBuilder neutral(Scalar scalar, Value value) {
    value.quantity().requireNumber("neutral " + scalar);
    neutral.put(scalar, value);
    return carry(scalar);
  }

  /** An acceleration, which may vary in space and time. */
  public SmokeBuilder force(Value acceleration) {
    acceleration
        .quantity()
        .requireVector("force", domain.grid().dims(), Quantity.Varying.IN_SPACE_AND_TIME);
    force = acceleration;
    return this;
  }

  /**
   * Linear drag, {@code du/dt = -rate u}. The rate may vary in space and time. Under the
   * finite-volume schemes, keep it below {@code 2 / dt}.
   */
  public SmokeBuilder damping(Value rate) {
    rate.quantity().requireNotNegative("damping", Quantity.Varying.IN_SPACE_AND_TIME);
    damping = rate;
    return this;
  }

  /** Adds an acceleration for each face, with a batch axis of the state's size or 1. */
  public SmokeBuilder force(Velocity<?> acceleration) {
    forceFields.add(Terms.forceField(acceleration));
    return this;
  }

  /**
   * Adds a term of your own to the equations. Terms act in the order given, after transport, the
   * scalars' sources and the built-in forces, and before the sources of velocity.
   */
  @SuppressWarnings("unchecked") // A term of the wrong precision fails when the step is built.
  public <T extends TFloating> SmokeBuilder term(Term<T> term) {
    terms.add((Term<TFloating>) Objects.requireNonNull(term));
    return this;
  }

  /** The strength of vorticity confinement; about 0.1 to 0.5 keeps eddies lively. */
  public SmokeBuilder vorticityConfinement(double strength) {
    return vorticityConfinement(Value.of(strength));
  }

  /** The strength of vorticity confinement. */
  public SmokeBuilder vorticityConfinement(Value strength) {
    strength.quantity().requireNotNegative("vorticity confinement");
    confinement = strength;
    return this;
  }

  /** Carries a scalar even if no source, side or buoyancy names it. Density is always carried. */
  public SmokeBuilder carry(Scalar scalar) {
    carried.add(scalar);
    return this;
  }

  /** The pressure solver. Its tolerance and limit on iterations also hold for diffusion. */
  public SmokeBuilder solver(PressureSolver newSolver) {
    solver = newSolver;
    return this;
  }

  /** Default: {@link Backend#AUTO}. */
  public SmokeBuilder backend(Backend backend) {
    domain = domain.withBackend(backend);
    return this;
  }

  /** The smoke. Later changes to this builder do not reach it. */
  public Smoke build() {
    Grid grid = domain.grid();
    List<Field> fields = new ArrayList<>(Field.velocity(grid, true));
    scalarsInUse().forEach(scalar -> fields.add(Field.scalar(grid, scalar)));
    fields.add(Field.diagnostic(grid, Field.PRESSURE));
    FiniteVolume volumes =
        advection.isFiniteVolume() ? FiniteVolume.of(advection, viscosity, diffusivity) : null;
    Integrator integrator =
        volumes == null ? splitting() : new RungeKuttaIntegrator(volumes, solver);
    List<Term<TFloating>> transport =
        volumes == null
            ? Terms.tracing(advection, Diffusion.of(diffusivity).withSolver(fastestSolver()))
            : Terms.fluxes(volumes, advection == Advection.VAN_LEER);
    Diagnosis diagnosis =
        new Diagnosis(
            domain,
            volumes != null,
            true,
            sources.stream().map(source -> source.region().form()).toList());
    return new Smoke(
        new SmokeModel(
            domain,
            new Schema("smoke", grid, fields),
            solver,
            integrator,
            diagnosis,
            viscosity,
            advection,
            volumes,
            transport,
            forcing()),
        advection);
  }

  /** The choice of solver is for the projection; the other solves share only its limits. */
  private PressureSolver fastestSolver() {
    return solver.withType(PressureSolver.Type.AUTO);
  }

  private Integrator splitting() {
    ViscousStep viscous =
        viscosity.quantity().isZero()
            ? null
            : new ViscousStep(viscosity, fastestSolver(), bodyForces());
    return new SplitIntegrator(
        solver,
        advection == Advection.MACCORMACK,
        viscous,
        sources.stream().map(Terms::heldVelocity).toList());
  }

  private List<Term<TFloating>> bodyForces() {
    List<Term<TFloating>> all = new ArrayList<>();
    buoyancy.forEach(
        (scalar, acceleration) ->
            all.add(
                Terms.buoyancy(scalar, acceleration, neutral.getOrDefault(scalar, Value.ZERO))));
    if (!force.quantity().isZero()) {
      all.add(Terms.uniformForce(force));
    }
    return Lists.join(all, forceFields);
  }

  private List<Term<TFloating>> forcing() {
    List<Term<TFloating>> all = new ArrayList<>();
    sources.forEach(source -> all.add(Terms.scalarSource(source)));
    all.add(Terms.vorticityConfinement(confinement));
    all.addAll(bodyForces());
    all.addAll(terms);
    if (!damping.quantity().isZero()) {
      all.add(Terms.damping(damping, !advection.isFiniteVolume()));
    }
    sources.forEach(source -> all.add(Terms.velocitySource(source)));
    return List.copyOf(all);
  }

  private Set<Scalar> scalarsInUse() {
    Set<Scalar> used = EnumSet.copyOf(carried);
    for (Scalar scalar : Scalar.values()) {
      if (sources.stream().anyMatch(source -> source.changes(scalar))
          || Lattice.sidesOf(domain.grid()).stream()
              .anyMatch(side -> domain.geometry().sides().given(side, scalar.toString()) != null)) {
        used.add(scalar);
      }
    }
    return used;
  }
}
