package io.solenoid.smoke;

import io.solenoid.grid.Scalar;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.step.BodyFields;
import io.solenoid.internal.step.State;
import io.solenoid.physics.BodyState;
import io.solenoid.physics.FluidState;
import java.util.Map;
import org.tensorflow.Operand;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.TInt32;
import org.tensorflow.types.family.TFloating;

/**
 * The fields of a batch of smoke at one time, as operands. Immutable. {@link Smoke} makes the first
 * one. Centred fields are {@code [batch, z, y, x]}.
 */
public final class SmokeState<T extends TFloating> implements FluidState<SmokeState<T>> {
  private final State state;

  SmokeState(State state) {
    this.state = state;
  }

  /** On the faces, in length a unit of time. */
  public Velocity<T> velocity() {
    return state.velocity();
  }

  /** How much smoke each cell holds, in a unit of your choice: {@code [batch, z, y, x]}. */
  public Operand<T> density() {
    return state.scalar(Scalar.DENSITY.toString());
  }

  /** The temperature, which a state has only if something uses or gives one. */
  public Operand<T> temperature() {
    return state.scalar(Scalar.TEMPERATURE.toString());
  }

  /**
   * A scalar of any name, such as one of {@link SmokeBuilder#scalar}. Replace it with {@link
   * #withFields}.
   */
  public Operand<T> scalar(String name) {
    return state.scalar(name);
  }

  /** The last step's pressure over density. The next step starts its solve from it. */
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

  /**
   * The fields by the names that frames use: u, v, (w), density, (temperature), any further
   * scalars, pressure.
   */
  @Override
  public Map<String, Operand<T>> fields() {
    return state.typedFields();
  }

  /** The state with another velocity. The next step projects it. */
  public SmokeState<T> withVelocity(Velocity<T> newVelocity) {
    return new SmokeState<>(state.withVelocity(newVelocity));
  }

  /** Adds a correction, such as a network's. The next step projects it. */
  public SmokeState<T> plusVelocity(Velocity<T> change) {
    return withVelocity(velocity().plus(change));
  }

  /** The state with another density, {@code [batch, z, y, x]}. */
  public SmokeState<T> withDensity(Operand<T> density) {
    return new SmokeState<>(state.with(Scalar.DENSITY.toString(), density));
  }

  /** The state with this temperature, {@code [batch, z, y, x]}, which it carries from now on. */
  public SmokeState<T> withTemperature(Operand<T> temperature) {
    return new SmokeState<>(state.with(Scalar.TEMPERATURE.toString(), temperature));
  }

  @Override
  public SmokeState<T> withTime(Operand<TFloat64> newTime) {
    return new SmokeState<>(state.withTime(newTime));
  }

  @Override
  public SmokeState<T> withFields(Map<String, ? extends Operand<? extends TFloating>> fields) {
    return new SmokeState<>(state.withFields(fields));
  }

  State named() {
    return state;
  }
}
