package io.solenoid.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.file.AtomicFile;
import io.solenoid.internal.file.NpyWriter;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** NumPy wrote the two archives in the test resources. */
class NpzTest {
  private static final FieldArray SMALL = FieldArray.of(new float[] {1, 2, 3, 4, 5, 6}, 2, 3);

  @TempDir Path folder;

  private static Path resource(String name) throws URISyntaxException {
    return Path.of(NpzTest.class.getResource(name).toURI());
  }

  /** Each array is {@code arange(24).reshape(2, 3, 4)}. */
  @Test
  void everyTypeAndOrderThatNumPyWritesReadsTheSame() throws URISyntaxException {
    Map<String, FieldArray> arrays = Npz.read(resource("numpy-types.npz"));
    assertThat(arrays).hasSize(15);
    arrays.forEach(
        (name, array) -> {
          assertThat(array.shape()).as(name).containsExactly(2, 3, 4);
          assertThat(array.toDoubles())
              .as(name)
              .isEqualTo(IntStream.range(0, 24).asDoubleStream().toArray());
        });
  }

  @Test
  void booleansSignsHalvesAndScalarsAreReadAndObjectsRefused() throws URISyntaxException {
    Path file = resource("numpy-others.npz");
    Map<String, FieldArray> arrays = Npz.read(file, name -> !name.equals("objects"));
    assertThat(arrays.get("flags").toDoubles()).containsExactly(1, 0);
    assertThat(arrays.get("signed").toDoubles()).containsExactly(-3, 2);
    assertThat(arrays.get("half").toDoubles())
        .containsExactly(-0.0999755859375, 0x1p-24, Double.POSITIVE_INFINITY);
    assertThat(arrays.get("scalar").get()).isEqualTo(2.5);
    assertThatThrownBy(() -> Npz.read(file)).hasMessageContaining("objects: holds objects");
  }

  @Test
  void anyDamagedByteGivesTheSameValuesOrAClearError() throws IOException {
    Path file = folder.resolve("a.npz");
    new Npz().put("a", SMALL).write(file);
    byte[] whole = Files.readAllBytes(file);
    for (int at = 0; at < whole.length; at++) {
      byte[] damaged = whole.clone();
      damaged[at] ^= (byte) (at % 2 == 0 ? 0x80 : 0x01);
      Files.write(file, damaged);
      try {
        Npz.read(file)
            .values()
            .forEach(array -> assertThat(array.toFloats()).isEqualTo(SMALL.toFloats()));
      } catch (BadInputException e) {
        assertThat(e).hasMessageContaining("a.npz");
      }
    }
  }

  @Test
  void aHeaderThatClaimsMoreThanTheFileHoldsIsRefused() throws IOException {
    byte[] whole = NpyWriter.encode(SMALL);
    Path cut = Files.write(folder.resolve("cut.npy"), Arrays.copyOf(whole, whole.length - 1));
    assertThatThrownBy(() -> Npy.read(cut)).hasMessageContainingAll("cut.npy", "ends early");
    String huge = new String(whole, ISO_8859_1).replace("(2,3,), }        ", "(99999,99999,), }");
    Path boast = Files.writeString(folder.resolve("huge.npy"), huge, ISO_8859_1);
    assertThatThrownBy(() -> Npy.read(boast)).hasMessageContaining("up to 2 GB");
  }

  @Test
  void aFailedWriteLeavesTheOldFile() throws IOException {
    Path file = Files.writeString(folder.resolve("kept"), "old");
    assertThatThrownBy(
            () ->
                AtomicFile.write(
                    file,
                    out -> {
                      out.write(new byte[1 << 20]);
                      throw new IOException("disk full");
                    }))
        .hasMessageContainingAll("kept", "disk full");
    assertThat(file).hasContent("old");
    assertThat(folder.toFile().list()).containsExactly("kept");
  }
}
