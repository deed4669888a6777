package io.solenoid.liquid;

import io.solenoid.grid.Grid;
import io.solenoid.grid.Value;
import io.solenoid.internal.Internal;
import io.solenoid.internal.step.Fluid;
import io.solenoid.internal.tf.Expr;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Load;
import io.solenoid.pressure.PressureSolver;
import java.util.List;
import java.util.Map;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.family.TFloating;

/**
 * A liquid with a free surface, made of particles, as a differentiable step in a TensorFlow graph
 * or eager session. Immutable. Its precision is that of the state.
 *
 * <pre>{@code
 * Liquid liquid = Liquid.on(Grid.of(64, 32))
 *     .liquid(Box.between(Value.of(0, 0), Value.of(12, 24)))
 *     .build();
 * LiquidState<TFloat32> state = liquid.step(tf, liquid.start(tf, 1), 0.02);
 * }</pre>
 */
public final class Liquid {
  private final LiquidModel model;

  Liquid(LiquidModel model) {
    this.model = model;
  }

  /** Starts with a closed, empty box, a gravity of 9.81 downward, and FLIP with 1% PIC. */
  public static LiquidBuilder on(Grid grid) {
    return new LiquidBuilder(grid);
  }

  /** The state after dt. */
  public <T extends TFloating> LiquidState<T> step(Ops tf, LiquidState<T> state, double dt) {
    return step(tf, state, Value.of(dt));
  }

  /** The state after dt, which may differ between batch entries and has a gradient. */
  public <T extends TFloating> LiquidState<T> step(Ops tf, LiquidState<T> state, Value dt) {
    return step(tf, state, dt, Map.of());
  }

  /**
   * The same with named inputs for each {@link Value#control}.
   *
   * @throws IllegalArgumentException if nothing reads one of them
   */
  public <T extends TFloating> LiquidState<T> step(
      Ops tf, LiquidState<T> state, Value dt, Map<String, Value> controls) {
    return new LiquidState<>(model.step(tf, state.named(), dt, controls));
  }

  /** A float32 state at time 0, with the regions that the builder filled. */
  public LiquidState<TFloat32> start(Ops tf, int batch) {
    return start(tf, batch, TFloat32.class);
  }

  /**
   * A state of {@code TFloat32} or {@code TFloat64} at time 0, with the regions that the builder
   * filled.
   */
  public <T extends TFloating> LiquidState<T> start(Ops tf, int batch, Class<T> type) {
    return new LiquidState<>(model.start(tf, batch, type));
  }

  /** A state at time 0 with your own particles, about two for each cell and axis. */
  public <T extends TFloating> LiquidState<T> state(Ops tf, Particles<T> particles) {
    return new LiquidState<>(model.state(tf, particles));
  }

  /**
   * A state whose fields are placeholders, with an unknown batch size and number of particles. Feed
   * each of its {@link LiquidState#fields}; its time is 0 unless that is fed too.
   */
  public <T extends TFloating> LiquidState<T> placeholders(Ops tf, Class<T> type) {
    return new LiquidState<>(model.schema().placeholders(tf, type));
  }

  /** The force and the torque on each obstacle, in the order in which they were added. */
  public <T extends TFloating> List<Load<T>> loads(Ops tf, LiquidState<T> state) {
    return model.loads(tf, state.named());
  }

  /** Half the integral of the particles' speed squared: {@code [batch]}. */
  public <T extends TFloating> Operand<T> kineticEnergy(Ops tf, LiquidState<T> state) {
    return Expr.of(tf, model.kineticEnergy(tf, state.named())).operand();
  }

  /**
   * The divergence of the last step's velocity in the cells that were liquid, and 0 elsewhere, in a
   * source's region and next to a smooth obstacle.
   */
  public <T extends TFloating> Operand<T> divergence(Ops tf, LiquidState<T> state) {
    return Expr.of(tf, model.divergence(tf, state.named())).operand();
  }

  /**
   * The dt, {@code [batch]}, in which a particle crosses at most {@code cfl} cells, also as gravity
   * speeds it up. It is infinite where nothing limits it, and has no gradient.
   */
  public <T extends TFloating> Operand<T> dtFor(Ops tf, LiquidState<T> state, Value cfl) {
    return model.dtFor(tf, state.named(), cfl, null);
  }

  /** The grid, boundary conditions and obstacles, for use with the operators. */
  public Domain domain() {
    return model.domain();
  }

  /** The domain at a state's time, with its free bodies where that state has them. */
  public Domain domainAt(LiquidState<?> state) {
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
