package io.solenoid.internal.render;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.runtime.Implementation;
import io.solenoid.internal.tf.FieldFactory;
import io.solenoid.internal.tf.Fusion;
import io.solenoid.simulation.Simulation;
import io.solenoid.simulation.internal.Engine;
import java.awt.geom.Point2D;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.tensorflow.proto.DataType;

/** The true outlines of the obstacles in 2D, from their signed distance by marching squares. */
public final class Outlines {
  private final int width;
  private final int height;
  private final float[] distances;

  /** Closed loops, in shares of the domain with y down. */
  private final List<List<Point2D>> loops = new ArrayList<>();

  private Outlines(FieldArray distance) {
    height = (int) distance.shape()[0];
    width = (int) distance.shape()[1];
    distances = distance.toFloats();
    // Each crossing of an edge between two centres leads to the next, with the obstacle on its
    // left.
    Map<List<Integer>, List<Integer>> next = new LinkedHashMap<>();
    for (int y = -2; y <= height; y++) {
      for (int x = -2; x <= width; x++) {
        if (inside(x, y) != inside(x + 1, y)
            || inside(x, y) != inside(x, y + 1)
            || inside(x, y) != inside(x + 1, y + 1)) {
          link(new int[][] {{x, y}, {x + 1, y}, {x + 1, y + 1}, {x, y + 1}}, next);
        }
      }
    }
    while (!next.isEmpty()) {
      List<Point2D> loop = new ArrayList<>();
      for (List<Integer> edge = next.keySet().iterator().next();
          next.containsKey(edge);
          edge = next.remove(edge)) {
        loop.add(crossing(edge));
      }
      loops.add(loop);
    }
  }

  /** Null in 3D, and without obstacles. */
  public static @Nullable Outlines of(Simulation simulation) {
    return simulation.grid().dims() == 3
            || simulation.engine().fluid().domain().obstacles().isEmpty()
        ? null
        : new Outlines(distances(simulation));
  }

  /** The signed distance of the cells' centres from the obstacles, of which there must be one. */
  static FieldArray distances(Simulation simulation) {
    Engine engine = simulation.engine();
    return engine
        .measure(
            "distance",
            (tf, state) -> {
              try (Fusion fusion = Fusion.open(tf, Implementation.chosen(true, false))) {
                FieldFactory factory =
                    new FieldFactory(tf, DataType.DT_FLOAT, simulation.grid().dims());
                return List.of(
                    fusion
                        .result(
                            engine.fluid().domainAt(state).geometry().immersed().distance(factory))
                        .output());
              }
            })
        .get(0)
        .entry(0);
  }

  /**
   * The first layer beyond the boundary repeats the last cells, and the second is outside, so every
   * loop closes.
   */
  private double distance(int x, int y) {
    return x < -1 || y < -1 || x > width || y > height
        ? Float.MAX_VALUE
        : distances[
            Math.max(0, Math.min(height - 1, y)) * width + Math.max(0, Math.min(width - 1, x))];
  }

  private boolean inside(int x, int y) {
    return distance(x, y) <= 0;
  }

  private void link(int[][] corners, Map<List<Integer>, List<Integer>> next) {
    IntPredicate in = i -> inside(corners[i % 4][0], corners[i % 4][1]);
    BiFunction<Integer, Integer, List<Integer>> edge =
        (from, to) ->
            List.of(
                corners[from % 4][0], corners[from % 4][1], corners[to % 4][0], corners[to % 4][1]);
    for (int i = 0; i < 4; i++) {
      if (in.test(i) && !in.test(i + 1)) {
        int back = i + 1;
        while (!in.test(back + 1)) {
          back++;
        }
        next.put(edge.apply(i, i + 1), edge.apply(back + 1, back));
      }
    }
  }

  /** On an edge from a centre inside to one outside. */
  private Point2D crossing(List<Integer> edge) {
    double depth = distance(edge.get(0), edge.get(1));
    double share = depth / (depth - distance(edge.get(2), edge.get(3)));
    IntToDoubleFunction along =
        axis -> edge.get(axis) + 0.5 + share * (edge.get(2 + axis) - edge.get(axis));
    return new Point2D.Double(along.applyAsDouble(0) / width, 1 - along.applyAsDouble(1) / height);
  }

  /** As an SVG path in the unit square, to be filled by the even-odd rule. */
  public String toSvgPath() {
    return loops.stream()
        .map(
            loop ->
                loop.stream()
                    .map(point -> (float) point.getX() + " " + (float) point.getY())
                    .collect(Collectors.joining("L", "M", "Z")))
        .collect(Collectors.joining());
  }

  /** The pixels of an image that lie inside, row by row from the top. */
  BitSet pixels(int columns, int rows) {
    BitSet covered = new BitSet();
    for (List<Point2D> loop : loops) {
      for (int i = 0; i < loop.size(); i++) {
        Point2D from = loop.get(i);
        Point2D to = loop.get((i + 1) % loop.size());
        int end = Math.min(rows, (int) Math.ceil(Math.max(from.getY(), to.getY()) * rows - 0.5));
        for (int row = Math.max(0, (int) Math.ceil(Math.min(from.getY(), to.getY()) * rows - 0.5));
            row < end;
            row++) {
          double x =
              from.getX()
                  + ((row + 0.5) / rows - from.getY())
                      / (to.getY() - from.getY())
                      * (to.getX() - from.getX());
          covered.flip(
              row * columns + (int) Math.max(0, Math.min(columns, Math.round(x * columns))),
              (row + 1) * columns);
        }
      }
    }
    return covered;
  }
}
