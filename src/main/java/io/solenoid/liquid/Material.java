package io.solenoid.liquid;

import io.solenoid.grid.Value;
import io.solenoid.internal.solid.Coefficient;
import io.solenoid.internal.tf.Expr;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.value.Quantity;
import io.solenoid.physics.Domain;

/**
 * What acts on a liquid beside its pressure.
 *
 * @param viscosity kinematic
 * @param tension the surface tension over the density
 */
record Material(Value gravity, Quantity viscosity, Quantity tension) {
  /** The axis along which gravity is strongest; y unless its numbers tell otherwise. */
  int vertical(int dims) {
    Quantity given = gravity.quantity();
    int axis = 1;
    for (int a = 0; a < dims; a++) {
      boolean stronger =
          given.isFixed()
              ? Math.abs(given.fixed(a)) > Math.abs(given.fixed(axis))
              : given.isZero(axis) && !given.isZero(a);
      axis = stronger ? a : axis;
    }
    return axis;
  }

  /** The viscosity at a domain's time. The run fails if it is an operand below 0. */
  Expr viscosity(FieldFactory factory, Domain now) {
    Coefficient coefficient = new Coefficient(viscosity, null).at(now.clock());
    return coefficient.unlessNegative(factory, coefficient.centred(factory, now.geometry()));
  }
}
