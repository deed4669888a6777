package io.solenoid.smoke;

import io.solenoid.grid.Grid;
import io.solenoid.grid.Scalar;
import io.solenoid.grid.Value;
import io.solenoid.internal.Internal;
import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.step.Field;
import io.solenoid.internal.step.Fluid;
import io.solenoid.internal.step.Schema;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.UsageErrors;
import io.solenoid.physics.Advection;
import io.solenoid.physics.Backend;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Load;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import java.util.Map;
import org.tensorflow.Operand;
import org.tensorflow.internal.types.registry.TensorTypeRegistry;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;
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
 * SmokeState<TFloat32> state = smoke.step(tf, smoke.start(tf, 8), 0.5);
 * }</pre>
 */
public final class Smoke {
  private final SmokeModel model;

  Smoke(SmokeModel model) {
    this.model = model;
  }

  /** The same smoke on another backend, such as {@link Backend#GRAPH} for an export. */
  public Smoke withBackend(Backend backend) {
    return new Smoke(model.withBackend(backend));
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
    return step(tf, state, dt, Map.of());
  }

  /**
   * The state after dt, with named inputs for each {@link Value#control} and {@link
   * io.solenoid.physics.Stage#control}.
   *
   * @throws IllegalArgumentException if nothing reads one of them
   */
  public <T extends TFloating> SmokeState<T> step(
      Ops tf, SmokeState<T> state, Value dt, Map<String, Value> controls) {
    return new SmokeState<>(model.step(tf, state.named(), dt, controls));
  }

  /**
   * The force and the torque on each obstacle, in the order in which they were added. A state that
   * comes straight from a step gives them for the motion in that step.
   */
  public <T extends TFloating> List<Load<T>> loads(Ops tf, SmokeState<T> state) {
    return model.loads(tf, state.named());
  }

  /**
   * The dt, {@code [batch]}, in which the fluid crosses at most {@code cfl} cells, also as forces,
   * sides and obstacles speed it up, which resolves whatever varies in time, and which is stable.
   * It is infinite where nothing limits it, and has no gradient. Where something varies in time and
   * the fluid is nearly at rest, it looks ahead as far as the state's time, but at least one unit,
   * and is no longer than that.
   */
  public <T extends TFloating> Operand<T> dtFor(Ops tf, SmokeState<T> state, Value cfl) {
    return model.dtFor(tf, state.named(), cfl, null);
  }

  /** A float32 state at time 0, at rest, with ambient scalars. */
  public SmokeState<TFloat32> start(Ops tf, int batch) {
    return start(tf, batch, TFloat32.class);
  }

  /** A state of {@code TFloat32} or {@code TFloat64} at time 0, at rest, with ambient scalars. */
  public <T extends TFloating> SmokeState<T> start(Ops tf, int batch, Class<T> type) {
    return new SmokeState<>(model.start(tf, batch, type));
  }

  /** A state at rest whose batch size, a scalar, is known only when the graph runs. */
  public <T extends TFloating> SmokeState<T> start(Ops tf, Operand<TInt32> batch, Class<T> type) {
    FieldFactory factory =
        new FieldFactory(tf, TensorTypeRegistry.find(type).dataType(), domain().grid().dims());
    return new SmokeState<>(model.state(factory, model.schema(), Expr.of(tf, batch), Map.of()));
  }

  /**
   * A state at time 0 with fields named as in {@link SmokeState#fields}; the others are as at the
   * {@link #start}.
   */
  public <T extends TFloating> SmokeState<T> state(
      Ops tf, Map<String, ? extends Operand<T>> fields) {
    Operand<T> any =
        fields.values().stream()
            .findFirst()
            .orElseThrow(() -> new IllegalArgumentException("Give a field, or use start."));
    Lattice cells = domain().geometry().cells();
    // Beside a given pressure, a nonhydrostatic part of 0 would be wrong.
    Schema own =
        fields.containsKey(Field.PRESSURE) && !fields.containsKey(Field.NONHYDROSTATIC)
            ? model.schema().without(Field.NONHYDROSTATIC)
            : model.schema();
    Schema schema =
        fields.containsKey(Scalar.TEMPERATURE.toString())
            ? own.with(Field.scalar(cells.grid(), Scalar.TEMPERATURE.toString()))
            : own;
    fields.forEach(
        (name, field) -> Lattice.read(tf, cells.grid(), name, schema.get(name).shape(), field));
    UsageErrors.requireOnePrecision(fields);
    return new SmokeState<>(
        model.state(cells.factory(tf, any), schema, Expr.of(tf, any).shape().first(0), fields));
  }

  /**
   * A state whose fields are placeholders with an unknown batch size. Feed each of its {@link
   * SmokeState#fields}; its time is 0 unless that is fed too.
   */
  public <T extends TFloating> SmokeState<T> placeholders(Ops tf, Class<T> type) {
    return new SmokeState<>(model.schema().placeholders(tf, type));
  }

  /** The grid, boundary conditions and obstacles, for use with the operators. */
  public Domain domain() {
    return model.domain();
  }

  /** The scheme that carries its fields. */
  public Advection advection() {
    return model.scheme().advection();
  }

  /** The domain at a state's time, with its free bodies where that state has them. */
  public Domain domainAt(SmokeState<?> state) {
    return model.domainAt(state.named());
  }

  /** The solver of its pressure. */
  public PressureSolver solver() {
    return model.solver();
  }

  @Internal
  public Fluid fluid() {
    return model;
  }
}
