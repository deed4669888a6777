package io.solenoid.scene;

import static io.solenoid.testing.Fields.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.io.BadInputException;
import io.solenoid.io.MeshFile;
import io.solenoid.simulation.Simulation;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShapeFilesTest {
  /** The box from (2, 1, 1) to (7, 5, 4), in quads, with normals and negative indices. */
  private static final String OBJ =
      """
      o box
      v 2 1 1\nv 7 1 1\nv 2 5 1\nv 7 5 1\nv 2 1 4\nv 7 1 4\nv 2 5 4\nv 7 5 4
      vn 0 0 1
      f 1//1 3//1 4//1 2//1
      f -4 -3 -1 -2
      f 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6
      """;

  private static final int[][] QUADS = {
    {0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}
  };

  @TempDir Path folder;

  private FieldArray solid(String scene) throws IOException {
    try (Simulation simulation =
        Scene.load(Files.writeString(folder.resolve("s.yaml"), scene).toString()).start()) {
      return simulation.solid().entry(0);
    }
  }

  private Path box(String format) throws IOException {
    return Files.write(folder.resolve("box"), boxIn(format));
  }

  static byte[] boxIn(String format) {
    StringBuilder text = new StringBuilder("solid box\r\n");
    ByteBuffer binary = ByteBuffer.allocate(84 + 12 * 50).order(ByteOrder.LITTLE_ENDIAN);
    binary.put("solid, but binary".getBytes(StandardCharsets.US_ASCII)).position(80).putInt(12);
    for (int triangle = 0; triangle < 12; triangle++) {
      binary.position(84 + 50 * triangle + 12);
      for (int corner : new int[] {0, 1 + triangle % 2, 2 + triangle % 2}) {
        int bits = QUADS[triangle / 2][corner];
        float[] at = {2 + 5 * (bits & 1), 1 + 2 * (bits & 2), (bits & 4) == 0 ? 1 : 4};
        binary.putFloat(at[0]).putFloat(at[1]).putFloat(at[2]);
        text.append("  vertex " + at[0] + " " + at[1] + "\t" + at[2] + "e0\r\n");
      }
    }
    return format.equals("binary")
        ? binary.array()
        : (format.equals("obj") ? OBJ : text.toString()).getBytes(StandardCharsets.UTF_8);
  }

  @ParameterizedTest
  @ValueSource(strings = {"obj", "text", "binary"})
  void aMeshGivesTheExactDistanceNearItsSurface(String format) throws IOException {
    FieldArray distances = MeshFile.read(box(format)).distances(Grid.of(10, 7, 6));
    assertThat(distances.get(2, 2, 4)).as("inside").isCloseTo(-1.5, within(1e-12));
    assertThat(distances.get(2, 2, 8)).as("beyond a face").isCloseTo(1.5, within(1e-12));
    assertThat(distances.get(5, 5, 7))
        .as("beyond a corner")
        .isCloseTo(Math.sqrt(2.75), within(1e-12));
    assertThat(sum(solid("{cells: [10, 7, 6], obstacles: [{mesh: box}]}"))).isEqualTo(60);
  }

  @Test
  void aMeshCanBePlacedAndABadOneNamesTheMend() throws IOException {
    box("obj");
    assertThat(
            sum(
                solid(
                    "{cells: [14, 12, 10], obstacles: [{mesh: {file: box, center: [7, 6, 5], size:"
                        + " 10}}]}")))
        .isEqualTo(480);
    assertThatThrownBy(() -> solid("{cells: [8, 8, 8], size: [1, 1, 1], obstacles: [{mesh: box}]}"))
        .hasMessageContaining("covers no cell");
    for (String[] fault :
        new String[][] {
          {"f 1 2 6 5\n", "", "open edges"},
          {"v 7 1 1", "v 7,5 1 1", "box:3"},
          {"f 1 2 6 5", "f 1 2 6 9", "box:13"}
        }) {
      Files.writeString(folder.resolve("box"), OBJ.replace(fault[0], fault[1]));
      assertThatThrownBy(() -> solid("{cells: [10, 7, 6], obstacles: [{mesh: box}]}"))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining(fault[2]);
    }
  }

  @ParameterizedTest
  @ValueSource(
      ints = {
        BufferedImage.TYPE_INT_RGB,
        BufferedImage.TYPE_INT_ARGB,
        BufferedImage.TYPE_BYTE_GRAY,
        BufferedImage.TYPE_BYTE_BINARY
      })
  void aPicturesDarkPartIsSolidAndUpright(int type) throws IOException {
    BufferedImage image = new BufferedImage(24, 12, type);
    for (int pixel = 0; pixel < 24 * 12; pixel++) {
      boolean topLeft = pixel % 24 < 9 && pixel / 24 < 3;
      image.setRGB(
          pixel % 24,
          pixel / 24,
          topLeft ? 0xff000000 : type == BufferedImage.TYPE_INT_ARGB ? 0 : 0xffffffff);
    }
    ImageIO.write(image, "png", folder.resolve("m.PNG").toFile());
    FieldArray solid = solid("{cells: [8, 4], obstacles: [{mask: m.PNG}]}");
    assertThat(sum(solid)).isEqualTo(3);
    assertThat(solid.get(3, 2)).isEqualTo(1);
  }
}
