package io.solenoid.io;

import io.solenoid.internal.Internal;
import io.solenoid.simulation.Simulation;

/** The archives that hold fields: frames, and the results of a solve or of a gradient. */
@Internal
public final class FrameFile {
  private static final int VERSION = 1;

  private FrameFile() {}

  public static Npz empty() {
    return new Npz().put("version", VERSION);
  }

  public static Npz of(Simulation simulation) {
    Npz frame = empty().put("time", simulation.time());
    simulation.frame(0).forEach(frame::put);
    return frame;
  }
}
