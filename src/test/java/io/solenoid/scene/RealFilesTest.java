package io.solenoid.scene;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.solenoid.grid.Grid;
import io.solenoid.internal.format.PictureMask;
import io.solenoid.io.BadInputException;
import io.solenoid.io.MeshFile;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RealFilesTest {
  private static final String CLEAN =
      "{cells: [8, 6], time: 1.5, vorticity_confinement: 0.00001, advection: semi-lagrangian,"
          + " boundaries: {y: slip}}";

  @TempDir Path folder;

  /** In Turkish a capital I has no dotted small letter, and numbers have a decimal comma. */
  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "x-UTF-16LE-BOM"})
  void aSceneAsPeopleTypeItIsTheCleanOneInAnyLocale(String encoding) throws IOException {
    String typed =
        String.join(
            "\r\n",
            "CELLS: ['8', \"6\"]",
            "TIME:\u00a01.50",
            "Vorticity-Confinement: 1E-5",
            "ADVECTION: SEMI_LAGRANGIAN",
            "boundaries:",
            "  Y: SLIP");
    Path file =
        Files.write(folder.resolve("my scene.yml"), typed.getBytes(Charset.forName(encoding)));
    Locale usual = Locale.getDefault();
    Locale.setDefault(Locale.forLanguageTag("tr-TR"));
    try {
      assertThat(Scene.load(file.toString()).document().fingerprint())
          .isEqualTo(Scene.parse(CLEAN).document().fingerprint());
    } finally {
      Locale.setDefault(usual);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"[100000, 100000, 100000]", "[1200, 1200, 1200]"})
  void aGridThatCannotFitIsRefusedBeforeAnyArrayIsMade(String cells) {
    assertThatThrownBy(
            () -> Scene.loadWithin(64e9, "taylor-green", "size=[1, 1, 1]", "cells=" + cells))
        .isInstanceOf(BadInputException.class)
        .hasMessageMatching(".*needs over \\d+ GB, and this machine has 64.*");
  }

  @Test
  void aFileThatClaimsMoreThanItHoldsSaysSo() throws IOException {
    byte[] stl = ShapeFilesTest.boxIn("binary");
    Path cut = Files.write(folder.resolve("cut.stl"), Arrays.copyOf(stl, 300));
    assertThatThrownBy(() -> MeshFile.read(cut)).hasMessageContaining("claims 12 triangles");
    ByteArrayOutputStream png = new ByteArrayOutputStream();
    ImageIO.write(new BufferedImage(2, 2, BufferedImage.TYPE_INT_RGB), "png", png);
    Path huge =
        Files.write(
            folder.resolve("huge.png"),
            ByteBuffer.wrap(png.toByteArray()).putInt(16, 8000).putInt(20, 8000).array());
    assertThatThrownBy(() -> PictureMask.read(huge, Grid.of(4, 4)))
        .hasMessageContaining("claims 8000 x 8000");
  }
}
