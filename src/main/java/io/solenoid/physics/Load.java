package io.solenoid.physics;

import io.solenoid.internal.Internal;
import io.solenoid.internal.solid.Loads;
import org.tensorflow.Operand;
import org.tensorflow.types.family.TFloating;

/**
 * What the fluid does to one obstacle, over the fluid's density; in 2D for a unit of depth. Forces
 * are {@code [batch, dims]}. Torques are about the obstacle's centre: {@code [batch, 1]} in 2D,
 * positive anticlockwise, and {@code [batch, 3]} in 3D.
 */
public final class Load<T extends TFloating> {
  private final Loads.Parts parts;

  @Internal
  public Load(Loads.Parts parts) {
    this.parts = parts;
  }

  /** The whole force. */
  public Operand<T> force() {
    return parts.pressureForce().plus(parts.viscousForce()).operand();
  }

  /** The whole torque, about the obstacle's centre. */
  public Operand<T> torque() {
    return parts.pressureTorque().plus(parts.viscousTorque()).operand();
  }

  /** The part of the force that comes from the pressure. */
  public Operand<T> pressureForce() {
    return parts.pressureForce().operand();
  }

  /** The rest of the force. */
  public Operand<T> viscousForce() {
    return parts.viscousForce().operand();
  }

  /** The part of the torque that comes from the pressure. */
  public Operand<T> pressureTorque() {
    return parts.pressureTorque().operand();
  }

  /** The rest of the torque. */
  public Operand<T> viscousTorque() {
    return parts.viscousTorque().operand();
  }
}
