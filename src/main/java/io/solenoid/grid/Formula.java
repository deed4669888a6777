package io.solenoid.grid;

import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat64;
import org.tensorflow.types.family.TFloating;

/** One number of a {@link Value} as a function of place, time or controls, built from stock ops. */
@FunctionalInterface
public interface Formula {
  /** The number for these inputs, in a shape that broadcasts against them. */
  Operand<? extends TFloating> at(Inputs inputs);

  /**
   * The arguments of a formula. Each is in float64, and broadcasts against a field of shape {@code
   * [batch, z, y, x]}. Only Solenoid implements it.
   */
  interface Inputs {
    /** Builds the formula's ops. */
    Ops tf();

    /** The samples' x coordinates. */
    Operand<TFloat64> x();

    /** The samples' y coordinates. */
    Operand<TFloat64> y();

    /** The samples' z coordinates, in 3D. */
    Operand<TFloat64> z();

    /** Each batch entry's time. */
    Operand<TFloat64> time();

    /** Another number, such as an operand of shape {@code [batch]} or a {@link Value#control}. */
    Operand<TFloat64> number(Value value);
  }
}
