package io.solenoid.internal.render;

import io.solenoid.grid.FieldArray;
import java.awt.image.BufferedImage;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/** Draws 2D fields in rows, on one colour scale. */
public final class Panels {
  public static final int MOST = 64;
  private static final int COLUMNS = 4;
  private static final int GAP = 6;
  private static final int WIDTH = 768;
  private static final int HEIGHT = 320;

  private Panels() {}

  /** Each is {@code [y, x]}, and is stretched to the proportions of the first. */
  public static BufferedImage draw(List<FieldArray> fields) {
    DoubleSummaryStatistics range =
        fields.stream()
            .flatMapToDouble(field -> Arrays.stream(field.toDoubles()))
            .filter(Double::isFinite)
            .summaryStatistics();
    double limit = Math.max(Double.MIN_NORMAL, Math.max(range.getMax(), -range.getMin()));
    // Rounding may leave a field of smoke just below 0.
    boolean signed = range.getMin() < -1e-3 * limit;
    int columns = Math.min(COLUMNS, fields.size());
    int rows = (fields.size() - 1) / columns + 1;
    long[] shape = fields.get(0).shape();
    double zoom = Math.min((double) WIDTH / columns / shape[1], (double) HEIGHT / shape[0]);
    zoom = zoom > 1 ? Math.floor(zoom) : zoom;
    int width = (int) Math.max(1, Math.round(shape[1] * zoom));
    int height = (int) Math.max(1, Math.round(shape[0] * zoom));
    BufferedImage image =
        new BufferedImage(
            columns * (width + GAP) - GAP,
            rows * (height + GAP) - GAP,
            BufferedImage.TYPE_INT_ARGB);
    for (int i = 0; i < fields.size(); i++) {
      FieldArray field = fields.get(i);
      long[] own = field.shape();
      for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++) {
          double share = field.get((int) (y * own[0] / height), (int) (x * own[1] / width)) / limit;
          image.setRGB(
              i % columns * (width + GAP) + x,
              i / columns * (height + GAP) + height - 1 - y,
              0xff000000 | (signed ? Palette.signed(share) : Palette.unsigned(share)));
        }
      }
    }
    return image;
  }
}
