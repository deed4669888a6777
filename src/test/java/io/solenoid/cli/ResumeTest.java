package io.solenoid.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.dataset.Dataset;
import io.solenoid.grid.FieldArray;
import io.solenoid.internal.file.AtomicFile;
import io.solenoid.io.Npz;
import io.solenoid.scene.Scene;
import io.solenoid.scene.Schedule;
import io.solenoid.simulation.Simulation;
import io.solenoid.testing.Fields;
import io.solenoid.testing.Subprocess;
import io.solenoid.train.DataStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ResumeTest extends CommandLineCase {
  private static final String RUN = "run @scene.yaml --every 4 --vtk --png --no-preview --out @";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{cells: [24, 16], steps: 14, noise: {speed: 0.4, scale: 10}, obstacles: [{sphere: {center:"
            + " [6, 8], radius: 3}, velocity: [0.5, 0]}]}",
        "{cells: [12, 10, 6], cfl: 0.5, time: 12, precision: float64, advection: quick, noise:"
            + " {speed: 0.4, scale: 6}}",
        "{fluid: liquid, cells: [80, 60], dt: 0.2, steps: 14, jitter: 1, boundaries: {x+: open},"
            + " liquid: [{box: {min: [60, 0], max: [78, 30]}}]}",
        "{fluid: liquid, cells: [20, 12], steps: 14, transfer: apic, sources: [{sphere: {center:"
            + " [9, 9], radius: 2}, set: {velocity: [3, -5]}}]}"
      })
  void aResumedRunEndsWithTheSameFiles(String scene) throws IOException {
    Files.writeString(folder.resolve("scene.yaml"), scene);
    succeed(RUN + "whole");
    // As a kill leaves it: the frames end at step 8, the rows go further, and a file is half
    // written.
    Path broken = Files.createDirectory(folder.resolve("broken"));
    for (Map.Entry<String, ByteBuffer> file : contents("whole").entrySet()) {
      if (!file.getKey().matches(".*_0000[1-9]\\d\\..*|.*pvd")) {
        Files.write(broken.resolve(file.getKey()), file.getValue().array());
      }
    }
    Files.writeString(broken.resolve(AtomicFile.partialName("frame_000012.npz")), "PK");
    assertThat(solenoid(RUN + "broken --resume").err()).contains("Going on from step 8");
    assertThat(contents("broken")).isEqualTo(contents("whole"));
  }

  @Test
  void probesAndMeasuresHoldTheExactVortexAndResume() throws IOException {
    String run =
        "run taylor-green --set probes=[[1,2],[0,0]] --set cells=[48,36] --set dt=0.05 --measure"
            + " spectrum,enstrophy --no-preview --every 2 --out @";
    succeed(run + "whole --steps 4");
    succeed(run + "parts --steps 2");
    succeed(run + "parts --steps 4 --resume");
    assertThat(contents("parts")).isEqualTo(contents("whole"));
    double decay = Math.exp(-2 * 0.05 * 0.2);
    assertThat(last("probes.csv", "u_0"))
        .isCloseTo(Math.sin(1) * Math.cos(2) * decay, within(3e-3));
    assertThat(last("probes.csv", "pressure_1")).isCloseTo(0.5 * decay * decay, within(2e-2));
    assertThat(last("spectrum.csv", "energy_1")).isCloseTo(0.25 * decay * decay, within(1e-3));
    assertThat(last("enstrophy.csv", "enstrophy"))
        .isCloseTo(2 * Math.pow(Math.PI * decay, 2), within(0.3));
    assertThat(solenoid("run plume --measure spectrum --out @none").err()).contains("periodic");
    assertThat(folder.resolve("none")).doesNotExist();
    assertThat(solenoid("run plume --set probes=[[1,-2]] --out @none").err())
        .contains("probes.0", "outside");
  }

  private double last(String file, String column) throws IOException {
    List<String> lines = Files.readAllLines(folder.resolve("whole").resolve(file));
    int index = List.of(lines.get(0).split(",")).indexOf(column);
    return Double.parseDouble(lines.get(lines.size() - 1).split(",", -1)[index]);
  }

  @Test
  void aRunCanBeDrawnOutButNotChanged() throws IOException {
    Files.writeString(
        folder.resolve("scene.yaml"), "{cells: [24, 16], noise: {speed: 0.4, scale: 10}}");
    succeed(RUN + "whole --steps 12");
    succeed("run @scene.yaml --every 4 --no-preview --out @parts --steps 8");
    assertThat(solenoid(RUN + "parts --steps 12").err()).contains("pass --resume");
    assertThat(solenoid(RUN + "parts --steps 12 --resume --set viscosity=1").err())
        .contains("different run");
    assertThat(solenoid(RUN + "parts --steps 6 --resume").err()).contains("beyond the scene's end");
    succeed(RUN + "parts --steps 12 --resume");
    assertThat(contents("parts")).isEqualTo(contents("whole"));
  }

  /** Runs to each end in turn. A uniform force of 1 makes u the sum of the steps. */
  private Outcome accelerate(String keys, String ends) throws IOException {
    Files.writeString(
        folder.resolve("push.yaml"),
        "{cells: [4, 4], size: [1, 1], dt: 0.1, boundaries: periodic, force: [1, 0], %s}"
            .formatted(keys));
    String run = "run @push.yaml --every 3 --no-preview --resume --out @whole --set ";
    List<String> each = List.of(ends.split(" ", -1));
    each.subList(0, each.size() - 1).forEach(end -> succeed(run + end));
    return solenoid(run + each.get(each.size() - 1));
  }

  @ParameterizedTest
  @CsvSource({
    "precision: float32, time=0.34 time=0.9, 0.9, 10",
    "precision: float64, time=0.34 time=0.38 time=0.4, 0.4, 6",
    "precision: float32, time=0.34 time=0.94 time=0.94, 0.94, 10",
    "precision: float32, time=0.01 time=0.02 time=0.25 time=0.25, 0.25, 5",
    "precision: float32, steps=4 time=0.75, 0.75, 8",
    "precision: float32, time=0.34 steps=6, 0.54, 6",
    "cfl: 1, time=0.34 time=0.9, 0.9, 10",
    "cfl: 1, steps=2 time=0.35 steps=5, 0.45, 5"
  })
  void aResumedRunEndsWhereTheSceneSays(String keys, String ends, double time, int steps)
      throws IOException {
    assertThat(accelerate(keys, ends).out()).contains("Wrote " + steps + " steps");
    Map<String, FieldArray> frame =
        Npz.read(folder.resolve("whole/frame_%06d.npz".formatted(steps)));
    assertThat(frame.get("time").get()).isCloseTo(time, within(1e-12));
    assertThat(frame.get("u").get(1, 1)).isCloseTo(time, within(1e-6));
    assertThat(last("stats.csv", "step")).isEqualTo(steps);
  }

  @ParameterizedTest
  @CsvSource({
    "seed: 0, time=0.38 time=0.34",
    "seed: 0, steps=4 time=0.34",
    "seed: 0, time=0.34 steps=3",
    "cfl: 1, time=0.5 time=0.45",
    "cfl: 1, steps=6 steps=5"
  })
  void anEndBeforeTheLastFrameIsRefused(String keys, String ends) throws IOException {
    assertThat(accelerate(keys, ends).err()).contains("beyond the scene's end");
  }

  @Test
  void anotherDtIsRefusedInAFolderAndEndsOnTimeInTheLibrary() throws IOException {
    assertThat(accelerate("time: 0.34", "dt=0.1 dt=0.05").err()).contains("different run");
    Scene scene = Scene.load(folder.resolve("push.yaml").toString());
    for (double earlier : new double[] {0.01, 0.15}) {
      try (Simulation simulation = scene.start()) {
        simulation.step(earlier, 2);
        scene.schedule().resume(simulation, 2, step -> {});
        assertThat(simulation.time()).isCloseTo(0.34, within(1e-12));
        scene.schedule().run(simulation, step -> {});
        assertThat(simulation.time()).isCloseTo(0.68, within(1e-12));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 0.34, 30, 30.0000001})
  void anUnbrokenRunTakesTheCountedStepsToTheLastBit(double end) throws IOException {
    Path file = folder.resolve("still.yaml");
    Scene scene =
        Scene.load(Files.writeString(file, "{cells: [4, 4], dt: 0.1}").toString(), "time=" + end);
    Schedule schedule = scene.schedule();
    try (Simulation simulation = scene.start()) {
      int done = 0;
      for (; schedule.progress(simulation, done) < 1; done++) {
        assertThat(schedule.next(simulation, done)).isEqualTo(schedule.dt(done + 1));
        simulation.step(schedule.dt(done + 1));
      }
      assertThat(done).isEqualTo(schedule.steps());
    }
  }

  @Test
  void aRunThatBlowsUpFailsAtThatStepAndKeepsItsLastGoodFrame() throws IOException {
    Files.writeString(
        folder.resolve("wild.yaml"),
        "{cells: [32, 16], noise: {speed: 1, scale: 8}, vorticity_confinement: 50, steps: 21,"
            + " obstacles: [{box: {min: [8, 4], max: [8.5, 12]}}]}");
    Outcome outcome = solenoid("run @wild.yaml --out @wild");
    assertThat(outcome.status()).isEqualTo(1);
    List<String> rows = Files.readAllLines(folder.resolve("wild/stats.csv"));
    assertThat(outcome.err())
        .contains(
            "warning",
            "wild.yaml:1: obstacles.0",
            "Step " + rows.size() + ": The flow has blown up");
    assertThat(rows.get(0)).endsWith(",total_density");
    assertThat(folder.resolve("wild/frame_%06d.npz".formatted(rows.size() - 1))).exists();
  }

  @Test
  void momentsAndCorrelationsHoldTheirExactValuesAndResume() throws IOException {
    Files.writeString(
        folder.resolve("ramp.yaml"),
        "{cells: [6, 4], initial: {temperature: -x}, sources: [{box: {min: [0, 0], max: [6, 4]},"
            + " set: {density: t*x}}]}");
    String run =
        "run @ramp.yaml --measure moments,correlation --average-from 1 --no-preview --every 2 --out"
            + " @";
    succeed(run + "whole --steps 5");
    succeed(run + "parts --steps 2");
    succeed(run + "parts --steps 5 --resume");
    assertThat(contents("parts")).isEqualTo(contents("whole"));
    Map<String, FieldArray> moments = Npz.read(folder.resolve("whole/moments.npz"));
    assertThat(moments.get("mean_density").get(0, 2)).isCloseTo(3.5 * 2.5, within(1e-9));
    assertThat(moments.get("variance_density").get(0, 2)).isCloseTo(1.25 * 2.5 * 2.5, within(1e-9));
    assertThat(last("correlation.csv", "density:temperature")).isCloseTo(-1, within(1e-5));
    Files.delete(folder.resolve("parts/moments.npz"));
    assertThat(solenoid(run + "parts --steps 6 --resume").err())
        .contains("does not hold all the steps");
  }

  @Test
  void aSceneOfFormulasGivesOneFlowInADatasetAndInABatchedStream() {
    String scene = "src/test/resources/io/solenoid/everything.yaml";
    succeed("dataset " + scene + " --runs 2 --every 4 --out @data");
    UnaryOperator<DataStream.Builder> last = stream -> stream.every(4).runsPerRound(2).batch(2);
    try (DataStream stored =
            last.apply(DataStream.of(Dataset.open(folder.resolve("data")))).open();
        DataStream fresh = last.apply(DataStream.of(Scene.load(scene))).open()) {
      Map<String, FieldArray> expected = stored.next().frames().get(0);
      Map<String, FieldArray> found = fresh.next().frames().get(0);
      for (String name : List.of("v", "salt", "temperature")) {
        assertThat(Fields.peak(expected.get(name))).isGreaterThan(0.1);
        Fields.assertClose(found.get(name), expected.get(name), 1e-4);
      }
    }
  }

  @Test
  void aDamagedLastFrameIsPassedOver() throws IOException {
    Files.writeString(
        folder.resolve("scene.yaml"), "{cells: [12, 8], steps: 12, noise: {speed: 0.4, scale: 6}}");
    succeed(RUN + "whole");
    succeed(RUN + "parts");
    Files.write(folder.resolve("parts/frame_000012.npz"), new byte[100]);
    assertThat(solenoid(RUN + "parts --resume").err())
        .contains("frame_000012.npz is damaged", "Going on from step 8");
    assertThat(contents("parts")).isEqualTo(contents("whole"));
  }

  @Test
  void aSecondWriterIsRefusedAndAKilledOneLeavesNoLock() throws IOException, InterruptedException {
    Files.writeString(folder.resolve("scene.yaml"), "{cells: [12, 8], steps: 100000000}");
    Process first =
        Subprocess.builder(
                Map.of(),
                List.of(),
                "io.solenoid.cli.Main",
                "run",
                folder.resolve("scene.yaml"),
                "--every",
                100000000,
                "--out",
                folder.resolve("busy"))
            .start();
    try {
      await(first, "busy", "run.json");
      for (String second :
          List.of(
              RUN + "busy --force --steps 1",
              "dataset @scene.yaml --steps 1 --runs 1 --out @busy")) {
        assertThat(solenoid(second).err()).contains("still writing");
      }
      assertThat(first.isAlive()).isTrue();
    } finally {
      first.destroyForcibly().waitFor();
    }
    succeed(RUN + "busy --force --steps 1");
  }
}
