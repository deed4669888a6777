package io.solenoid.scene;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.solenoid.dataset.Dataset;
import io.solenoid.dataset.internal.FolderStore;
import io.solenoid.dataset.internal.Generator;
import io.solenoid.dataset.internal.Job;
import io.solenoid.dataset.internal.LocalWorkers;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Grid;
import io.solenoid.internal.Seeds;
import io.solenoid.internal.format.PictureFile;
import io.solenoid.internal.format.PictureMask;
import io.solenoid.io.AirfoilFile;
import io.solenoid.io.BadInputException;
import io.solenoid.io.MeshFile;
import io.solenoid.io.Npy;
import io.solenoid.io.Npz;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Sampled;
import java.awt.geom.AffineTransform;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A valid file with random damage is read, or refused with a message that names it. */
@Timeout(120)
@Tag(Sampled.TAG)
class MutatedFilesTest {
  private static final List<String> WORDS =
      List.of(
          "-1",
          "0",
          "1e99",
          "99999999999",
          "2147483647",
          "nan",
          "[",
          "]",
          "{",
          "}",
          ":",
          ",",
          "\n",
          "&a ",
          "*a",
          "!!x ",
          "\"",
          "null",
          "/",
          "(",
          " ");

  @TempDir Path folder;
  private int tries = 500;

  private static byte[] mutated(byte[] valid, Random random) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int at = random.nextInt(valid.length);
    int span = Math.min(valid.length - at, random.nextInt(1, 9));
    out.write(valid, 0, at);
    switch (random.nextInt(6)) {
      case 0 -> span = valid.length - at;
      case 1 -> out.writeBytes(WORDS.get(random.nextInt(WORDS.size())).getBytes(UTF_8));
      case 2 -> IntStream.range(0, span).forEach(i -> out.write(random.nextInt(256)));
      case 3 -> IntStream.range(0, span).forEach(i -> out.write(i == 0 ? 0x7f : 0xff));
      case 4 -> out.write(valid, random.nextInt(valid.length - span + 1), span);
      default -> {
        out.write('0' + random.nextInt(10));
        span = random.nextInt(2);
      }
    }
    out.write(valid, at + span, valid.length - at - span);
    return out.toByteArray();
  }

  private void assertReadOrRefused(String name, byte[] valid, Consumer<Path> reader)
      throws IOException {
    assertReadOrRefused(name, valid, UnaryOperator.identity(), reader);
  }

  private void assertReadOrRefused(
      String name, byte[] valid, UnaryOperator<byte[]> wrap, Consumer<Path> reader)
      throws IOException {
    Path file = Files.write(folder.resolve(name), wrap.apply(valid));
    reader.accept(file);
    int refused = 0;
    for (int seed = 0; seed < Sampled.Tries.of(tries); seed++) {
      Random random = new Random(Seeds.of(seed, name));
      byte[] once = mutated(valid, random);
      Files.write(
          file,
          wrap.apply(once.length > 0 && random.nextInt(4) == 0 ? mutated(once, random) : once));
      try {
        reader.accept(file);
      } catch (BadInputException e) {
        assertThat(e).as("seed %d", seed).hasMessageContaining(folder.toString());
        refused++;
      } catch (RuntimeException | StackOverflowError | OutOfMemoryError e) {
        throw new AssertionError("seed " + seed, e);
      }
    }
    assertThat(refused).isGreaterThan(Sampled.Tries.of(tries) / 20);
  }

  @ParameterizedTest
  @ValueSource(strings = {"wake", "random-plume", "heated-cavity", "drop"})
  void scenes(String name) throws IOException {
    try (InputStream in = Scene.class.getResourceAsStream(name + ".yaml")) {
      byte[] text = new String(in.readAllBytes(), UTF_8).replaceAll("#.*\n", "").getBytes(UTF_8);
      assertReadOrRefused("scene.yaml", text, file -> Scene.load(file.toString()));
    }
  }

  private byte[] archive() throws IOException {
    Path file = folder.resolve("valid.npz");
    new Npz().put("a", FieldArray.of(new float[] {1, 2, 3, 4, 5, 6}, 2, 3)).put("b", 7).write(file);
    return Files.readAllBytes(file);
  }

  @Test
  void arrays() throws IOException {
    assertReadOrRefused("a.npy", npy("<i2", "(2, 3)", new byte[12]), Npy::read);
    assertReadOrRefused("a.npz", archive(), Npz::read);
  }

  private static byte[] npy(String type, String shape, byte[] data) {
    byte[] header =
        ("{'descr': '" + type + "', 'fortran_order': True, 'shape': " + shape + "}")
            .getBytes(UTF_8);
    return ByteBuffer.allocate(10 + header.length + data.length)
        .put((byte) 0x93)
        .put("NUMPY".getBytes(UTF_8))
        .put(new byte[] {1, 0, (byte) header.length, 0})
        .put(header)
        .put(data)
        .array();
  }

  /** The damage lies within a sound archive. */
  @ParameterizedTest
  @ValueSource(strings = {"data", "dim_names"})
  void phiFlowFields(String damaged) throws IOException {
    Charset wide = Charset.forName("UTF-32LE");
    Map<String, byte[]> parts =
        Map.of(
            "data", npy("|u1", "(4, 3, 2)", new byte[24]),
            "dim_names", npy("<U6", "(3,)", "x\0\0\0\0\0y\0\0\0\0\0vector".getBytes(wide)),
            "field_type", npy("<U13", "()", "StaggeredGrid".getBytes(wide)));
    Path scene =
        Files.writeString(folder.resolve("s.yaml"), "{cells: [3, 2], initial: {velocity: v.npz}}");
    UnaryOperator<byte[]> zipped =
        bytes -> {
          ByteArrayOutputStream out = new ByteArrayOutputStream();
          try (ZipOutputStream zip = new ZipOutputStream(out)) {
            for (Map.Entry<String, byte[]> part : parts.entrySet()) {
              zip.putNextEntry(new ZipEntry(part.getKey() + ".npy"));
              zip.write(part.getKey().equals(damaged) ? bytes : part.getValue());
            }
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
          return out.toByteArray();
        };
    assertReadOrRefused("v.npz", parts.get(damaged), zipped, file -> Scene.load(scene.toString()));
  }

  @Test
  void pictures() throws IOException {
    BufferedImage image = new BufferedImage(9, 5, BufferedImage.TYPE_INT_ARGB);
    image.setRGB(2, 3, 0xff000000);
    ByteArrayOutputStream png = new ByteArrayOutputStream();
    ImageIO.write(image, "png", png);
    assertReadOrRefused(
        "m.png", png.toByteArray(), file -> assertThat(Fields.sum(mask(file))).isEqualTo(1));
    for (String format : List.of("jpg", "bmp")) {
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      ImageIO.write(new BufferedImage(9, 5, BufferedImage.TYPE_INT_RGB), format, out);
      assertReadOrRefused("m." + format, out.toByteArray(), MutatedFilesTest::mask);
    }
  }

  private static FieldArray mask(Path file) {
    return new PictureMask(
            PictureFile.read(file), Grid.of(9, 5), new AffineTransform(9, 0, 0, 5, 4.5, 2.5))
        .guess(warning -> {});
  }

  @Test
  void tablesAndAirfoils() throws IOException {
    Path scene =
        Files.writeString(folder.resolve("s.yaml"), "{cells: [3, 2], initial: {density: d.csv}}");
    for (String table :
        List.of("1,2,3\n4,5,6\n", "x;y;density\n0;0;1\n1;0;2,5\n2;0;3\n0;1;4\n1;1;5\n2;1;6\n")) {
      assertReadOrRefused("d.csv", table.getBytes(UTF_8), file -> Scene.load(scene.toString()));
    }
    assertReadOrRefused(
        "a.dat",
        "foil\n3. 3.\n\n0 0\n.3 .06\n1 0\n\n0 0\n.3 -.04\n1 0\n".getBytes(UTF_8),
        AirfoilFile::read);
  }

  @Test
  void hdf5() throws IOException {
    // A false size makes jHDF fill the heap before it fails, which takes a second.
    tries = 100;
    Path valid = folder.resolve("valid.h5");
    try (WritableHdfFile file = HdfFile.write(valid)) {
      file.putGroup("fields")
          .putDataset("density", new float[2][3])
          .putAttribute("scale_factor", 2.0);
    }
    Path scene = Files.writeString(folder.resolve("s.yaml"), "{cells: [3, 2], initial: d.h5}");
    assertReadOrRefused("d.h5", Files.readAllBytes(valid), file -> Scene.load(scene.toString()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"obj", "text", "binary", "ply", "binary ply", "glb", "gzip"})
  void meshes(String format) throws IOException {
    assertReadOrRefused(
        "box",
        ShapeFilesTest.boxIn(format),
        file -> MeshFile.read(file).distances(Grid.of(4, 3, 3)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"manifest.json", "run_000000.tfrecord"})
  void datasets(String name) throws IOException, InterruptedException {
    Scene scene = Scene.parse("{cells: [3, 2], steps: 1, viscosity: {uniform: [0, 1]}}");
    new Generator(
            scene,
            new Job(1, scene.document().fingerprint(), "tfrecord", 0, 1, 0),
            new FolderStore(folder.toString()))
        .complete(1, false, new LocalWorkers(), new PrintWriter(new StringWriter()));
    assertReadOrRefused(
        name, Files.readAllBytes(folder.resolve(name)), file -> Dataset.open(folder).read(0));
  }
}
