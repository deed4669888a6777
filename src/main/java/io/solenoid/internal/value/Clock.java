package io.solenoid.internal.value;

import java.util.List;

/**
 * What a value that varies in time is evaluated at: a time for each entry, and the controls.
 *
 * @param dt the step that this time belongs to, or 0
 * @param poses of the free bodies, in their order; none leaves them where they start
 */
public record Clock(Quantity time, Quantity dt, Controls controls, List<Pose> poses) {
  /** At time 0, with each control's fallback. */
  public static final Clock START = new Clock(Quantity.ZERO, Quantity.ZERO, Controls.FALLBACKS);

  public Clock(Quantity time, Quantity dt, Controls controls) {
    this(time, dt, controls, List.of());
  }

  public Clock at(Quantity newTime) {
    return new Clock(newTime, dt, controls, poses);
  }

  public Clock with(List<Pose> newPoses) {
    return new Clock(time, dt, controls, newPoses);
  }
}
