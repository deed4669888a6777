package io.solenoid.physics;

import io.solenoid.internal.Internal;
import io.solenoid.internal.Lists;
import java.util.List;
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

  /** All that the next step reads: the fields, in their order, and then the time. */
  @Internal
  default List<Operand<?>> operands() {
    return Lists.join(List.copyOf(fields().values()), List.of(time()));
  }

  /** A state of the same kind with other {@link #operands}. */
  @Internal
  S withOperands(List<Operand<?>> operands);
}
