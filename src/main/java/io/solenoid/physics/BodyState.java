package io.solenoid.physics;

import org.tensorflow.Operand;
import org.tensorflow.types.family.TFloating;

/**
 * The free bodies of a state, in the order in which they were added. Each operand is {@code [batch,
 * bodies, components]}, x first. Only Solenoid implements it.
 */
public interface BodyState<T extends TFloating> {
  /** The centres of mass. They are not wrapped round a periodic axis. */
  Operand<T> centers();

  /** The angle in radians in 2D; in 3D a unit quaternion, with its real part first. */
  Operand<T> orientations();

  /** Of the centres of mass. */
  Operand<T> velocities();

  /** In radians a unit of time: one component in 2D, and three in 3D. */
  Operand<T> spins();
}
