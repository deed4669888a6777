package io.solenoid.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;

import io.solenoid.geometry.Mesh;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;

/** Reads a mesh from OBJ, or from STL in text or binary. The contents say which it is. */
public final class MeshFile {
  private static final int STL_HEADER = 84;
  private static final int STL_TRIANGLE = 50;

  private static final int MOST_BYTES = 256 << 20;

  private MeshFile() {}

  /**
   * Reads the triangles; a polygon becomes a fan of them.
   *
   * @throws BadInputException if the file is missing or damaged, or the surface is not closed
   */
  public static Mesh read(Path file) {
    byte[] bytes;
    try {
      if (Files.size(file) > MOST_BYTES) {
        throw new BadInputException(
            file + ": a mesh may be up to 256 MB. Export it with fewer triangles.");
      }
      bytes = Files.readAllBytes(file);
    } catch (IOException e) {
      throw BadInputException.unreadable(file, e);
    }
    ByteBuffer binary = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    // Many binary files start with "solid" too, so only their size tells.
    boolean isBinary =
        bytes.length >= STL_HEADER
            && bytes.length == STL_HEADER + (long) STL_TRIANGLE * binary.getInt(STL_HEADER - 4);
    double[] corners = isBinary ? readBinary(binary) : readText(file, bytes);
    try {
      return Mesh.of(corners);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(file + ": " + e.getMessage(), e);
    }
  }

  private static double[] readBinary(ByteBuffer in) {
    double[] corners = new double[9 * in.getInt(STL_HEADER - 4)];
    Arrays.setAll(
        corners, i -> in.getFloat(STL_HEADER + i / 9 * STL_TRIANGLE + (3 + i % 9) * Float.BYTES));
    return corners;
  }

  private static double[] readText(Path file, byte[] bytes) {
    boolean wide = bytes.length > 1 && (bytes[0] & bytes[1] & 0xfe) == 0xfe;
    if (!wide && bytes.length >= STL_HEADER && bytes[STL_HEADER - 1] == 0) {
      long claimed = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).getInt(STL_HEADER - 4);
      throw new BadInputException(
          "%s: as binary STL it claims %s triangles, which take %s bytes, but it has %s. Export or copy it again."
              .formatted(file, claimed, STL_HEADER + STL_TRIANGLE * claimed, bytes.length));
    }
    String text =
        new String(bytes, wide ? UTF_16 : ISO_8859_1).replaceFirst("^\u00ef\u00bb\u00bf", "");
    List<double[]> vertices = new ArrayList<>();
    DoubleStream.Builder corners = DoubleStream.builder();
    // In OBJ a backslash joins two lines.
    List<String> lines = text.replaceAll("\\\\\r?\n(?=\\s*[-+.\\d])", " ").lines().toList();
    for (int line = 0; line < lines.size(); line++) {
      String[] words = lines.get(line).replaceFirst("#.*", "").strip().split("\\s+", -1);
      try {
        switch (words[0].toLowerCase(Locale.ROOT)) {
          case "v" -> vertices.add(point(words));
          case "vertex" -> Arrays.stream(point(words)).forEach(corners);
          case "f" -> {
            for (int last = 3; last < words.length; last++) {
              for (int word : new int[] {1, last - 1, last}) {
                int index = Integer.parseInt(words[word].split("/", -1)[0]);
                Arrays.stream(vertices.get(index < 0 ? vertices.size() + index : index - 1))
                    .forEach(corners);
              }
            }
          }
          default -> {
            // Normals, groups and materials say nothing about the shape.
          }
        }
      } catch (NumberFormatException | IndexOutOfBoundsException e) {
        throw new BadInputException(
            file
                + ":"
                + (line + 1)
                + ": expected three numbers such as 0.5, or a face of earlier vertices. Export the"
                + " mesh again.",
            e);
      }
    }
    return corners.build().toArray();
  }

  private static double[] point(String[] words) {
    return new double[] {
      Double.parseDouble(words[1]), Double.parseDouble(words[2]), Double.parseDouble(words[3])
    };
  }
}
