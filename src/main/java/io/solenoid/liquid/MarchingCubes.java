package io.solenoid.liquid;

import io.solenoid.grid.Grid;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Turns levels on the corners of the cells into closed triangles. A layer of nodes just beyond the
 * sides is outside, so the surface closes along them. A 2D grid is a slab, one cell thick.
 */
final class MarchingCubes {
  /** No vertex is nearer to a node than this, in cells, so none coincide. */
  private static final double APART = 1e-3;

  private final Grid grid;
  private final float[] levels;

  /** The nodes on each axis, with the layers beyond the sides. */
  private final int[] nodes = new int[3];

  private final double[] spacing = new double[3];

  /** For two layers of nodes in turn: one more than the vertex on each edge, or 0. */
  private final int[][] onEdge = new int[2][];

  private float[] vertices = new float[96];
  private int vertexCount;
  private final IntStream.Builder triangles = IntStream.builder();

  private MarchingCubes(Grid grid, float[] levels) {
    this.grid = grid;
    this.levels = levels;
    for (int a = 0; a < 3; a++) {
      nodes[a] = (a < grid.dims() ? grid.cells(a) : 1) + 3;
      spacing[a] = grid.spacing(a < grid.dims() ? a : 0);
    }
    Arrays.setAll(onEdge, unused -> new int[3 * nodes[0] * nodes[1]]);
  }

  /** The levels are negative inside, with x fastest. */
  static Surface of(Grid grid, float[] levels) {
    MarchingCubes cubes = new MarchingCubes(grid, levels);
    cubes.march();
    double thickness = grid.dims() == 2 ? cubes.spacing[2] * (1 + 2 * APART) : 1;
    return new Surface(
        Arrays.copyOf(cubes.vertices, 3 * cubes.vertexCount),
        cubes.triangles.build().toArray(),
        thickness);
  }

  private void march() {
    int width = nodes[0];
    byte[] below = insideOf(0);
    for (int k = 0; k < nodes[2] - 1; k++) {
      byte[] above = insideOf(k + 1);
      Arrays.fill(onEdge[(k + 1) % 2], 0);
      for (int at = 0; at < below.length - width - 1; at++) {
        int inside = square(below, at) | square(above, at) << 4;
        if (inside != 0 && inside != 255) {
          for (CubeCases.Ring ring : CubeCases.rings(inside)) {
            add(ring, at % width, at / width, k);
          }
        }
      }
      below = above;
    }
  }

  private int square(byte[] layer, int at) {
    return layer[at]
        | layer[at + 1] << 1
        | layer[at + nodes[0]] << 2
        | layer[at + nodes[0] + 1] << 3;
  }

  private byte[] insideOf(int k) {
    byte[] inside = new byte[nodes[0] * nodes[1]];
    for (int j = 1; j < nodes[1] - 1 && k > 0 && k < nodes[2] - 1; j++) {
      for (int i = 1, row = index(0, j, k); i < nodes[0] - 1; i++) {
        inside[j * nodes[0] + i] = (byte) (levels[row + i] < 0 ? 1 : 0);
      }
    }
    return inside;
  }

  private int index(int i, int j, int k) {
    return ((grid.dims() == 2 ? 0 : k - 1) * (nodes[1] - 2) + j - 1) * (nodes[0] - 2) + i - 1;
  }

  private void add(CubeCases.Ring ring, int i, int j, int k) {
    int[] around = new int[ring.edges().length];
    double[] middle = new double[3];
    for (int n = 0; n < around.length; n++) {
      int corner = ring.edges()[n] / 3;
      around[n] =
          vertex(ring.edges()[n] % 3, i + (corner & 1), j + ((corner >> 1) & 1), k + (corner >> 2));
      for (int a = 0; a < 3; a++) {
        middle[a] += vertices[3 * around[n] + a] / (double) around.length;
      }
    }
    int hub = ring.plain() ? around[0] : newVertex(middle);
    for (int n = 0; n < around.length; n++) {
      int following = around[(n + 1) % around.length];
      if (around[n] != hub && following != hub) {
        triangles.add(hub).add(around[n]).add(following);
      }
    }
  }

  /** On the edge that goes from a node along an axis. */
  private int vertex(int axis, int i, int j, int k) {
    int slot = 3 * (j * nodes[0] + i) + axis;
    if (onEdge[k % 2][slot] == 0) {
      double[] place = {i - 1, j - 1, k - 1};
      int[] upper = {i, j, k};
      upper[axis]++;
      double share = upper[axis] == 1 ? 1 : 0;
      if (upper[axis] > 1 && upper[axis] < nodes[axis] - 1) {
        double low = levels[index(i, j, k)];
        share = low / (low - levels[index(upper[0], upper[1], upper[2])]);
      }
      place[axis] += Math.max(APART, Math.min(share, 1 - APART));
      Arrays.setAll(place, a -> place[a] * spacing[a]);
      onEdge[k % 2][slot] = 1 + newVertex(place);
    }
    return onEdge[k % 2][slot] - 1;
  }

  private int newVertex(double[] place) {
    if (3 * vertexCount == vertices.length) {
      vertices = Arrays.copyOf(vertices, 2 * vertices.length);
    }
    for (int a = 0; a < 3; a++) {
      vertices[3 * vertexCount + a] = (float) place[a];
    }
    return vertexCount++;
  }
}
