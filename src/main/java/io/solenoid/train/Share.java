package io.solenoid.train;

/** One of so many parts of the data. The parts take the runs in turn. */
record Share(int index, int count) {
  static final Share ALL = new Share(0, 1);

  boolean owns(int run) {
    return run % count == index;
  }

  /** How many of a round's runs it owns. */
  long runsOf(int all) {
    return ((long) all + count - 1 - index) / count;
  }
}
