package io.solenoid.app.bench;

import io.solenoid.internal.Lists;
import io.solenoid.internal.render.Table;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;

/** The cost of ten free bodies, against that of ten with a prescribed motion in the same scene. */
public final class BodySpeed {
  private static final int STEPS = 5;

  private BodySpeed() {}

  private static Scene scene(String fluid, int dims, boolean free) {
    List<Integer> cells = dims == 2 ? List.of(320, 192) : List.of(80, 48, 32);
    double radius = dims == 2 ? 12 : 5;
    UnaryOperator<List<Double>> vector = all -> all.subList(0, dims);
    List<String> bodies =
        Lists.of(
            10,
            i ->
                "{sphere: {center: %s, radius: %s}, velocity: %s%s}"
                    .formatted(
                        vector.apply(
                            List.of(
                                (i % 5 + 0.6) * cells.get(0) / 5.2,
                                (Math.floorDiv(i, 5) + 0.8) * cells.get(1) / 3,
                                16.3)),
                        radius,
                        vector.apply(List.of(0.0, i % 2 == 0 ? 0.2 : -0.2, 0.0)),
                        free ? ", free: {mass_ratio: " + (i % 2 == 0 ? 0.5 : 2) + "}" : ""));
    String gravity = "gravity: " + vector.apply(List.of(0.0, -0.02, 0.0));
    String physics =
        fluid.equals("liquid")
            ? "fluid: liquid, %s, liquid: [{box: {min: %s, max: %s}}]"
                .formatted(
                    gravity,
                    Collections.nCopies(dims, 0),
                    vector.apply(List.of(1.0 * cells.get(0), cells.get(1) * 0.625, 32.0)))
            : "viscosity: 0.05, advection: " + fluid + (free ? ", " + gravity : "");
    return Scene.parse("{cells: %s, %s, obstacles: %s}".formatted(cells, physics, bodies));
  }

  /** The two take turns, and each figure is the median over the repeats. */
  public static Table table(int repeats) {
    List<List<String>> rows = new ArrayList<>();
    for (int dims = 2; dims <= 3; dims++) {
      for (String fluid : List.of("central", "maccormack", "liquid")) {
        try (Simulation prescribed = scene(fluid, dims, false).start();
            Simulation free = scene(fluid, dims, true).start()) {
          prescribed.step(0.5, 3);
          free.step(0.5, 3);
          double[][] times = new double[3][repeats];
          for (int i = 0; i < repeats; i++) {
            times[0][i] = Stopwatch.millis(() -> prescribed.step(0.5, STEPS)) / STEPS;
            times[1][i] = Stopwatch.millis(() -> free.step(0.5, STEPS)) / STEPS;
            times[2][i] = times[1][i] / times[0][i];
          }
          rows.add(
              Lists.join(
                  List.of(fluid, free.grid().toString()),
                  Arrays.stream(times)
                      .map(each -> String.format(Locale.ROOT, "%.2f", Stopwatch.median(each)))
                      .toList()));
        }
      }
    }
    return new Table(List.of("fluid", "cells", "prescribed, ms", "free, ms", "ratio"), rows);
  }
}
