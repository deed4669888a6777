package io.solenoid.internal;

import java.util.SplittableRandom;

/** Derives seeds from seeds, so that no draw depends on the order of the others. */
public final class Seeds {
  private Seeds() {}

  public static long of(long seed, long number) {
    return new SplittableRandom(new SplittableRandom(seed).nextLong() + number).nextLong();
  }

  public static long of(long seed, String name) {
    return name.chars().asLongStream().reduce(seed, Seeds::of);
  }
}
