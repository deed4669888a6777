package io.solenoid.physics;

import io.solenoid.internal.Expr;
import org.tensorflow.Operand;
import org.tensorflow.types.family.TFloating;

/**
 * What the fluid does to one obstacle, over the fluid's density; in 2D for a unit of depth. Forces
 * are {@code [batch, dims]}. Torques are about the obstacle's centre: {@code [batch, 1]} in 2D,
 * positive anticlockwise, and {@code [batch, 3]} in 3D.
 */
public final class Load<T extends TFloating> {
  private final Expr pressureForce;
  private final Expr viscousForce;
  private final Expr pressureTorque;
  private final Expr viscousTorque;

  Load(Expr pressureForce, Expr viscousForce, Expr pressureTorque, Expr viscousTorque) {
    this.pressureForce = pressureForce;
    this.viscousForce = viscousForce;
    this.pressureTorque = pressureTorque;
    this.viscousTorque = viscousTorque;
  }

  public Operand<T> force() {
    return pressureForce.plus(viscousForce).operand();
  }

  public Operand<T> torque() {
    return pressureTorque.plus(viscousTorque).operand();
  }

  public Operand<T> pressureForce() {
    return pressureForce.operand();
  }

  public Operand<T> viscousForce() {
    return viscousForce.operand();
  }

  public Operand<T> pressureTorque() {
    return pressureTorque.operand();
  }

  public Operand<T> viscousTorque() {
    return viscousTorque.operand();
  }
}
