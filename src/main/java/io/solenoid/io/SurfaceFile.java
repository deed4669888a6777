package io.solenoid.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.solenoid.internal.file.AtomicFile;
import io.solenoid.liquid.Surface;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes a liquid's surface, with its normals, for programs such as Blender. y is up. */
public final class SurfaceFile {
  private SurfaceFile() {}

  /** As binary PLY or as OBJ, by the name's ending. The file appears whole or not at all. */
  public static void write(Path file, Surface surface) throws IOException {
    String name = file.toString().toLowerCase(Locale.ROOT);
    if (name.endsWith(".ply")) {
      AtomicFile.write(file, out -> ply(surface, out));
    } else if (name.endsWith(".obj")) {
      AtomicFile.write(file, out -> obj(surface, out));
    } else {
      throw new BadInputException(file + ": a surface's file must end in .ply or .obj.");
    }
  }

  private static void ply(Surface surface, OutputStream out) throws IOException {
    float[] vertices = surface.vertices();
    float[] normals = surface.normals();
    int[] triangles = surface.triangles();
    String header =
        "ply\nformat binary_little_endian 1.0\ncomment Solenoid surface, version 1\n"
            + ("element vertex " + vertices.length / 3 + "\n")
            + Stream.of("x", "y", "z", "nx", "ny", "nz")
                .map(name -> "property float " + name + "\n")
                .collect(Collectors.joining())
            + ("element face " + triangles.length / 3 + "\n")
            + "property list uchar int vertex_indices\nend_header\n";
    out.write(header.getBytes(UTF_8));
    ByteBuffer row = ByteBuffer.allocate(24).order(ByteOrder.LITTLE_ENDIAN);
    for (int at = 0; at < vertices.length; at += 3) {
      row.asFloatBuffer().put(vertices, at, 3).put(normals, at, 3);
      out.write(row.array());
    }
    for (int at = 0; at < triangles.length; at += 3) {
      row.clear()
          .put((byte) 3)
          .putInt(triangles[at])
          .putInt(triangles[at + 1])
          .putInt(triangles[at + 2]);
      out.write(row.array(), 0, row.position());
    }
  }

  private static void obj(Surface surface, OutputStream out) throws IOException {
    Writer text = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
    text.write("# Solenoid surface, version 1\no liquid\n");
    vectors(text, "v ", surface.vertices());
    vectors(text, "vn ", surface.normals());
    int[] triangles = surface.triangles();
    for (int at = 0; at < triangles.length; at++) {
      int number = triangles[at] + 1;
      text.write((at % 3 == 0 ? "f " : "") + number + "//" + number + (at % 3 == 2 ? "\n" : " "));
    }
    text.flush();
  }

  private static void vectors(Writer text, String keyword, float[] values) throws IOException {
    for (int at = 0; at < values.length; at += 3) {
      text.write(keyword + values[at] + " " + values[at + 1] + " " + values[at + 2] + "\n");
    }
  }
}
