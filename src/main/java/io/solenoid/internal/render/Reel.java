package io.solenoid.internal.render;

import io.solenoid.internal.file.AtomicFile;
import java.awt.image.BufferedImage;
import java.awt.image.IndexColorModel;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.function.IntFunction;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.ImageWriteParam;
import javax.imageio.ImageWriter;
import javax.imageio.metadata.IIOMetadata;
import javax.imageio.metadata.IIOMetadataNode;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Pictures with indexed colours. Each has a colour's index for each pixel. */
record Reel(
    int width, int height, IndexColorModel colours, int count, IntFunction<byte[]> picture) {
  private static final String HUNDREDTHS_A_PICTURE = "5";

  BufferedImage last() {
    return image(picture.apply(count - 1));
  }

  /** All as a GIF that loops at 20 a second, or the last as a PNG. Nothing if there is none. */
  void write(Path file) throws IOException {
    if (count > 0 && file.toString().endsWith(".png")) {
      AtomicFile.write(
          file,
          out -> {
            try (ImageOutputStream stream = new MemoryCacheImageOutputStream(out)) {
              ImageIO.write(last(), "png", stream);
            }
          });
    } else if (count > 0) {
      AtomicFile.write(file, this::writeTo);
    }
  }

  private BufferedImage image(byte[] indices) {
    BufferedImage image =
        new BufferedImage(width, height, BufferedImage.TYPE_BYTE_INDEXED, colours);
    image.getRaster().setDataElements(0, 0, width, height, indices);
    return image;
  }

  private void writeTo(OutputStream out) throws IOException {
    ImageWriter writer = ImageIO.getImageWritersByFormatName("gif").next();
    try (ImageOutputStream stream = new MemoryCacheImageOutputStream(out)) {
      ImageWriteParam settings = writer.getDefaultWriteParam();
      settings.setProgressiveMode(ImageWriteParam.MODE_DISABLED);
      writer.setOutput(stream);
      writer.prepareWriteSequence(null);
      for (int i = 0; i < count; i++) {
        BufferedImage image = image(picture.apply(i));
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
