package io.solenoid.smoke;

import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Expr;
import io.solenoid.internal.Space;
import io.solenoid.physics.Advection;
import io.solenoid.physics.Backend;
import io.solenoid.physics.Diffusion;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Forces;
import io.solenoid.physics.Projection;
import io.solenoid.physics.Source;
import io.solenoid.pressure.PressureSolver;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.tensorflow.Operand;
import org.tensorflow.internal.types.registry.TensorTypeRegistry;
import org.tensorflow.ndarray.Shape;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.TInt32;
import org.tensorflow.types.family.TFloating;

/**
 * Incompressible flow that carries smoke and heat, as a differentiable step in a TensorFlow graph
 * or eager session. Immutable. Its precision is that of the state.
 *
 * <pre>{@code
 * Smoke smoke = Smoke.on(Grid.of(64, 32))
 *     .boundaries(Boundaries.channel(1.0))
 *     .obstacle(Sphere.at(16, 16).radius(4))
 *     .viscosity(0.05)
 *     .build();
 * SmokeState<TFloat32> state = smoke.step(tf, smoke.atRest(tf, 8), 0.5);
 * }</pre>
 */
public final class Smoke {
  private final Domain domain;
  private final Advection advection;
  private final Diffusion viscosity;
  private final Diffusion diffusion;
  private final List<Source> sources;
  private final Map<Scalar, Value> buoyancy;
  private final Value force;
  private final List<Velocity<?>> forceFields;
  private final Value confinement;
  private final PressureSolver solver;
  private final StateLayout layout;

  Smoke(SmokeBuilder builder) {
    // The choice of solver is for the pressure; diffusion shares only its limits.
    PressureSolver fastest = builder.solver.withType(PressureSolver.Type.AUTO);
    domain = builder.domain;
    advection = builder.advection;
    viscosity = Diffusion.of(builder.viscosity).withSolver(fastest);
    diffusion = Diffusion.of(builder.diffusivity).withSolver(fastest);
    sources = List.copyOf(builder.sources);
    buoyancy = new EnumMap<>(builder.buoyancy);
    force = builder.force;
    forceFields = List.copyOf(builder.forceFields);
    confinement = builder.confinement;
    solver = builder.solver;
    layout = new StateLayout(domain.cells(), builder.scalarsInUse());
  }

  private Smoke(Smoke other, Backend backend) {
    domain = other.domain.withBackend(backend);
    advection = other.advection;
    viscosity = other.viscosity;
    diffusion = other.diffusion;
    sources = other.sources;
    buoyancy = other.buoyancy;
    force = other.force;
    forceFields = other.forceFields;
    confinement = other.confinement;
    solver = other.solver;
    layout = other.layout;
  }

  /** The same smoke on another backend, such as {@link Backend#GRAPH} for an export. */
  public Smoke withBackend(Backend backend) {
    return new Smoke(this, backend);
  }

  /** Starts with a closed box, MacCormack advection, and no viscosity or forces. */
  public static SmokeBuilder on(Grid grid) {
    return new SmokeBuilder(grid);
  }

  /** The state after dt. */
  public <T extends TFloating> SmokeState<T> step(Ops tf, SmokeState<T> state, double dt) {
    return step(tf, state, Value.of(dt));
  }

  /** The state after dt, which may differ between batch entries and has a gradient. */
  public <T extends TFloating> SmokeState<T> step(Ops tf, SmokeState<T> state, Value dt) {
    Operand<TFloat64> time = later(tf, state.time(), dt);
    Domain now = domain.at(Value.of(time));

    Map<Scalar, Operand<T>> scalars = new EnumMap<>(state.scalars());
    scalars.replaceAll((scalar, field) -> transport(tf, now, scalar, field, state.velocity(), dt));

    Velocity<T> u = advection.advect(tf, now, state.velocity(), dt);
    u = viscosity.diffuse(tf, now, u, dt);
    u = accelerate(tf, now, u, scalars, dt);
    Projection<T> projected = Projection.project(tf, now, u, dt, solver, state.pressure());

    return new SmokeState<>(projected.velocity(), scalars, projected.solution(), time);
  }

  private <T extends TFloating> Operand<T> transport(
      Ops tf, Domain now, Scalar scalar, Operand<T> field, Velocity<T> velocity, Value dt) {
    Operand<T> moved = advection.advect(tf, now, scalar, field, velocity, dt);
    moved = diffusion.diffuse(tf, now, scalar, moved, dt);
    for (Source source : sources) {
      moved = source.apply(tf, now, scalar, moved, dt);
    }
    return moved;
  }

  private <T extends TFloating> Velocity<T> accelerate(
      Ops tf, Domain now, Velocity<T> velocity, Map<Scalar, Operand<T>> scalars, Value dt) {
    Velocity<T> u = Forces.confinement(tf, now, velocity, confinement, dt);
    for (Map.Entry<Scalar, Operand<T>> scalar : scalars.entrySet()) {
      u =
          Forces.buoyancy(
              tf,
              now,
              u,
              scalar.getValue(),
              buoyancy.getOrDefault(scalar.getKey(), Value.ZERO),
              dt);
    }
    u = Forces.uniform(tf, now, u, force, dt);
    for (Velocity<?> field : forceFields) {
      u = Forces.field(tf, now, u, field, dt);
    }
    for (Source source : sources) {
      u = source.apply(tf, now, u, dt);
    }
    return u;
  }

  private Operand<TFloat64> later(Ops tf, Operand<TFloat64> time, Value dt) {
    Expr step = dt.requireNumber("dt").number(Space.like(tf, time, domain.grid().dims()));
    return Expr.of(tf, time).plus(step.reshape(-1)).operand();
  }

  /** A float32 state at time 0, with all fields 0. */
  public SmokeState<TFloat32> atRest(Ops tf, int batch) {
    return atRest(tf, batch, TFloat32.class);
  }

  /** A state of {@code TFloat32} or {@code TFloat64} at time 0, with all fields 0. */
  public <T extends TFloating> SmokeState<T> atRest(Ops tf, int batch, Class<T> type) {
    if (batch < 1) {
      throw new IllegalArgumentException("A batch needs at least 1 entry, not " + batch + ".");
    }
    return atRest(tf, tf.constant(batch), type);
  }

  /** A state at rest whose batch size, a scalar, is known only when the graph runs. */
  public <T extends TFloating> SmokeState<T> atRest(Ops tf, Operand<TInt32> batch, Class<T> type) {
    Space space = new Space(tf, TensorTypeRegistry.find(type).dataType(), domain.grid().dims());
    return layout.state(space, Expr.of(tf, batch), Map.of());
  }

  /** A state at time 0 with fields named as in {@link SmokeState#fields}; the others are 0. */
  public <T extends TFloating> SmokeState<T> state(
      Ops tf, Map<String, ? extends Operand<T>> fields) {
    Operand<T> any =
        fields.values().stream()
            .findFirst()
            .orElseThrow(() -> new IllegalArgumentException("Give a field, or use atRest."));
    Space space = Space.like(tf, any, domain.grid().dims());
    boolean warm = fields.containsKey(Scalar.TEMPERATURE.toString());
    StateLayout used = warm ? new StateLayout(domain.cells(), EnumSet.allOf(Scalar.class)) : layout;
    return used.state(space, Expr.of(tf, any).shape().first(0), fields);
  }

  /**
   * A state whose fields are placeholders with an unknown batch size. Feed each of its {@link
   * SmokeState#fields}; its time is 0 unless that is fed too.
   */
  public <T extends TFloating> SmokeState<T> placeholders(Ops tf, Class<T> type) {
    Map<String, Operand<T>> fields = new LinkedHashMap<>();
    layout
        .lattices()
        .forEach(
            (name, lattice) ->
                fields.put(
                    name,
                    tf.withName(name)
                        .placeholder(
                            type, Placeholder.shape(Shape.of(lattice.shape()).prepend(-1)))));
    return state(tf, fields);
  }

  /** The grid, sides and obstacles, for use with the operators. */
  public Domain domain() {
    return domain;
  }

  public PressureSolver solver() {
    return solver;
  }

  StateLayout layout() {
    return layout;
  }
}
