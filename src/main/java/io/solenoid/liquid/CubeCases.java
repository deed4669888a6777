package io.solenoid.liquid;

import io.solenoid.internal.Lists;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The 256 cases of marching cubes, derived and not tabulated. Bit a of a corner says that it is the
 * upper one along axis a. An edge is three times its lower corner, plus its axis.
 *
 * <p>The surface crosses a face of the cube in the segments of marching squares, which cut off each
 * run of corners that are inside. Two cubes agree on the face that they share, so the surface is
 * closed.
 */
final class CubeCases {
  /**
   * GhostCells in a ring, anticlockwise as seen from outside. A fan that is not {@code plain} would
   * lie in a face.
   */
  @SuppressWarnings("ArrayRecordComponent")
  record Ring(int[] edges, boolean plain) {}

  private static final List<List<Ring>> CASES = Lists.of(256, CubeCases::derive);

  private CubeCases() {}

  /** For the corners inside, as bits. */
  static List<Ring> rings(int inside) {
    return CASES.get(inside);
  }

  private static List<Ring> derive(int inside) {
    Map<Integer, Integer> next = new TreeMap<>();
    for (int face = 0; face < 6; face++) {
      int[] corners = cornersOf(face / 2, face % 2);
      IntPredicate isInside = i -> ((inside >> corners[i % 4]) & 1) != 0;
      IntUnaryOperator edgeAfter = i -> edge(corners[i % 4], corners[(i + 1) % 4]);
      for (int i = 0; i < 4; i++) {
        if (!isInside.test(i) && isInside.test(i + 1)) {
          int last = i + 1;
          while (isInside.test(last + 1)) {
            last++;
          }
          next.put(edgeAfter.applyAsInt(i), edgeAfter.applyAsInt(last));
        }
      }
    }
    List<Ring> rings = new ArrayList<>();
    while (!next.isEmpty()) {
      IntStream.Builder ring = IntStream.builder();
      for (Integer edge = next.keySet().iterator().next();
          edge != null && next.containsKey(edge); ) {
        ring.add(edge);
        edge = next.remove(edge);
      }
      int[] edges = ring.build().toArray();
      rings.add(
          new Ring(
              edges,
              IntStream.range(2, edges.length - 1).noneMatch(i -> shareAFace(edges[0], edges[i]))));
    }
    return rings;
  }

  /** Anticlockwise, as seen from outside the cube. */
  private static int[] cornersOf(int axis, int side) {
    int base = side << axis;
    int first = 1 << ((axis + 2 - side) % 3);
    int second = 1 << ((axis + 1 + side) % 3);
    return new int[] {base, base | first, base | first | second, base | second};
  }

  private static int edge(int from, int to) {
    return 3 * (from & to) + Integer.numberOfTrailingZeros(from ^ to);
  }

  private static boolean shareAFace(int one, int other) {
    return IntStream.range(0, 3)
        .anyMatch(
            a -> a != one % 3 && a != other % 3 && ((((one / 3) ^ (other / 3)) >> a) & 1) == 0);
  }
}
