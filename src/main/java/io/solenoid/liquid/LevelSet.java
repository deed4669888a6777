package io.solenoid.liquid;

import io.solenoid.internal.grid.Lattice;
import io.solenoid.internal.runtime.NativeLibrary;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The level set of Zhu and Bridson, as Amevor et al. use it, on the corners of the cells. A point
 * lies in the liquid if the weighted mean of the particles round it is nearer than a radius.
 *
 * <p>That rule alone fills narrow gaps and thin spray, and leaves holes where particles lie
 * unevenly. So a point with under a third of the bulk's weight is always air, and one with over two
 * thirds is always liquid.
 */
final class LevelSet {
  private final Lattice cells;
  private final int dims;

  /** In cells. With these two a flat surface and a lone particle both keep their volume. */
  private final float reach;

  private final float radius;

  /** The sum of the weights deep in the liquid. */
  private final double bulk;

  private final int[] nodes = {1, 1, 1};

  /** For each node: the sum of the weights, and of the weighted ways to the particles. */
  private final float[] sums;

  private LevelSet(Lattice cells) {
    this.cells = cells;
    dims = cells.dims();
    reach = dims == 2 ? 1.09f : 1.26f;
    radius = dims == 2 ? 0.282f : 0.31f;
    bulk = Math.pow(2 * reach, dims) * Math.PI * (dims == 2 ? 1 / 4.0 : 64 / 315.0);
    for (int a = 0; a < dims; a++) {
      nodes[a] = cells.grid().cells(a) + 1;
    }
    sums = new float[Math.multiplyExact(4, nodes[0] * nodes[1] * nodes[2])];
  }

  /**
   * Negative in the liquid, with x fastest. The positions are x, y, (z) for each particle in turn.
   */
  static float[] of(Lattice cells, float[] positions) {
    LevelSet set = new LevelSet(cells);
    // Each thread owns some rows of nodes, so the sums do not depend on their number.
    int owners = NativeLibrary.threads();
    IntStream.range(0, owners).parallel().forEach(owner -> set.add(positions, owner, owners));
    return set.levels();
  }

  private void add(float[] positions, int owner, int owners) {
    float[] scale = new float[3];
    int[][] index = new int[3][4];
    float[][] way = new float[3][4];
    int[] count = {1, 1, 1};
    int[] ownerOf = IntStream.range(0, nodes[dims - 1]).map(layer -> layer / 8 % owners).toArray();
    for (int a = 0; a < dims; a++) {
      scale[a] = (float) (1 / cells.grid().spacing(a));
    }
    for (int first = 0; first < positions.length; first += dims) {
      for (int a = dims - 1; a >= 0 && (a == dims - 1 || count[dims - 1] > 0); a--) {
        float place = positions[first + a] * scale[a];
        int low = (int) (place - reach + 2) - 1;
        count[a] = 0;
        for (int i = low; i < low + 3 && i < place + reach; i++) {
          int node = cells.isPeriodic(a) ? Math.floorMod(i, nodes[a] - 1) : i;
          if (node >= 0 && node < nodes[a] && (a < dims - 1 || ownerOf[node] == owner)) {
            index[a][count[a]] = node;
            way[a][count[a]++] = place - i;
          }
        }
      }
      if (count[dims - 1] > 0) {
        add(index, way, count);
      }
    }
  }

  private void add(int[][] index, float[][] way, int[] count) {
    float inverse = 1 / (reach * reach);
    for (int k = 0; k < count[2]; k++) {
      for (int j = 0; j < count[1]; j++) {
        float y = way[1][j];
        float z = way[2][k];
        float rest = 1 - (y * y + z * z) * inverse;
        int row = (index[2][k] * nodes[1] + index[1][j]) * nodes[0];
        for (int i = 0; i < count[0]; i++) {
          float x = way[0][i];
          float root = rest - x * x * inverse;
          root = (root + Math.abs(root)) / 2;
          float weight = root * root * root;
          int at = 4 * (row + index[0][i]);
          sums[at] += weight;
          sums[at + 1] += weight * x;
          sums[at + 2] += weight * y;
          sums[at + 3] += weight * z;
        }
      }
    }
  }

  private float[] levels() {
    float[] levels = new float[sums.length / 4];
    Arrays.fill(levels, 1 / 3f);
    int[] at = new int[3];
    int node = 0;
    for (at[2] = 0; at[2] < nodes[2]; at[2]++) {
      for (at[1] = 0; at[1] < nodes[1]; at[1]++) {
        for (at[0] = 0; at[0] < nodes[0]; at[0]++, node++) {
          int from = 4 * distinct(node, at);
          if (sums[from] > 0) {
            levels[node] = (float) level(from, at);
          }
        }
      }
    }
    return levels;
  }

  /** On a periodic axis the last node is the first. */
  private int distinct(int node, int[] at) {
    int first = node;
    for (int a = 0, stride = 1; a < dims; stride *= nodes[a++]) {
      first -= at[a] == nodes[a] - 1 && cells.isPeriodic(a) ? at[a] * stride : 0;
    }
    return first;
  }

  /**
   * The paper takes the distance less the radius. Their roots have the same zeros, and across a
   * flat surface they rise evenly, half as fast as the share of the bulk falls. So marching cubes
   * places that surface without bias.
   */
  private double level(int from, int[] at) {
    double squares = 0;
    double share = sums[from] / bulk;
    for (int a = 0; a < dims; a++) {
      // On a side the particles' mirror images double the weight, and cancel the way across it.
      if ((at[a] == 0 || at[a] == nodes[a] - 1) && !cells.isPeriodic(a)) {
        share *= 2;
      } else {
        squares += Math.pow(sums[from + 1 + a] / sums[from], 2);
      }
    }
    double paper = Math.sqrt(Math.sqrt(squares)) - Math.sqrt(radius);
    return Math.max((1 / 3.0 - share) / 2, Math.min(paper, (2 / 3.0 - share) / 2));
  }
}
