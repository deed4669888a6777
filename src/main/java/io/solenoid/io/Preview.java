package io.solenoid.io;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Internal;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Collects pictures of a centred field, and writes them as a looping GIF on one colour scale. */
@Internal
public final class Preview {
  private static final int LONGEST_SIDE = 512;

  private final Grid grid;
  private final List<Picture> pictures = new ArrayList<>();

  public Preview(Grid grid) {
    this.grid = grid;
  }

  /** Both arrays hold one value a cell. */
  public void add(FieldArray field, FieldArray solid) {
    pictures.add(new Picture(grid, field, solid, LONGEST_SIDE));
  }

  /** A GIF, or a PNG of the last picture. Writes nothing if there is none. */
  public void write(Path file) throws IOException {
    double zoom = LONGEST_SIDE / Math.max(grid.size(0), grid.size(1));
    int width = (int) Math.max(1, Math.round(grid.size(0) * zoom));
    int height = (int) Math.max(1, Math.round(grid.size(1) * zoom));
    float peak = (float) pictures.stream().mapToDouble(Picture::peak).max().orElse(0);
    new Reel(width, height, Palette.colours())
        .write(file, pictures.size(), i -> pictures.get(i).shade(width, height, peak));
  }
}
