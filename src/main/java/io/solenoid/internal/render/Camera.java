package io.solenoid.internal.render;

import io.solenoid.grid.Grid;
import java.util.Arrays;

/**
 * Sees a whole domain without perspective: 2D from the front, and 3D from above and to the right.
 */
final class Camera {
  private static final int LONGEST_SIDE = 640;
  private static final int BORDER = 8;

  final int width;
  final int height;

  /** The directions to the right, down the picture, and to the eye. */
  private final double[][] axes;

  private final double zoom;
  private final double[] low = new double[3];

  /** Takes a pixel, and the weights that a triangle's three vertices have there. */
  @FunctionalInterface
  interface Painter {
    void paint(int pixel, int[] vertices, double[] weights);
  }

  Camera(Grid grid) {
    double turn = grid.dims() == 2 ? 0 : 0.45;
    double tilt = grid.dims() == 2 ? 0 : 0.42;
    axes =
        new double[][] {
          {Math.cos(turn), 0, -Math.sin(turn)},
          {Math.sin(turn) * Math.sin(tilt), -Math.cos(tilt), Math.cos(turn) * Math.sin(tilt)},
          {Math.sin(turn) * Math.cos(tilt), Math.sin(tilt), Math.cos(turn) * Math.cos(tilt)}
        };
    double[] span = new double[2];
    for (int i = 0; i < 2; i++) {
      for (int a = 0; a < grid.dims(); a++) {
        low[i] += Math.min(0, axes[i][a] * grid.size(a));
        span[i] += Math.abs(axes[i][a] * grid.size(a));
      }
    }
    zoom = (LONGEST_SIDE - 2 * BORDER) / Math.max(span[0], span[1]);
    width = (int) Math.round(span[0] * zoom) + 2 * BORDER;
    height = (int) Math.round(span[1] * zoom) + 2 * BORDER;
  }

  double towardsEye(int axis) {
    return axes[2][axis];
  }

  /** A depth for each pixel, behind everything. */
  float[] emptyDepths() {
    float[] depths = new float[width * height];
    Arrays.fill(depths, Float.NEGATIVE_INFINITY);
    return depths;
  }

  /** Paints the pixels at which a triangle that faces the eye is the nearest so far. */
  void draw(float[] vertices, int[] triangles, float[] depths, Painter painter) {
    double[][] seen = new double[3][vertices.length / 3];
    for (int i = 0; i < 3; i++) {
      double[] axis = axes[i];
      double start = low[i];
      Arrays.setAll(
          seen[i],
          v ->
              BORDER
                  + zoom
                      * (axis[0] * vertices[3 * v]
                          + axis[1] * vertices[3 * v + 1]
                          + axis[2] * vertices[3 * v + 2]
                          - start));
    }
    for (int first = 0; first < triangles.length; first += 3) {
      draw(seen, Arrays.copyOfRange(triangles, first, first + 3), depths, painter);
    }
  }

  private void draw(double[][] seen, int[] corners, float[] depths, Painter painter) {
    double[] x = {seen[0][corners[0]], seen[0][corners[1]], seen[0][corners[2]]};
    double[] y = {seen[1][corners[0]], seen[1][corners[1]], seen[1][corners[2]]};
    double area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0]);
    double[] weights = new double[3];
    for (int row = first(y); area < 0 && row < end(y, height); row++) {
      for (int column = first(x); column < end(x, width); column++) {
        double depth = 0;
        boolean inside = true;
        for (int i = 0; i < 3; i++) {
          int p = (i + 1) % 3;
          int q = (i + 2) % 3;
          weights[i] = ((x[p] - column) * (y[q] - row) - (x[q] - column) * (y[p] - row)) / area;
          inside &= weights[i] > -1e-6;
          depth += weights[i] * seen[2][corners[i]];
        }
        if (inside && depth >= depths[row * width + column] - 1e-3) {
          depths[row * width + column] = (float) depth;
          painter.paint(row * width + column, corners, weights);
        }
      }
    }
  }

  private static int first(double[] at) {
    return (int) Math.max(0, Math.ceil(Math.min(at[0], Math.min(at[1], at[2]))));
  }

  private static int end(double[] at, int limit) {
    return (int) Math.min(limit, Math.max(at[0], Math.max(at[1], at[2])) + 1);
  }
}
