package io.solenoid.internal.value;

/**
 * What a value that varies in time is evaluated at: a time for each entry, and the controls.
 *
 * @param dt the step that this time belongs to, or 0
 */
public record Clock(Quantity time, Quantity dt, Controls controls) {
  /** At time 0, with each control's fallback. */
  public static final Clock START = new Clock(Quantity.ZERO, Quantity.ZERO, Controls.FALLBACKS);

  public Clock at(Quantity newTime) {
    return new Clock(newTime, dt, controls);
  }
}
