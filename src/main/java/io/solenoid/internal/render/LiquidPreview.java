package io.solenoid.internal.render;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.liquid.Surface;
import java.awt.image.DataBuffer;
import java.awt.image.IndexColorModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Collects shaded pictures of a liquid, paler where it is fast, for a reel. */
final class LiquidPreview {
  private static final int GREYS = 32;
  private static final int LIGHTS = 16;
  private static final int TINTS = 14;
  private static final int[] BY_SPEED = {0x0f4fb8, 0x1f86dd, 0x62c3ee, 0xd9f3fb};
  private static final double[] SUN = {-0.3, 0.8, 0.52};

  /**
   * A speed is kept in a byte, as so many steps for each doubling. 0 says that there is no liquid.
   */
  private static final int STEPS_AN_OCTAVE = 6;

  private final Grid grid;
  private final Camera camera;
  private final List<byte[]> lights = new ArrayList<>();
  private final List<byte[]> speeds = new ArrayList<>();
  private int fastest;

  LiquidPreview(Grid grid) {
    this.grid = grid;
    camera = new Camera(grid);
  }

  /** Both arrays hold one value a cell. */
  void add(Surface liquid, FieldArray speed, FieldArray solid) {
    float[] depths = camera.emptyDepths();
    byte[] light = new byte[depths.length];
    byte[] coded = new byte[depths.length];
    Arrays.fill(light, (byte) 255);
    drawRoom(light);
    float[] vertices = liquid.vertices();
    float[] normals = liquid.normals();
    double[] own = atVertices(vertices, speed.toFloats());
    camera.draw(
        vertices,
        liquid.triangles(),
        depths,
        (pixel, corners, weights) -> {
          light[pixel] = (byte) (255 * shade(normals, corners, weights));
          double mean =
              own[corners[0]] * weights[0]
                  + own[corners[1]] * weights[1]
                  + own[corners[2]] * weights[2];
          int code =
              (int)
                  Math.min(
                      255,
                      Math.max(1, 160 + STEPS_AN_OCTAVE * Math.log(Math.abs(mean)) / Math.log(2)));
          coded[pixel] = (byte) code;
          fastest = Math.max(fastest, code);
        });
    Surface obstacles = Surface.around(grid, solid);
    float[] outward = obstacles.normals();
    camera.draw(
        obstacles.vertices(),
        obstacles.triangles(),
        depths,
        (pixel, corners, weights) -> {
          light[pixel] = (byte) (170 * shade(outward, corners, weights));
          coded[pixel] = 0;
        });
    lights.add(light);
    speeds.add(coded);
  }

  /** The back wall, the left one and the floor. */
  private void drawRoom(byte[] light) {
    for (int across = 0; across < 3; across++) {
      float[] corners = new float[12];
      for (int corner = 0; corner < 4; corner++) {
        for (int bit = 0; bit < 2; bit++) {
          int a = (across + 1 + bit) % 3;
          corners[3 * corner + a] =
              a < grid.dims() ? (float) grid.size(a) * ((corner >> bit) & 1) : 0;
        }
      }
      byte grey = (byte) new int[] {222, 206, 238}[across];
      camera.draw(
          corners,
          new int[] {0, 1, 3, 0, 3, 2},
          camera.emptyDepths(),
          (pixel, unused, weights) -> light[pixel] = grey);
    }
  }

  private double[] atVertices(float[] vertices, float[] cells) {
    double[] values = new double[vertices.length / 3];
    for (int vertex = 0; vertex < values.length; vertex++) {
      int cell = 0;
      for (int a = grid.dims() - 1; a >= 0; a--) {
        cell =
            cell * grid.cells(a)
                + Math.min(
                    (int) (vertices[3 * vertex + a] / grid.spacing(a) + 0.01), grid.cells(a) - 1);
      }
      values[vertex] = cells[cell];
    }
    return values;
  }

  /** From 0 to 1: up to three quarters diffuse, and the rest a highlight. */
  private double shade(float[] normals, int[] corners, double[] weights) {
    double squares = 1e-12;
    double sun = 0;
    double eye = 0;
    for (int a = 0; a < 3; a++) {
      double normal = 0;
      for (int i = 0; i < 3; i++) {
        normal += weights[i] * normals[3 * corners[i] + a];
      }
      squares += normal * normal;
      sun += normal * SUN[a];
      eye += normal * camera.towardsEye(a);
    }
    double length = Math.sqrt(squares);
    double highlight = Math.pow(Math.max(0, (sun + eye) / length / 1.8), 12);
    return grid.dims() == 2 ? 0.7 : Math.min(1, 0.45 + 0.33 * sun / length + 0.12 * highlight);
  }

  Reel reel() {
    return new Reel(camera.width, camera.height, colours(), lights.size(), this::picture);
  }

  private byte[] picture(int number) {
    byte[] indices = new byte[camera.width * camera.height];
    for (int pixel = 0; pixel < indices.length; pixel++) {
      double light = (lights.get(number)[pixel] & 255) / 255.0;
      int code = speeds.get(number)[pixel] & 255;
      // An ordered dither hides the few shades.
      double dither = ((pixel % camera.width % 2 * 2 + pixel / camera.width % 2 * 3) % 4 + 0.5) / 4;
      int tint =
          (int) (Math.pow(2, (code - fastest) / (double) STEPS_AN_OCTAVE) * (TINTS - 1) + dither);
      indices[pixel] =
          (byte)
              (code == 0
                  ? Math.round(light * (GREYS - 1))
                  : GREYS + tint * LIGHTS + (int) (light * (LIGHTS - 1) + dither));
    }
    return indices;
  }

  private static IndexColorModel colours() {
    int[] colours = new int[256];
    for (int index = 0; index < GREYS; index++) {
      colours[index] =
          Palette.between(new int[] {0x141821, 0x8a929f, 0xffffff}, index / (GREYS - 1.0));
    }
    for (int index = 0; index < TINTS * LIGHTS; index++) {
      int tint = index / LIGHTS;
      int base = Palette.between(BY_SPEED, tint / (TINTS - 1.0));
      int[] shades = {0x061a3a, 0, 0, base, 0xffffff};
      Arrays.setAll(
          shades,
          i -> shades[i] != 0 ? shades[i] : Palette.between(new int[] {shades[0], base}, i / 3.0));
      colours[GREYS + index] = Palette.between(shades, index % LIGHTS / (LIGHTS - 1.0));
    }
    return new IndexColorModel(8, 256, colours, 0, false, -1, DataBuffer.TYPE_BYTE);
  }
}
