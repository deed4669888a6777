package io.solenoid.internal.pressure;

import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.runtime.SharedConstants.DeviceLayout;
import io.solenoid.internal.runtime.SharedConstants.Method;

/**
 * What a user chose in a {@code PressureSolver}.
 *
 * @param limit of the iterations, or the number of sweeps
 * @param layout for the CUDA solver; {@code NONE} leaves the choice to {@link Plan}
 * @param stockOps whether to use stock ops, where the method has such an implementation
 */
public record SolverSettings(
    Method method,
    double tolerance,
    int limit,
    DeviceLayout layout,
    boolean preconditioned,
    boolean xla,
    boolean stockOps) {
  /** The same solver inside an operator of this implementation. */
  public SolverSettings on(Implementation implementation) {
    return new SolverSettings(
        method,
        tolerance,
        limit,
        layout,
        preconditioned,
        xla,
        implementation != Implementation.NATIVE);
  }
}
