package io.solenoid.internal.render;

import io.solenoid.grid.FieldArray;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import javax.imageio.ImageIO;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Labelled pictures of 2D fields in rows, as one SVG: blue below 0, white at 0 and red above. */
public final class Sheet {
  private static final int WIDTH = 380;
  private static final int GAP = 12;
  private static final int LABEL = 26;

  private record Panel(String label, BufferedImage image) {}

  private final int columns;
  private final List<Panel> panels = new ArrayList<>();

  public Sheet(int columns) {
    this.columns = columns;
  }

  /** Both arrays are {@code [y, x]}. The colours end at plus and minus {@code limit}. */
  public void add(String label, FieldArray field, FieldArray solid, double limit) {
    int height = (int) field.shape()[0];
    BufferedImage image =
        new BufferedImage((int) field.shape()[1], height, BufferedImage.TYPE_INT_RGB);
    for (int y = 0; y < height; y++) {
      for (int x = 0; x < image.getWidth(); x++) {
        image.setRGB(
            x,
            height - 1 - y,
            solid.get(y, x) > 0 ? Palette.GREY : Palette.signed(field.get(y, x) / limit));
      }
    }
    panels.add(new Panel(label, image));
  }

  public String toSvg() throws IOException {
    int height = WIDTH * panels.get(0).image.getHeight() / panels.get(0).image.getWidth();
    int rows = (panels.size() - 1) / columns + 1;
    StringBuilder svg = new StringBuilder();
    svg.append(
            "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 "
                + (columns * (WIDTH + GAP) + GAP)
                + " "
                + (rows * (height + LABEL) + GAP))
        .append("' font-family='system-ui,sans-serif' font-size='13' fill='#1d2433'>\n")
        .append("<rect width='100%' height='100%' fill='white'/>\n");
    for (int i = 0; i < panels.size(); i++) {
      ByteArrayOutputStream png = new ByteArrayOutputStream();
      try (MemoryCacheImageOutputStream out = new MemoryCacheImageOutputStream(png)) {
        ImageIO.write(panels.get(i).image, "png", out);
      }
      svg.append(
          String.format(
              Locale.ROOT,
              "<g transform='translate(%d %d)'><text y='-6'>%s</text><image width='%d' height='%d'"
                  + " style='image-rendering:pixelated;outline:1px solid #ccd'"
                  + " href='data:image/png;base64,%s'/></g>%n",
              GAP + i % columns * (WIDTH + GAP),
              LABEL + i / columns * (height + LABEL),
              Html.escape(panels.get(i).label),
              WIDTH,
              height,
              Base64.getEncoder().encodeToString(png.toByteArray())));
    }
    return svg + "</svg>\n";
  }
}
