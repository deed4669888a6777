package io.solenoid.app.validate;

import java.util.Locale;

/**
 * A measured figure beside its reference. The error is relative unless the tolerance says
 * otherwise.
 */
public record Finding(
    String quantity,
    double measured,
    double reference,
    String error,
    String tolerance,
    boolean met) {
  static Finding within(double share, String quantity, double measured, double reference) {
    double error = measured / reference - 1;
    return new Finding(
        quantity,
        measured,
        reference,
        percent(error),
        String.format(Locale.ROOT, "%.0f%%", 100 * share),
        Math.abs(error) <= share);
  }

  /** For information: there is no tolerance. */
  static Finding beside(String quantity, double measured, double reference) {
    return new Finding(quantity, measured, reference, percent(measured / reference - 1), "", true);
  }

  static Finding atLeast(double least, String quantity, double measured, double reference) {
    return new Finding(quantity, measured, reference, "", "from " + least, measured >= least);
  }

  static Finding atMost(double most, String quantity, double measured) {
    return new Finding(quantity, measured, 0, "", "up to " + most, measured <= most);
  }

  private static String percent(double share) {
    return String.format(Locale.ROOT, "%+.2f%%", 100 * share);
  }
}
