package io.solenoid.scene;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Advice for a name that is not among the known ones. */
final class Spelling {
  private Spelling() {}

  static String advise(String given, List<String> known) {
    String nearest =
        known.stream().min(Comparator.comparingInt(name -> distance(given, name))).orElseThrow();
    return distance(given, nearest) <= Math.max(1, nearest.length() / 3)
        ? "Did you mean '" + nearest + "'?"
        : "Choose from: " + String.join(", ", known) + ".";
  }

  /** The fewest letters to insert, remove or replace. */
  private static int distance(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 0; i < a.length(); i++) {
      int diagonal = row[0]++;
      for (int j = 1; j <= b.length(); j++) {
        int replaced = diagonal + (a.charAt(i) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()];
  }
}
