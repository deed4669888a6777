package io.solenoid.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.solenoid.dataset.Dataset;
import io.solenoid.dataset.internal.FolderStore;
import io.solenoid.dataset.internal.Generator;
import io.solenoid.dataset.internal.Job;
import io.solenoid.dataset.internal.LocalWorkers;
import io.solenoid.dataset.internal.Store;
import io.solenoid.grid.FieldArray;
import io.solenoid.internal.file.AtomicFile;
import io.solenoid.io.Npz;
import io.solenoid.scene.Scene;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Subprocess;
import io.solenoid.train.Batch;
import io.solenoid.train.DataStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DatasetTest extends CommandLineCase {
  private static final String MAIN = "io.solenoid.cli.Main";
  private static final String MAKE = "dataset @scene.yaml --every 4 --seed 3 ";

  @BeforeEach
  void writeASceneWithRangesAndAFile() throws IOException {
    float[] density = new float[16 * 24];
    Arrays.fill(density, 30, 100, 1);
    new Npz().put("density", FieldArray.of(density, 16, 24)).write(folder.resolve("a start.npz"));
    Files.writeString(
        folder.resolve("scene.yaml"),
        "{cells: [24, 16], steps: 12, initial: a start.npz, noise: {speed: 0.4, scale: 10},"
            + " buoyancy: {density: [0, {uniform: [0.1, 0.2]}]}}");
  }

  @ParameterizedTest
  @ValueSource(strings = {"npz", "tfrecord", "hdf5"})
  void aStreamReadsBackWhatItWouldHaveSimulated(String format) {
    succeed(MAKE + "--runs 4 --out @data --format " + format);
    Dataset dataset = Dataset.open(folder.resolve("data"));
    assertThat(dataset.read(1).get("step").toDoubles()).containsExactly(0, 4, 8, 12);
    assertThat(dataset.read(1).get("u").shape()).containsExactly(4, 16, 25);
    Scene scene = Scene.load(folder.resolve("scene.yaml").toString());
    try (DataStream stored =
            DataStream.of(dataset).runsPerRound(2).batch(2).window(2).pairs(2).open();
        DataStream live =
            DataStream.of(scene)
                .seed(3)
                .every(4)
                .runsPerRound(2)
                .batch(2)
                .window(2)
                .pairs(2)
                .open()) {
      for (int i = 0; i < 4; i++) {
        Batch read = stored.next();
        Batch simulated = live.next();
        simulated
            .parameters()
            .forEach(
                (name, draws) -> Fields.assertClose(read.parameters().get(name), draws, 1e-15));
        simulated
            .frames()
            .get(1)
            .forEach(
                (name, field) -> Fields.assertClose(read.frames().get(1).get(name), field, 1e-3));
        Fields.assertClose(
            read.fineFrames().get(0).get("v"), simulated.fineFrames().get(0).get("v"), 1e-3);
      }
      assertThat(stored.next().frames()).as("it starts again after the last run").hasSize(2);
    }
    assertThatThrownBy(() -> DataStream.of(dataset).every(6).open())
        .hasMessageContaining("the steps 0, 4, 8");
  }

  @Test
  void bothFormatsHoldTheSameLiquid() throws IOException {
    Files.writeString(
        folder.resolve("jet.yaml"),
        "{fluid: liquid, cells: [20, 12], dt: 0.1, steps: 6, sources: [{sphere: {center: [9, 9],"
            + " radius: 2}, set: {velocity: [0, -9]}}]}");
    Function<String, Map<String, FieldArray>> run =
        format -> {
          succeed("dataset @jet.yaml --every 3 --runs 1 --out @" + format + " --format " + format);
          return Dataset.open(folder.resolve(format)).read(0);
        };
    Map<String, FieldArray> archive = run.apply("npz");
    Map<String, FieldArray> records = run.apply("tfrecord");
    assertThat(records).containsOnlyKeys(archive.keySet());
    archive.forEach(
        (name, array) ->
            assertThat(records.get(name).toDoubles()).as(name).isEqualTo(array.toDoubles()));
    assertThat(archive.get("counts").get(2)).isGreaterThan(archive.get("counts").get(0));
    assertThat((double) archive.get("positions").shape()[0])
        .isEqualTo(Fields.sum(archive.get("counts")));
  }

  @Test
  void itDoesOnlyWhatIsMissingAndReplacesAnotherOnlyByForce() throws IOException {
    succeed(MAKE + "--runs 4 --out @whole");
    succeed(MAKE + "--runs 2 --out @parts");
    Files.writeString(folder.resolve("parts/run_000001.npz"), "cut short");
    assertThatThrownBy(() -> Dataset.open(folder.resolve("parts")).read(1))
        .hasMessageContainingAll("run_000001.npz", "checksum");
    assertThat(succeed(MAKE + "--runs 4 --out @parts")).contains("4 runs, 3 of them new");
    assertThat(succeed(MAKE + "--runs 1 --out @parts")).contains("4 runs, 0 of them new");
    assertThat(solenoid(MAKE + "--runs 1 --out @parts --warm-up 4").status()).isEqualTo(2);
    assertThat(contents("parts")).isEqualTo(contents("whole"));
    Files.writeString(folder.resolve("parts/notes.txt"), "mine");
    succeed(MAKE + "--runs 1 --out @parts --warm-up 4 --force");
    assertThat(contents("parts"))
        .containsKeys("notes.txt", "run_000000.npz")
        .doesNotContainKey("run_000001.npz");
  }

  @Test
  void afterAKillItEndsWithTheSameData() throws IOException, InterruptedException {
    String line = MAKE + "--steps 200 --runs 8 --out @";
    succeed(line + "whole");
    Process process =
        Subprocess.builder(Map.of(), List.of(), MAIN, words(line + "killed --threads 1")).start();
    await(process, "killed", "\\.run_000002.*part");
    process.destroyForcibly().waitFor();
    assertThatThrownBy(() -> Dataset.open(folder.resolve("killed")))
        .hasMessageContaining("to finish it");
    assertThat(succeed(line + "killed")).containsPattern("8 runs, [1-6] of them new");
    assertThat(contents("killed")).isEqualTo(contents("whole"));
  }

  /** A disk with room for so many bytes. */
  private record SmallDisk(Store disk, AtomicLong room) implements Store {
    @Override
    public Map<String, Long> list() throws IOException {
      return disk.list();
    }

    @Override
    public Closeable lock() throws IOException {
      return disk.lock();
    }

    @Override
    public InputStream open(String name) throws IOException {
      return disk.open(name);
    }

    @Override
    public void delete(String name) throws IOException {
      disk.delete(name);
    }

    @Override
    public void write(String name, AtomicFile.Contents contents) throws IOException {
      disk.write(
          name,
          out ->
              contents.writeTo(
                  new OutputStream() {
                    @Override
                    public void write(int value) throws IOException {
                      if (room.decrementAndGet() < 0) {
                        throw new IOException("No space left on device");
                      }
                      out.write(value);
                    }

                    @Override
                    public void write(byte[] values, int start, int count) throws IOException {
                      for (int i = start; i < start + count; i++) {
                        write(values[i]);
                      }
                    }
                  }));
    }
  }

  @ParameterizedTest
  @CsvSource({"npz, 0.01", "npz, 0.6", "tfrecord, 0.6", "npz, 0.999"})
  void afterAFullDiskItEndsWithTheSameData(String format, double share) throws IOException {
    String line = MAKE + "--runs 5 --format " + format + " --out @";
    succeed(line + "whole");
    Map<String, ByteBuffer> whole = contents("whole");
    Scene scene = Scene.load(folder.resolve("scene.yaml").toString());
    long room = (long) (share * whole.values().stream().mapToLong(ByteBuffer::capacity).sum());
    Store disk =
        new SmallDisk(new FolderStore(folder.resolve("full").toString()), new AtomicLong(room));
    Generator generator =
        new Generator(scene, new Job(1, scene.document().fingerprint(), format, 3, 4, 0), disk);
    assertThatThrownBy(
            () ->
                generator.complete(
                    5, false, new LocalWorkers(), new PrintWriter(new StringWriter())))
        .hasMessageContainingAll("Could not write", "No space left");
    assertThat(whole).as("what is there is whole").containsAllEntriesOf(contents("full"));
    long done = contents("full").keySet().stream().filter(name -> name.startsWith("run_")).count();
    assertThat(succeed(line + "full")).contains((5 - done) + " of them new");
    assertThat(contents("full")).isEqualTo(whole);
  }

  @Test
  void aRunThatFailsIsNamedWithItsDraws() {
    Outcome outcome = solenoid(MAKE + "--runs 1 --out @data --set advection=central --set dt=50");
    assertThat(outcome.status()).isEqualTo(2);
    assertThat(outcome.err()).contains("unstable", "run 0", "buoyancy.density.1");
  }

  /** Two workers and their executors are processes of their own, on loopback. */
  @Test
  @Tag("long")
  void sparkWritesTheSameDataThoughAnExecutorIsLost() throws IOException, InterruptedException {
    String line = MAKE + "--steps 200 --runs 12 --out ";
    succeed(line + "@local");
    try (SparkDriver driver = new SparkDriver(folder, words(line + "file:@cluster"))) {
      await(driver.process, "cluster", "run_\\d+\\.npz");
      driver.killAnExecutor();
      assertThat(driver.finish()).contains("Lost task", "holds 12 runs");
    }
    assertThat(contents("cluster")).isEqualTo(contents("local"));
  }
}
