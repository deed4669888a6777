package io.solenoid.scene;

import io.solenoid.internal.Seeds;
import java.util.List;
import java.util.SplittableRandom;

/** The values that a number of a scene may take. */
record Range(double low, double high, boolean logarithmic) {
  static Range of(Entry entry) {

    entry.allow("uniform", "log_uniform");
    List<Entry> given = List.copyOf(entry.keys.values());
    if (given.size() != 1 || given.get(0).items.size() != 2) {
      throw entry.error("write a range as {uniform: [low, high]} or {log_uniform: [low, high]}.");
    }
    List<Entry> ends = given.get(0).items;
    boolean logarithmic = entry.find("log_uniform").isPresent();
    Range range =
        new Range(
            logarithmic ? ends.get(0).positive() : ends.get(0).number(),
            ends.get(1).number(),
            logarithmic);
    if (range.low > range.high) {
      throw entry.error("the range runs backward. Write its lower end first.");
    }
    return range;
  }

  /** Each key has its own draw, so adding a range to a scene changes no other. */
  double draw(long seed, String path) {
    return at(new SplittableRandom(Seeds.of(seed, path)).nextDouble());
  }

  /** The value below which this share of the draws falls. */
  double at(double share) {
    return logarithmic ? low * Math.pow(high / low, share) : low + (high - low) * share;
  }
}
