package io.solenoid.internal.render;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import java.util.Arrays;
import java.util.BitSet;

/** A field as seen along z, with y up. A pixel holds the mean magnitude of the cells behind it. */
final class Picture {
  private final int width;
  private final int height;
  private final float[] pixels;
  private final BitSet obstacles = new BitSet();

  /** With at most {@code limit} pixels an axis. */
  Picture(Grid grid, FieldArray field, FieldArray solid, int limit) {
    int nx = grid.cells(0);
    int ny = grid.cells(1);
    width = Math.min(nx, limit);
    height = Math.min(ny, limit);
    pixels = new float[width * height];
    float[] values = field.toFloats();
    float[] covered = solid.toFloats();
    int[] counts = new int[pixels.length];
    int[] columns = new int[nx];
    Arrays.setAll(columns, x -> (int) ((long) x * width / nx));
    // From the back to the front, so that an obstacle hides what lies behind it.
    for (int row = 0; row < values.length / nx; row++) {
      int line = height - 1 - (int) ((long) (row % ny) * height / ny);
      for (int x = 0; x < nx; x++) {
        int pixel = line * width + columns[x];
        pixels[pixel] += Math.abs(values[row * nx + x]);
        counts[pixel]++;
        if (covered[row * nx + x] > 0) {
          pixels[pixel] = 0;
          obstacles.set(pixel);
        }
      }
    }
    for (int pixel = 0; pixel < pixels.length; pixel++) {
      pixels[pixel] /= counts[pixel];
    }
  }

  float peak() {
    float peak = 0;
    for (float value : pixels) {
      peak = Float.isFinite(value) && value > peak ? value : peak;
    }
    return peak;
  }

  /**
   * The colour of each pixel of an image of any size, with {@code peak} at the top of the scale.
   */
  byte[] shade(int imageWidth, int imageHeight, float peak) {
    byte[] shades = new byte[pixels.length];
    for (int pixel = 0; pixel < pixels.length; pixel++) {
      shades[pixel] = Palette.index(pixels[pixel] / peak, obstacles.get(pixel));
    }
    byte[] image = new byte[imageWidth * imageHeight];
    for (int y = 0; y < imageHeight; y++) {
      int row = y * height / imageHeight * width;
      for (int x = 0; x < imageWidth; x++) {
        image[y * imageWidth + x] = shades[row + x * width / imageWidth];
      }
    }
    return image;
  }
}
