package io.solenoid.physics;

import java.util.Map;
import org.tensorflow.Operand;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.TInt32;
import org.tensorflow.types.family.TFloating;

/** What a step takes and gives. Only Solenoid implements it. */
public interface FluidState<S extends FluidState<S>> {
  /** The fields by the names that frames use. */
  Map<String, ? extends Operand<? extends TFloating>> fields();

  /** The time of each entry, {@code [batch]}; float64 in any precision, so that it never drifts. */
  Operand<TFloat64> time();

  /** The iterations of the last pressure solve: {@code [batch]}. */
  Operand<TInt32> iterations();

  /** The relative residual of the last pressure solve: {@code [batch]}. */
  Operand<? extends TFloating> residual();

  /**
   * The state with some of its {@link #fields} replaced.
   *
   * @throws IllegalArgumentException if it has no field of one of these names
   */
  S withFields(Map<String, ? extends Operand<? extends TFloating>> fields);

  /** The state at another time, {@code [batch]}, which places the moving obstacles. */
  S withTime(Operand<TFloat64> time);
}
