package io.solenoid.internal.runtime;

import com.sun.management.OperatingSystemMXBean;
import java.lang.management.ManagementFactory;

/** What this machine, or its container, has. */
public final class Memory {
  private Memory() {}

  public static double physicalBytes() {
    return (double)
        ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class).getTotalMemorySize();
  }
}
