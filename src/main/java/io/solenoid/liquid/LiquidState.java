package io.solenoid.liquid;

import io.solenoid.grid.Velocity;
import io.solenoid.internal.step.BodyFields;
import io.solenoid.internal.step.Field;
import io.solenoid.internal.step.State;
import io.solenoid.physics.BodyState;
import io.solenoid.physics.FluidState;
import io.solenoid.physics.Projection;
import java.util.Map;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.TInt32;
import org.tensorflow.types.family.TFloating;

/**
 * A batch of liquid at one time, as operands. Immutable. {@link Liquid} makes the first one. The
 * particles are the liquid; the fields on the grid are what the last step worked with. Before the
 * first step the fill is the particles', and the others are 0.
 */
public final class LiquidState<T extends TFloating> implements FluidState<LiquidState<T>> {
  private final State state;

  LiquidState(State state) {
    this.state = state;
  }

  /** The liquid itself. */
  public Particles<T> particles() {
    return Particles.from(Ops.create(fill().env()), state);
  }

  /** The velocity on the grid, which reaches a few cells into the air. */
  public Velocity<T> velocity() {
    return state.velocity();
  }

  /** {@code [batch, z, y, x]}: 1 within the liquid, one half on its surface and 0 in the air. */
  public Operand<T> fill() {
    return state.get(Field.FILL);
  }

  /**
   * The last step's pressure over density, 0 in the air. The next step starts its solve from it.
   */
  public Operand<T> pressure() {
    return state.pressure();
  }

  /** The obstacles that the flow moves. Replace their fields with {@link #withFields}. */
  public BodyState<T> bodies() {
    return BodyFields.of(state);
  }

  @Override
  public Operand<TInt32> iterations() {
    return state.iterations();
  }

  @Override
  @SuppressWarnings("unchecked")
  public Operand<T> residual() {
    return (Operand<T>) state.residual();
  }

  @Override
  public Operand<TFloat64> time() {
    return state.time();
  }

  /** The fields by name: u, v, (w), pressure, fill, positions, velocities, present, (affine). */
  @Override
  public Map<String, Operand<T>> fields() {
    return state.typedFields();
  }

  /** The state with other particles. The fields on the grid stay. */
  public LiquidState<T> withParticles(Particles<T> newParticles) {
    return new LiquidState<>(newParticles.into(state));
  }

  /** The state with the results of a projection, for a step of your own. */
  public LiquidState<T> withGrid(Deposit<T> deposit, Projection<T> projected) {
    return new LiquidState<>(state.with(projected).withFields(Map.of(Field.FILL, deposit.fill())));
  }

  @Override
  public LiquidState<T> withTime(Operand<TFloat64> newTime) {
    return new LiquidState<>(state.withTime(newTime));
  }

  @Override
  public LiquidState<T> withFields(Map<String, ? extends Operand<? extends TFloating>> fields) {
    return new LiquidState<>(state.withFields(fields));
  }

  State named() {
    return state;
  }
}
