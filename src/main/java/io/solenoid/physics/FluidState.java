package io.solenoid.physics;

import io.solenoid.internal.Internal;
import java.util.List;
import java.util.Map;
import org.tensorflow.Operand;
import org.tensorflow.types.family.TFloating;

/** What a step takes and gives. Only Solenoid implements it. */
public interface FluidState<S extends FluidState<S>> {
  /** The fields by the names that frames use. */
  Map<String, ? extends Operand<? extends TFloating>> fields();

  /** All that the next step reads: the fields, in their order, and then the rest. */
  @Internal
  List<Operand<?>> operands();

  /** A state of the same kind with other {@link #operands}. */
  @Internal
  S withOperands(List<Operand<?>> operands);
}
