package io.solenoid.cli;

import static io.solenoid.testing.Fields.assertClose;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.cuda.Cuda;
import io.solenoid.io.Npz;
import io.solenoid.testing.Subprocess;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandsTest extends CommandLineCase {
  @Test
  void aLiquidWritesParticlesItsSurfaceAndItsVolumeAndStartsFromAFrame() throws IOException {
    String small = "dam-break-2d --set cells=[25,15] --set dt=0.02 --steps ";
    succeed("run " + small + "6 --every 3 --mesh obj --out @whole");
    Map<String, FieldArray> frame = Npz.read(folder.resolve("whole/frame_000006.npz"));
    assertThat(frame).containsKeys("u", "v", "pressure", "velocities").doesNotContainKey("density");
    assertThat(frame.get("positions").shape()).containsExactly(200, 2);
    assertThat(Files.readAllLines(folder.resolve("whole/stats.csv")).get(0)).endsWith(",volume");
    assertThat(Files.readString(folder.resolve("whole/surface_000003.obj")))
        .contains("\nvn ", "\nf ");
    assertThat(folder.resolve("whole/preview.gif")).isNotEmptyFile();
    succeed("run " + small + "3 --set initial=@whole/frame_000003.npz --out @rest");
    assertThat(Npz.read(folder.resolve("rest/frame_000003.npz")).get("positions").toDoubles())
        .containsExactly(frame.get("positions").toDoubles(), within(1e-3));
    succeed("sensitivity " + small + "3 --out @gradient.npz");
    Map<String, FieldArray> gradient = Npz.read(folder.resolve("gradient.npz"));
    assertThat(gradient).containsOnlyKeys("version", "loss", "positions", "velocities");
    assertThat(gradient.get("velocities").shape()).containsExactly(200, 2);
    assertThat(solenoid("compare dam-break-2d --out @report").err()).contains("this needs smoke");
  }

  @Test
  @EnabledOnOs(architectures = "amd64")
  void compareReportsEverySolverAndKeepsASceneNameText() throws IOException {
    Files.writeString(
        folder.resolve("<b>,x.yaml"),
        "{cells: [24, 16], boundaries: {x: periodic, y+: open}, buoyancy: {density: [0, 1]},"
            + " sources: [{sphere: {center: [3, 5], radius: 3}, set: {density: 1}}]}");
    String text = succeed("compare @<b>,x.yaml --steps 3 --repeats 1 --out @report");
    List<String[]> rows =
        Files.readAllLines(folder.resolve("report/compare.csv")).stream()
            .filter(row -> row.contains("x.yaml\",") && row.contains(",24x16,"))
            .map(row -> row.substring(row.indexOf("\",") + 2).split(",", -1))
            .toList();
    assertThat(rows).hasSize(17);
    for (String[] row : rows) {
      boolean sweeps = row[0].equals("jacobi") || row[0].equals("mehrstellen");
      for (int column : new int[] {6, 7, 8}) {
        assertThat(Double.parseDouble(row[column]))
            .as(row[0])
            .isBetween(sweeps ? 0.01 : 0, sweeps ? 1 : 1e-4);
      }
      assertThat(row[3].isEmpty())
          .as(row[0])
          .isEqualTo(row[0].startsWith("cuda") && Cuda.isStandIn());
      assertThat(row[10].isEmpty()).as(row[0]).isNotEqualTo(row[0].startsWith("cuda"));
    }
    assertThat(text).contains("graph xla", Cuda.isStandIn() ? "stand-in driver" : "CUDA ran on");
    assertThat(Files.readString(folder.resolve("report/compare.html")))
        .contains("&lt;b&gt;", "<svg")
        .doesNotContain("<b>");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "compare plume --set sources=[] --set cells=[8,8] --out @c | nothing to solve",
        "solve p.npz --out @r.npz --layout csr | Add --solver cuda",
        "run plume --solver cuda --set solver.layout=csr --set cells=[8,16] | not square",
        "run plume --solver cuda --set solver.layout=merged --set cells=[4097,4097] | 2^24",
        "run cavity --set cells=[16,12] --set cfl=0 | cfl: must be more than 0",
        "run taylor-green --set dt=0.5 --out @t | The largest that works now is 0.05",
        "validate cavern | There is no case",
        "run plume --solver jacobi --set solver.sweeps=0 | solver.sweeps"
      })
  void solverSettingsThatCannotWorkAreBadInput(String line, String mend) {
    Outcome outcome = solenoid(line);
    assertThat(outcome.status()).isEqualTo(2);
    assertThat(outcome.err()).contains(mend);
  }

  @Test
  void validateWritesItsTableAndPlots() {
    assertThat(succeed("validate taylor-green --coarse --out @v"))
        .containsPattern("order, quick +2\\.\\d+ .* yes");
    assertThat(folder.resolve("v").toFile().list())
        .containsExactlyInAnyOrder("validate.csv", "validate.html", "taylor-green.svg");
  }

  @Test
  void adaptedStepsRunToTheTimeAndHaveASensitivity() throws IOException {
    String scene = "cavity --set cells=[12,10] --set time=1.5 --set precision=float64";
    succeed("run " + scene + " --out @run");
    succeed("sensitivity " + scene + " --out @s.npz");
    List<String> rows = Files.readAllLines(folder.resolve("run/stats.csv"));
    String[] last = rows.get(rows.size() - 1).split(",", -1);
    assertThat(Double.parseDouble(last[1])).isCloseTo(1.5, withinPercentage(1e-9));
    assertThat(Npz.read(folder.resolve("s.npz")).get("loss").get())
        .isCloseTo(Double.parseDouble(last[3]), withinPercentage(1e-6));
  }

  @Test
  void runWritesFramesStatisticsAndAPreview() throws IOException {
    Outcome outcome = solenoid("run plume --set cells=[32,24] --steps 7 --every 3 --out @run");
    assertThat(outcome.status()).isZero();
    assertThat(outcome.err()).contains("7/7");
    Path run = folder.resolve("run");
    assertThat(run.toFile().list())
        .containsExactlyInAnyOrder(
            "frame_000003.npz",
            "frame_000006.npz",
            "frame_000007.npz",
            "stats.csv",
            "preview.gif",
            "run.json");
    Map<String, FieldArray> frame = Npz.read(run.resolve("frame_000007.npz"));
    assertThat(frame).containsOnlyKeys("version", "time", "u", "v", "density", "pressure");
    assertThat(frame.get("u")).hasToString("float32[24, 33]");
    assertThat(frame.get("time").get()).isEqualTo(7);
    List<String> rows = Files.readAllLines(run.resolve("stats.csv"));
    assertThat(rows).hasSize(8);
    assertThat(rows.get(0))
        .startsWith(
            "step,time,max_divergence,kinetic_energy,iterations,force_x_0,force_y_0,torque_z_0");
    double squares =
        List.of("u", "v").stream()
            .flatMapToDouble(name -> Arrays.stream(frame.get(name).toDoubles()))
            .map(x -> x * x)
            .sum();
    assertThat(Double.parseDouble(rows.get(7).split(",", -1)[3]))
        .isCloseTo(squares / 2 * 8 * 256 / 24, withinPercentage(1e-3));
    ImageReader gif = ImageIO.getImageReadersByFormatName("gif").next();
    try (ImageInputStream in =
        ImageIO.createImageInputStream(run.resolve("preview.gif").toFile())) {
      gif.setInput(in);
      assertThat(gif.getNumImages(true)).isEqualTo(7);
      BufferedImage last = gif.read(6);
      assertThat(last.getRGB(256, 435) >> 16 & 255)
          .as("the source, near the bottom")
          .isGreaterThan(240);
      assertThat(last.getRGB(256, 77) >> 16 & 255).as("clear air, near the top").isLessThan(20);
    }
  }

  @Test
  void runRepeatsItselfButReplacesAnotherRunOnlyByForce() throws IOException {
    String run = "run wake --set cells=[16,8] --no-preview --out @run --steps ";
    succeed(run + 2);
    succeed(run + 2);
    Files.writeString(folder.resolve("run/notes.txt"), "mine");
    assertThat(solenoid(run + 3).err()).contains("holds a different run", "--force");
    assertThat(folder.resolve("run/frame_000002.npz")).exists();
    succeed(run + "3 --force");
    assertThat(folder.resolve("run").toFile().list())
        .containsExactlyInAnyOrder("frame_000003.npz", "stats.csv", "run.json", "notes.txt");
  }

  @Test
  void forceNeverDeletesTheFrameThatARunStartsFrom() {
    succeed("run wake --set cells=[16,8] --steps 2 --out @run");
    Outcome outcome =
        solenoid(
            "run wake --set cells=[16,8] --set initial=@run/frame_000002.npz --steps 3 --force"
                + " --out @run");
    assertThat(outcome.err()).contains("is an input");
    assertThat(folder.resolve("run/frame_000002.npz")).exists();
  }

  @ParameterizedTest
  @ValueSource(strings = {"multigrid", "graph"})
  void aFailedSolveNamesTheStepWithoutAStackTrace(String solver) {
    String line =
        "run plume --set cells=[40,40] --set solver.max_iterations=1 --out @run --solver " + solver;
    Outcome outcome = solenoid(line);
    assertThat(outcome.status()).isEqualTo(1);
    assertThat(outcome.err())
        .startsWith("solenoid: Step 1: The pressure solve failed")
        .endsWith("tolerance.\n")
        .hasLineCount(1);
    assertThat(solenoid(line + " --debug").err()).contains("\tat io.solenoid");
  }

  @Test
  void sensitivityOfAUniformPeriodicFlowIsItsMomentum() throws IOException {
    double[] twos = new double[4 * 7];
    Arrays.fill(twos, 2);
    new Npz().put("u", FieldArray.of(twos, 4, 7)).write(folder.resolve("start.npz"));
    Files.writeString(
        folder.resolve("s.yaml"),
        "{cells: [6, 4], size: [3, 4], boundaries: periodic, steps: 5, initial: start.npz}");
    succeed("sensitivity @s.yaml --out @deep/s.npz --loss kinetic-energy");
    Map<String, FieldArray> result = Npz.read(folder.resolve("deep/s.npz"));
    assertThat(result).containsOnlyKeys("version", "loss", "u", "v", "density");
    assertThat(result.get("loss").get()).isEqualTo(24);
    Arrays.setAll(twos, i -> i % 7 < 6 ? 2 * 0.5 : 0);
    assertClose(result.get("u"), FieldArray.of(twos, 4, 7), 1e-6);
  }

  /** Three cells in a row, with air on the right. */
  private void writeProblem(double corner, double left) throws IOException {
    double[] flags = {corner, 0, 0, 0, 0, left, 1, 1, 1, 2, 0, 0, 0, 0, 0};
    new Npz()
        .put("rhs", FieldArray.of(new float[] {1, 0, 0}, 1, 3))
        .put("flags", FieldArray.of(flags, 3, 5))
        .write(folder.resolve("p.npz"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "multigrid", "graph"})
  void solveUsesWepnersMatrixInThePrecisionOfTheRightHandSide(String solver) throws IOException {
    writeProblem(0, 0);
    succeed("solve @p.npz --out @r.npz --tolerance 1e-7 --solver " + solver);
    Map<String, FieldArray> result = Npz.read(folder.resolve("r.npz"));
    assertClose(result.get("pressure"), FieldArray.of(new double[] {-3, -2, -1}, 1, 3), 1e-6);
    assertThat(result.get("pressure").isFloat64()).isFalse();
    assertThat(result.get("iterations").get()).isPositive();
    assertThat(result.get("residual").get()).isLessThan(1e-6);
  }

  @ParameterizedTest
  @CsvSource({"7, 0, flags holds 7", "0, 1, fluid in its border"})
  void solveRefusesImpossibleFlags(double corner, double left, String message) throws IOException {
    writeProblem(corner, left);
    assertThat(solenoid("solve @p.npz --out @r.npz").err()).contains("p.npz", message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "run plum | Did you mean 'plume'?",
        "run plume --every 0 | --every must be 1 or more",
        "run plume --threads 0 --out @o | --threads must be 1 or more",
        "run plume --solver magic | --solver",
        "run plume --set viscosity | key=value",
        "run plume --set viscosity=thick | --set viscosity=thick: viscosity: expected a number",
        "run plume --set cells=[40000,40000] --set precision=float64 | Use fewer cells",
        "run plume --out @p.npz/inside | cannot be made a folder",
        "sensitivity plume --out @s.npz --loss fun | kinetic-energy",
        "solve @missing.npz --out @r.npz | no such file",
        "solve @p.npz --out @p.npz | would be lost",
        "solve @p.npz --out @r.npz --tolerance -1 | --tolerance",
        "bench --size big | 256^2",
        "fly | fly"
      })
  void badInputExitsWithTwo(String line, String message) throws IOException {
    writeProblem(0, 0);
    Outcome outcome = solenoid(line);
    assertThat(outcome.status()).isEqualTo(2);
    assertThat(outcome.err()).contains(message).doesNotContain("\tat ");
  }

  @Test
  void doctorTriesEachSolver() {
    assertThat(succeed("doctor"))
        .containsPattern("Solver multigrid +ran a step")
        .containsPattern("Solver graph +ran a step");
  }

  @Test
  void benchReportsEachMeasureForAChosenGrid() {
    assertThat(succeed("bench --size 16^2 --repeats 1"))
        .contains("cold start", "bytes a cell", "Kim's bound", "and backward");
  }

  @Test
  void measureRefusesASceneThatAdaptsItsSteps() {
    Outcome outcome = solenoid("measure honey --work steps");
    assertThat(outcome.status()).isEqualTo(2);
    assertThat(outcome.err()).contains("honey", "a dt and no cfl");
  }

  @Test
  void withoutTheNativeLibraryTheGraphBodiesRunAfterOneLineOfNotice() throws Exception {
    Subprocess stock =
        Subprocess.finish(
            Subprocess.builder(
                    Map.of(),
                    List.of("-Dsolenoid.native=false"),
                    Main.class.getName(),
                    words("run plume --set cells=[16,12] --steps 3 --out @stock"))
                .start());
    assertThat(stock.status()).isZero();
    assertThat(stock.output()).containsOnlyOnce("without native kernels");
    succeed("run plume --set cells=[16,12] --steps 3 --out @fused");
    assertClose(
        Npz.read(folder.resolve("stock/frame_000003.npz")).get("v"),
        Npz.read(folder.resolve("fused/frame_000003.npz")).get("v"),
        1e-4);
  }

  @Test
  @Tag("long")
  @EnabledOnOs(architectures = "amd64")
  void doctorChecksTheGpuAndWritesAReport() {
    succeed("doctor --gpu-report @gpu.txt");
    assertThat(folder.resolve("gpu.txt"))
        .content()
        .contains("cuda csr plain", "float64", "quick on the graph backend", "All checks passed");
  }
}
