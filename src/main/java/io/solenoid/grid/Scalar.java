package io.solenoid.grid;

import java.util.Locale;

/** A quantity that the flow carries, stored at the cells' centres. */
public enum Scalar {
  DENSITY,
  TEMPERATURE;

  /** The name in scenes and frames. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
