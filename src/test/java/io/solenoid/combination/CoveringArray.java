package io.solenoid.combination;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A few combinations that between them hold every allowed pair, or triple, of levels. */
final class CoveringArray {
  private static final int CANDIDATES = 12;

  private CoveringArray() {}

  /**
   * Each row starts from a tuple that is still missing, and is the best of some greedy completions
   * of it.
   */
  static List<Combination> of(int strength, long seed) {
    Random random = new Random(seed);
    Set<List<Enum<?>>> missing = new LinkedHashSet<>(allowed(strength));
    List<Combination> rows = new ArrayList<>();
    while (!missing.isEmpty()) {
      List<Enum<?>> start = missing.iterator().next();
      List<Enum<?>> best =
          Stream.generate(() -> completed(start, strength, missing, random))
              .limit(CANDIDATES)
              .max(
                  Comparator.comparingDouble(
                      row -> gain(row, strength, missing) / new Combination(row).cost()))
              .orElseThrow();
      tuples(singletons(best), strength).forEach(missing::remove);
      rows.add(new Combination(best));
    }
    return rows;
  }

  /** All tuples of levels that a scene may have, each in the order of the factors. */
  static List<List<Enum<?>>> allowed(int strength) {
    return tuples(Combination.FACTORS, strength).stream().filter(Combination::allows).toList();
  }

  private static List<Enum<?>> completed(
      List<Enum<?>> start, int strength, Set<List<Enum<?>>> missing, Random random) {
    List<List<Enum<?>>> factors = new ArrayList<>(Combination.FACTORS);
    factors.removeIf(levels -> !Collections.disjoint(levels, start));
    Collections.shuffle(factors, random);
    List<Enum<?>> row = start;
    for (List<Enum<?>> factor : factors) {
      List<Enum<?>> levels = new ArrayList<>(factor);
      if (!Combination.COSTLY.contains(factor.get(0).getDeclaringClass())) {
        Collections.shuffle(levels, random);
      }
      List<Enum<?>> known = row;
      List<List<Enum<?>>> others = tuples(singletons(row), strength - 1);
      row =
          with(
              row,
              levels.stream()
                  .filter(level -> Combination.allows(with(known, level)))
                  .max(
                      Comparator.comparingLong(
                          level ->
                              others.stream()
                                  .filter(other -> missing.contains(with(other, level)))
                                  .count()))
                  .orElseThrow());
    }
    return row;
  }

  private static final Map<Class<?>, Integer> PLACES =
      IntStream.range(0, Combination.FACTORS.size())
          .boxed()
          .collect(
              Collectors.toMap(i -> Combination.FACTORS.get(i).get(0).getDeclaringClass(), i -> i));

  private static List<Enum<?>> with(List<Enum<?>> row, Enum<?> level) {
    List<Enum<?>> longer = new ArrayList<>(row);
    longer.add(level);
    longer.sort(Comparator.comparing(each -> PLACES.get(each.getDeclaringClass())));
    return longer;
  }

  private static long gain(List<Enum<?>> row, int strength, Set<List<Enum<?>>> missing) {
    return tuples(singletons(row), strength).stream().filter(missing::contains).count();
  }

  private static List<List<Enum<?>>> singletons(List<Enum<?>> row) {
    return row.stream().map(List::<Enum<?>>of).toList();
  }

  private static List<List<Enum<?>>> tuples(List<List<Enum<?>>> factors, int size) {
    if (size == 0) {
      return List.of(List.of());
    }
    List<List<Enum<?>>> all = new ArrayList<>();
    for (int i = 0; i < factors.size(); i++) {
      for (List<Enum<?>> rest : tuples(factors.subList(i + 1, factors.size()), size - 1)) {
        for (Enum<?> level : factors.get(i)) {
          List<Enum<?>> tuple = new ArrayList<>(List.of(level));
          tuple.addAll(rest);
          all.add(tuple);
        }
      }
    }
    return all;
  }
}
