package io.solenoid.grid;

import io.solenoid.internal.value.FieldFunction;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat64;

/** The public view of a function's arguments. */
record FormulaInputs(FieldFunction.Arguments arguments) implements Formula.Inputs {
  @Override
  public Ops tf() {
    return arguments.factory().tf();
  }

  @Override
  public Operand<TFloat64> x() {
    return arguments.coordinate(0).operand();
  }

  @Override
  public Operand<TFloat64> y() {
    return arguments.coordinate(1).operand();
  }

  @Override
  public Operand<TFloat64> z() {
    return arguments.coordinate(2).operand();
  }

  @Override
  public Operand<TFloat64> time() {
    return arguments.time().operand();
  }

  @Override
  public Operand<TFloat64> number(Value value) {
    return arguments.number(value.quantity()).operand();
  }
}
