package io.solenoid.grid;

/** A direction. x is the last axis of an array, and y points up. */
public enum Axis {
  X(0),
  Y(1),
  Z(2);

  private final int index;

  Axis(int index) {
    this.index = index;
  }

  /** The position in a vector: 0 for x. */
  public int index() {
    return index;
  }
}
