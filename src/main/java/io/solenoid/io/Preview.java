package io.solenoid.io;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Internal;
import java.awt.image.BufferedImage;
import java.awt.image.IndexColorModel;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.metadata.IIOMetadata;
import javax.imageio.metadata.IIOMetadataNode;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Collects pictures of a centred field, and writes them as a looping GIF on one colour scale. */
@Internal
public final class Preview {
  private static final int LONGEST_SIDE = 512;
  private static final String HUNDREDTHS_A_PICTURE = "5";

  private final Grid grid;
  private final List<Picture> pictures = new ArrayList<>();

  public Preview(Grid grid) {
    this.grid = grid;
  }

  /** Both arrays hold one value a cell. */
  public void add(FieldArray field, FieldArray solid) {
    pictures.add(new Picture(grid, field, solid, LONGEST_SIDE));
  }

  /** Writes nothing if there is no picture. */
  public void write(Path file) throws IOException {
    if (!pictures.isEmpty()) {
      AtomicFile.write(file, this::writeTo);
    }
  }

  private void writeTo(OutputStream out) throws IOException {
    double zoom = LONGEST_SIDE / Math.max(grid.size(0), grid.size(1));
    int width = (int) Math.max(1, Math.round(grid.size(0) * zoom));
    int height = (int) Math.max(1, Math.round(grid.size(1) * zoom));
    float peak = (float) pictures.stream().mapToDouble(Picture::peak).max().orElseThrow();
    IndexColorModel colours = Palette.colours();
    BufferedImage image =
        new BufferedImage(width, height, BufferedImage.TYPE_BYTE_INDEXED, colours);
    ImageWriter writer = ImageIO.getImageWritersByFormatName("gif").next();
    try (ImageOutputStream stream = new MemoryCacheImageOutputStream(out)) {
      ImageWriteParam settings = writer.getDefaultWriteParam();
      settings.setProgressiveMode(ImageWriteParam.MODE_DISABLED);
      writer.setOutput(stream);
      writer.prepareWriteSequence(null);
      for (int i = 0; i < pictures.size(); i++) {
        image
            .getRaster()
            .setDataElements(0, 0, width, height, pictures.get(i).shade(width, height, peak));
        IIOMetadata metadata =
            writer.getDefaultImageMetadata(new ImageTypeSpecifier(image), settings);
        metadata.mergeTree(metadata.getNativeMetadataFormatName(), animation(metadata, i == 0));
        writer.writeToSequence(new IIOImage(image, null, metadata), settings);
      }
      writer.endWriteSequence();
    } finally {
      writer.dispose();
    }
  }

  private static IIOMetadataNode animation(IIOMetadata metadata, boolean first) {
    IIOMetadataNode root = new IIOMetadataNode(metadata.getNativeMetadataFormatName());
    IIOMetadataNode timing = child(root, "GraphicControlExtension");
    timing.setAttribute("disposalMethod", "none");
    timing.setAttribute("userInputFlag", "FALSE");
    timing.setAttribute("transparentColorFlag", "FALSE");
    timing.setAttribute("transparentColorIndex", "0");
    timing.setAttribute("delayTime", HUNDREDTHS_A_PICTURE);
    if (first) {
      IIOMetadataNode loop = child(child(root, "ApplicationExtensions"), "ApplicationExtension");
      loop.setAttribute("applicationID", "NETSCAPE");
      loop.setAttribute("authenticationCode", "2.0");
      loop.setUserObject(new byte[] {1, 0, 0});
    }
    return root;
  }

  private static IIOMetadataNode child(IIOMetadataNode parent, String name) {
    return (IIOMetadataNode) parent.appendChild(new IIOMetadataNode(name));
  }
}
