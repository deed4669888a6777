package io.solenoid.liquid;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Internal;
import io.solenoid.physics.Domain;
import java.util.Arrays;

/**
 * A liquid's surface, as a closed mesh of triangles. Immutable. A 2D liquid gives a slab, one cell
 * thick, whose outline is that of marching squares.
 */
public final class Surface {
  private final float[] vertices;
  private final int[] triangles;
  private final double thickness;

  Surface(float[] vertices, int[] triangles, double thickness) {
    this.vertices = vertices;
    this.triangles = triangles;
    this.thickness = thickness;
  }

  /** Round particles at these positions, {@code [particles, dims]} as in a frame. */
  public static Surface of(Domain domain, FieldArray positions) {
    long[] shape = positions.shape();
    if (shape.length != 2 || shape[1] != domain.grid().dims()) {
      throw new IllegalArgumentException(
          "The positions have shape %s, but must be [particles, %d]."
              .formatted(Arrays.toString(shape), domain.grid().dims()));
    }
    return MarchingCubes.of(
        domain.grid(), LevelSet.of(domain.geometry().cells(), positions.toFloats()));
  }

  /** Round the cells that hold 1, among others that hold 0. Values between smooth it. */
  @Internal
  public static Surface around(Grid grid, FieldArray cells) {
    float[] values = cells.toFloats();
    // Along each axis in turn, a node takes the mean of the cells on its two sides.
    for (int a = 0, stride = 1; a < grid.dims(); stride *= grid.cells(a++) + 1) {
      int n = grid.cells(a);
      float[] nodes = new float[values.length / n * (n + 1)];
      for (int line = 0; line < nodes.length / stride; line++) {
        int i = line % (n + 1);
        int low = (line / (n + 1) * n + Math.max(i - 1, 0)) * stride;
        int high = (line / (n + 1) * n + Math.min(i, n - 1)) * stride;
        for (int at = 0; at < stride; at++) {
          nodes[line * stride + at] = (values[low + at] + values[high + at]) / 2;
        }
      }
      values = nodes;
    }
    for (int node = 0; node < values.length; node++) {
      values[node] = 0.4f - values[node];
    }
    return MarchingCubes.of(grid, values);
  }

  /** x, y and z of each vertex in turn. */
  public float[] vertices() {
    return vertices.clone();
  }

  /** Three vertices for each triangle, anticlockwise as seen from outside. */
  public int[] triangles() {
    return triangles.clone();
  }

  /** The outward unit normal of each vertex, laid out like the vertices. */
  public float[] normals() {
    double[] sums = new double[vertices.length];
    for (int first = 0; first < triangles.length; first += 3) {
      for (int a = 0; a < 3; a++) {
        double area = doubleArea(first, a);
        for (int corner = first; corner < first + 3; corner++) {
          sums[3 * triangles[corner] + a] += area;
        }
      }
    }
    float[] normals = new float[sums.length];
    for (int at = 0; at < sums.length; at += 3) {
      double length =
          Math.sqrt(
              sums[at] * sums[at] + sums[at + 1] * sums[at + 1] + sums[at + 2] * sums[at + 2]);
      for (int a = 0; a < 3; a++) {
        normals[at + a] = (float) (length > 0 ? sums[at + a] / length : a % 2);
      }
    }
    return normals;
  }

  /** What it encloses; in 2D, the area. */
  public double volume() {
    double sum = 0;
    for (int first = 0; first < triangles.length; first += 3) {
      sum += doubleArea(first, 0) * (at(first, 0) + at(first + 1, 0) + at(first + 2, 0));
    }
    return sum / 6 / thickness;
  }

  /** Of a triangle as seen along an axis, with a sign. */
  private double doubleArea(int first, int axis) {
    int p = (axis + 1) % 3;
    int q = (axis + 2) % 3;
    return (at(first + 1, p) - at(first, p)) * (at(first + 2, q) - at(first, q))
        - (at(first + 1, q) - at(first, q)) * (at(first + 2, p) - at(first, p));
  }

  private double at(int corner, int axis) {
    return vertices[3 * triangles[corner] + axis];
  }
}
