package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.internal.Seeds;
import io.solenoid.internal.step.ParticleArrays;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;

/** The frames of some runs that were simulated together, dealt out as shuffled batches. */
final class Round {
  final long number;
  private final Recipe recipe;
  private final Batch runs;
  private final List<Integer> order = new ArrayList<>();
  private int shuffledFor = -1;

  /** The batch has an entry for each run of the stream's share, with all its frames. */
  Round(Recipe recipe, long number, Batch runs) {
    this.recipe = recipe;
    this.number = number;
    this.runs = runs;
  }

  Batch batch(int index) {
    int pass = index / recipe.batchesAPass();
    if (pass != shuffledFor) {
      order.clear();
      order.addAll(Lists.of(recipe.runs() * recipe.windowsARun(), window -> window));
      Collections.shuffle(order, new Random(Seeds.of(Seeds.of(recipe.seed(), -1 - number), pass)));
      if (recipe.balanced()) {
        takeRunsInTurn();
      }
      shuffledFor = pass;
    }
    int first = index % recipe.batchesAPass() * recipe.batch();
    List<Integer> windows =
        order.subList(first, first + recipe.batch()).stream()
            .filter(window -> recipe.share().owns(window % recipe.runs()))
            .toList();
    return new Batch(
        gather(windows, start -> runs.parameters()),
        frames(windows, runs.frames()),
        frames(windows, runs.fineFrames()));
  }

  /** Each run's windows stay in their order. */
  private void takeRunsInTurn() {
    int[] taken = new int[recipe.runs()];
    for (int window : List.copyOf(order)) {
      int run = window % recipe.runs();
      order.set(taken[run]++ * recipe.runs() + run, window);
    }
  }

  private List<Map<String, FieldArray>> frames(
      List<Integer> windows, List<Map<String, FieldArray>> all) {
    return Lists.of(
        all.isEmpty() ? 0 : recipe.window(),
        offset -> gather(windows, start -> all.get(start + offset)));
  }

  /** Stacks each window's run from the arrays that belong to its first frame. */
  private Map<String, FieldArray> gather(
      List<Integer> windows, IntFunction<Map<String, FieldArray>> arrays) {
    Map<String, List<FieldArray>> entries = new LinkedHashMap<>();
    for (int window : windows) {
      arrays
          .apply(window / recipe.runs())
          .forEach(
              (name, array) ->
                  entries
                      .computeIfAbsent(name, unused -> new ArrayList<>())
                      .add(array.entry(window % recipe.runs() / recipe.share().count())));
    }
    Map<String, FieldArray> stacked = new LinkedHashMap<>();
    entries.forEach((name, list) -> stacked.put(name, ParticleArrays.stackPadded(list)));
    return Collections.unmodifiableMap(stacked);
  }
}
