package io.solenoid.io;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Internal;
import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.imageio.IIOException;
import javax.imageio.ImageIO;
import javax.imageio.stream.MemoryCacheImageInputStream;

/** Reads a picture as a mask. It is stretched over x and y, upright, and runs through all of z. */
@Internal
public final class PictureMask {
  private static final int SAMPLES = 4;

  private PictureMask() {}

  /** For each cell, how dark it is, from 0 to 1. What is transparent counts as white. */
  public static FieldArray read(Path file, Grid grid) {
    BufferedImage image;
    try (InputStream in = Files.newInputStream(file)) {
      image = ImageIO.read(new MemoryCacheImageInputStream(in));
    } catch (IIOException damaged) {
      image = null;
    } catch (IOException e) {
      throw BadInputException.unreadable(file, e);
    }
    if (image == null) {
      throw new BadInputException(file + ": is not a whole PNG picture. Save it again as PNG.");
    }
    int nx = grid.cells(0);
    int ny = grid.cells(1);
    float[] cells = new float[(int) grid.cellCount()];
    for (int j = 0; j < ny * SAMPLES; j++) {
      for (int i = 0; i < nx * SAMPLES; i++) {
        int x = (int) ((i + 0.5) * image.getWidth() / (nx * SAMPLES));
        int y = image.getHeight() - 1 - (int) ((j + 0.5) * image.getHeight() / (ny * SAMPLES));
        cells[j / SAMPLES * nx + i / SAMPLES] += darkness(image, x, y) / (SAMPLES * SAMPLES);
      }
    }
    for (int at = nx * ny; at < cells.length; at += nx * ny) {
      System.arraycopy(cells, 0, cells, at, nx * ny);
    }
    return FieldArray.of(cells, grid.cellShape());
  }

  private static float darkness(BufferedImage image, int x, int y) {
    int argb = image.getRGB(x, y);
    float light = (((argb >> 16) & 255) + ((argb >> 8) & 255) + (argb & 255)) / 765f;
    // Java takes a grey picture to be linear, and would brighten it.
    if (image.getColorModel().getColorSpace().getType() == ColorSpace.TYPE_GRAY) {
      light =
          image.getRaster().getSample(x, y, 0)
              / (float) ((1 << image.getColorModel().getComponentSize(0)) - 1);
    }
    return (argb >>> 24) / 255f * (1 - light);
  }
}
