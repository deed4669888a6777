package io.solenoid.train;

/** Checks a count that a user gives. */
final class Counts {
  private Counts() {}

  static int atLeast(int least, int value, String name) {
    if (value < least) {
      throw new IllegalArgumentException(
          "The " + name + " must be " + least + " or more, not " + value + ".");
    }
    return value;
  }
}
