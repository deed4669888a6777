package io.solenoid.smoke;

import io.solenoid.geometry.Obstacle;
import io.solenoid.geometry.Region;
import io.solenoid.grid.Boundaries;
import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.boundary.SideCondition;
import io.solenoid.internal.solid.Coefficient;
import io.solenoid.internal.solid.Solid;
import io.solenoid.internal.step.BodyFields;
import io.solenoid.internal.step.Diagnosis;
import io.solenoid.internal.step.EquationTerm;
import io.solenoid.internal.step.Field;
import io.solenoid.internal.step.Schema;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Advection;
import io.solenoid.physics.Backend;
import io.solenoid.physics.DiffusionScheme;
import io.solenoid.physics.Domain;
import io.solenoid.physics.EddyViscosity;
import io.solenoid.physics.Source;
import io.solenoid.physics.Term;
import io.solenoid.pressure.MatrixLayout;
import io.solenoid.pressure.PressureSolver;
import io.solenoid.smoke.internal.BodyForce;
import io.solenoid.smoke.internal.Buoyancy;
import io.solenoid.smoke.internal.Diffusivities;
import io.solenoid.smoke.internal.Equations;
import io.solenoid.smoke.internal.Forcing;
import io.solenoid.smoke.internal.Scheme;
import io.solenoid.smoke.internal.Stepper;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.types.family.TFloating;

/** Describes a {@link Smoke}. Whatever is a {@link Value} can be an operand. */
public final class SmokeBuilder {
  private Domain domain;
  private Advection advection = Advection.MACCORMACK;
  private Value viscosity = Value.ZERO;
  private Value diffusivity = Value.ZERO;
  private Value force = Value.ZERO;
  private Value gravity = Value.ZERO;
  private @Nullable DiffusionScheme diffusion;
  private Value damping = Value.ZERO;
  private Value confinement = Value.ZERO;
  private PressureSolver solver = PressureSolver.auto();
  private final List<Source> sources = new ArrayList<>();
  private final Map<String, Value> buoyancy = new TreeMap<>();
  private final Set<String> ambient = new TreeSet<>();
  private final Map<String, Value> neutral = new TreeMap<>();
  private final List<EquationTerm.Explicit> forceFields = new ArrayList<>();
  private final List<Term<TFloating>> terms = new ArrayList<>();
  private final Set<String> carried = new LinkedHashSet<>(List.of(Scalar.DENSITY.toString()));
  private final Map<String, Quantity> diffusivities = new LinkedHashMap<>();
  private @Nullable EddyViscosity<TFloating> subgrid;
  private Value prandtl = Value.of(0.7);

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
    source.effects(domain.grid());
    sources.add(source);
    return this;
  }

  /** Default: {@link Advection#MACCORMACK}. */
  public SmokeBuilder advection(Advection scheme) {
    advection = scheme;
    return this;
  }

  /**
   * How the step treats viscosity and the scalars' diffusion. Default: explicit under the
   * finite-volume schemes. Under the others it is always implicit.
   */
  public SmokeBuilder diffusion(DiffusionScheme scheme) {
    diffusion = Objects.requireNonNull(scheme);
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

  /**
   * The kinematic viscosity. It may vary in space and time, and then acts with the full stress
   * tensor.
   */
  public SmokeBuilder viscosity(Value value) {
    requireCoefficient(value, "viscosity");
    viscosity = value;
    return this;
  }

  /**
   * The diffusivity of the scalars that have none of their own, in length squared a unit of time.
   */
  public SmokeBuilder diffusivity(double value) {
    return diffusivity(Value.of(value));
  }

  /**
   * The diffusivity of the scalars that have none of their own, in length squared a unit of time.
   */
  public SmokeBuilder diffusivity(Value value) {
    requireCoefficient(value, "diffusivity");
    diffusivity = value;
    return this;
  }

  /**
   * Carries a further scalar. Its name, which frames and scenes use, is lowercase letters, digits
   * and underscores.
   */
  public SmokeBuilder scalar(String name) {
    carried.add(Field.requireScalarName(name));
    return this;
  }

  /** Carries a scalar, which may be a built-in one, with a diffusivity of its own. */
  public SmokeBuilder scalar(String name, Value ownDiffusivity) {
    requireCoefficient(ownDiffusivity, "diffusivity of " + name);
    scalar(name);
    diffusivities.put(name, ownDiffusivity.quantity());
    return this;
  }

  /** Adds a subgrid model's eddy viscosity to the fluid's own, for large-eddy simulation. */
  @SuppressWarnings("unchecked") // A model of the wrong precision fails when the step is built.
  public <T extends TFloating> SmokeBuilder eddyViscosity(EddyViscosity<T> model) {
    subgrid = (EddyViscosity<TFloating>) Objects.requireNonNull(model);
    return this;
  }

  /** The eddy viscosity over the eddy diffusivity of every scalar. Default: 0.7. */
  public SmokeBuilder turbulentPrandtl(Value number) {
    if (number.quantity().requireNotNegative("turbulent Prandtl number").isZero()) {
      throw new IllegalArgumentException("The turbulent Prandtl number must be more than 0.");
    }
    prandtl = number;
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
    return buoyancy(scalar.toString(), acceleration);
  }

  /** The same for a scalar of any name. */
  public SmokeBuilder buoyancy(String scalar, Value acceleration) {
    acceleration
        .quantity()
        .requireVector("buoyancy", domain.grid().dims(), Quantity.Varying.IN_TIME);
    buoyancy.put(scalar, acceleration);
    return this;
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
    return ambient(scalar.toString(), value);
  }

  /** The same for a scalar of any name. */
  public SmokeBuilder ambient(String scalar, Value value) {
    domain = domain.withAmbient(scalar, value);
    ambient.add(scalar);
    return this;
  }

  /** The value at which a scalar has no buoyancy, where that is not the ambient one. */
  public SmokeBuilder neutral(Scalar scalar, Value value) {
    return neutral(scalar.toString(), value);
  }

  /** The same for a scalar of any name. */
  public SmokeBuilder neutral(String scalar, Value value) {
    value.quantity().requireNumber("neutral " + scalar);
    neutral.put(scalar, value);
    return this;
  }

  /**
   * The acceleration of gravity, which may vary in time. It acts on the free bodies alone, by their
   * weight less that of the fluid that they displace.
   */
  public SmokeBuilder gravity(Value acceleration) {
    acceleration
        .quantity()
        .requireVector("gravity", domain.grid().dims(), Quantity.Varying.IN_TIME);
    gravity = acceleration;
    return this;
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
   * Linear drag, {@code du/dt = -rate u}, which is stable at any size. The rate may vary in space
   * and time, as in a sponge layer or a porous solid (Brinkman penalisation).
   */
  public SmokeBuilder damping(Value rate) {
    rate.quantity().requireNotNegative("damping", Quantity.Varying.IN_SPACE_AND_TIME);
    damping = rate;
    return this;
  }

  /** Adds an acceleration for each face, with a batch axis of the state's size or 1. */
  public SmokeBuilder force(Velocity<?> acceleration) {
    forceFields.add(BodyForce.ofArrays(acceleration));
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

  /**
   * The strength of vorticity confinement: a rate, in one over the unit of time. The force is that
   * times the cell size times the vorticity, so about 0.1 to 0.5 over dt keeps eddies lively.
   */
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
    carried.add(scalar.toString());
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
    Scheme scheme =
        new Scheme(
            advection,
            diffusionScheme(),
            domain.geometry().hasFreeBodies(),
            domain.geometry().immersed().deforms());
    Diffusivities material =
        new Diffusivities(
            viscosity.quantity(),
            diffusivity.quantity(),
            Map.copyOf(diffusivities),
            subgrid,
            prandtl.quantity());
    List<Diagnosis.Warning> warnings = new ArrayList<>();
    Stepper stepper =
        new Stepper(new Equations(domain, scheme, material, forcing()), solverForDamping(warnings));

    warnOfSmearing(warnings);

    Grid grid = domain.grid();
    List<Field> fields = new ArrayList<>(Field.velocity(grid, true));
    scalarsInUse().forEach(scalar -> fields.add(Field.scalar(grid, scalar)));
    fields.add(Field.diagnostic(grid, Field.PRESSURE));
    if (stepper.keepsNonhydrostaticPressure()) {
      fields.add(Field.diagnostic(grid, Field.NONHYDROSTATIC));
    }
    fields.addAll(BodyFields.schema(domain.geometry()));
    Diagnosis diagnosis =
        new Diagnosis(
            domain,
            new Diagnosis.Smoke(
                scheme.isImmersed(),
                scalar -> !material.of(scalar).isZero(),
                warnings,
                stepper.equations().viscousStep()),
            Map.of("sources", sources.stream().map(source -> source.region().form()).toList()));
    return new Smoke(new SmokeModel(new Schema("smoke", grid, fields), stepper, diagnosis));
  }

  /**
   * The numerical diffusion of first-order backtraces grows with the speed across the grid, which a
   * moving obstacle's own layer has too.
   */
  private void warnOfSmearing(List<Diagnosis.Warning> warnings) {
    List<Solid> solids = domain.geometry().solids();
    IntStream.range(0, solids.size())
        .filter(
            i ->
                advection == Advection.SEMI_LAGRANGIAN
                    && solids.get(i).changesWithTime()
                    && (solids.get(i).isFree() || !solids.get(i).surface().scalars().isEmpty()))
        .limit(1)
        .forEach(
            i ->
                warnings.add(
                    new Diagnosis.Warning(
                        "obstacles",
                        i,
                        "semi-lagrangian advection smears the layer round a moving obstacle, so its"
                            + " motion and its heat flux may be off by 30% or more. Choose"
                            + " maccormack or central advection.")));
  }

  private DiffusionScheme diffusionScheme() {
    if (diffusion == DiffusionScheme.EXPLICIT && !advection.isFiniteVolume()) {
      throw new IllegalArgumentException(
          "Diffusion is always implicit under the semi-Lagrangian schemes. Leave it so, or choose"
              + " central, quick or van-leer advection.");
    }
    return diffusion != null
        ? diffusion
        : advection.isFiniteVolume() ? DiffusionScheme.EXPLICIT : DiffusionScheme.IMPLICIT;
  }

  /**
   * A damping that varies in space weights the faces of the pressure system, which not every solver
   * can.
   */
  private PressureSolver solverForDamping(List<Diagnosis.Warning> warnings) {
    boolean direct = solver.type() == PressureSolver.Type.DIRECT;
    boolean integers =
        solver.type() == PressureSolver.Type.CUDA
            && solver.layout() != MatrixLayout.AUTO
            && solver.layout() != MatrixLayout.WEIGHTS;
    if (!damping.quantity().variesInSpace() || !(direct || integers)) {
      return solver;
    }
    warnings.add(
        new Diagnosis.Warning(
            "solver",
            -1,
            "a damping that varies in space needs face weights, which %s cannot take, so %s is used. Choose that, or auto."
                .formatted(
                    direct ? "the direct solver" : "this layout",
                    direct ? "multigrid" : "the layout weights")));
    return direct
        ? solver.withType(PressureSolver.Type.AUTO)
        : solver.withLayout(MatrixLayout.WEIGHTS);
  }

  private void requireCoefficient(Value value, String name) {
    Coefficient.of(value, name).check(domain.geometry().cells(), name);
  }

  private Forcing forcing() {
    List<Buoyancy> buoyant = new ArrayList<>();
    buoyancy.forEach(
        (scalar, acceleration) -> {
          Value given = neutral.get(scalar);
          Quantity reference =
              given != null
                  ? given.quantity()
                  : domain.geometry().sides().ambient().getOrDefault(scalar, Quantity.ZERO);
          buoyant.add(new Buoyancy(scalar, acceleration.quantity(), reference));
        });
    return new Forcing(
        buoyant,
        Lists.join(
            force.quantity().isZero() ? List.of() : List.of(new BodyForce(force.quantity())),
            forceFields),
        damping.quantity(),
        confinement.quantity(),
        sources.stream().flatMap(source -> source.effects(domain.grid()).stream()).toList(),
        List.copyOf(terms),
        gravity);
  }

  /**
   * A built-in scalar is carried if anything names it. Any other must be declared, so that a
   * misspelling shows.
   */
  private List<String> scalarsInUse() {
    Set<String> named = new LinkedHashSet<>(carried);
    named.addAll(buoyancy.keySet());
    named.addAll(ambient);
    named.addAll(neutral.keySet());
    sources.forEach(source -> named.addAll(source.scalars()));
    domain
        .geometry()
        .sides()
        .all()
        .flatMap(SideCondition::scalars)
        .forEach(given -> named.add(given.getKey()));
    domain.geometry().solids().forEach(solid -> named.addAll(solid.surface().scalars().keySet()));
    List<String> used =
        new ArrayList<>(
            Stream.of(Scalar.values()).map(Scalar::toString).filter(named::contains).toList());
    named.removeAll(Set.copyOf(used));
    for (String name : named) {
      if (!carried.contains(name)) {
        throw new IllegalArgumentException(
            "This smoke has no scalar '" + name + "'. Declare it with SmokeBuilder.scalar.");
      }
      used.add(name);
    }
    return used;
  }
}
