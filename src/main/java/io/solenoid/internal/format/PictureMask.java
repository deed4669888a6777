package io.solenoid.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.io.BadInputException;
import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32;
import javax.imageio.IIOException;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.MemoryCacheImageInputStream;

/** Reads a picture as a mask. It is stretched over x and y, upright, and runs through all of z. */
public final class PictureMask {
  private static final int SAMPLES = 4;

  private static final int MOST_PIXELS = 1 << 26;

  private PictureMask() {}

  /** For each cell, how dark it is, from 0 to 1. What is transparent counts as white. */
  public static FieldArray read(Path file, Grid grid) {
    BufferedImage image = decode(file);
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

  private static BufferedImage decode(Path file) {
    ImageReader reader = ImageIO.getImageReadersByFormatName("png").next();
    try (InputStream in = Files.newInputStream(file)) {
      reader.setInput(new MemoryCacheImageInputStream(in), true, true);
      // The decoder allocates what the header claims, and no PNG packs more than this into a byte.
      double pixels = (double) reader.getWidth(0) * reader.getHeight(0);
      if (pixels > MOST_PIXELS || pixels > 8 * 1032.0 * Files.size(file)) {
        throw new BadInputException(
            "%s: claims %s x %s pixels. A mask may have up to 64 million, and the file must hold them."
                .formatted(file, reader.getWidth(0), reader.getHeight(0)));
      }
      checkChunks(Files.readAllBytes(file));
      return reader.read(0);
    } catch (BadInputException e) {
      throw e;
    } catch (IIOException | RuntimeException e) {
      throw new BadInputException(file + ": is not a whole PNG picture. Save it again as PNG.", e);
    } catch (IOException e) {
      throw BadInputException.unreadable(file, e);
    } finally {
      reader.dispose();
    }
  }

  /** Java's decoder skips the checksums, and would show a damaged picture. */
  private static void checkChunks(byte[] file) throws IIOException {
    ByteBuffer bytes = ByteBuffer.wrap(file);
    for (int at = 8; ; at += 12 + bytes.getInt(at)) {
      int length = bytes.getInt(at);
      CRC32 checksum = new CRC32();
      checksum.update(file, at + 4, 4 + length);
      if (length < 0 || (int) checksum.getValue() != bytes.getInt(at + 8 + length)) {
        throw new IIOException("a checksum is wrong");
      }
      if (new String(file, at + 4, 4, UTF_8).equals("IEND")) {
        return;
      }
    }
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
