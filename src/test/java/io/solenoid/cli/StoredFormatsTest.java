package io.solenoid.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.solenoid.dataset.Dataset;
import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Seeds;
import io.solenoid.io.Npz;
import io.solenoid.physics.Calculus;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import io.solenoid.testing.Fields;
import io.solenoid.train.ConvNet;
import io.solenoid.train.DataStream;
import io.solenoid.train.Trainer;
import io.solenoid.train.Weights;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.tensorflow.Graph;
import org.tensorflow.Result;
import org.tensorflow.Session;
import org.tensorflow.framework.losses.MeanSquaredError;
import org.tensorflow.framework.optimizers.Adam;
import org.tensorflow.op.Ops;
import org.tensorflow.op.core.Variable;
import org.tensorflow.types.TFloat32;

/** What version 1 of each format stored still opens, and can be carried on. */
class StoredFormatsTest extends CommandLineCase {
  private static final Path STORED = Path.of("src/test/resources/io/solenoid/stored/1");

  @BeforeEach
  void copy() throws IOException {
    try (Stream<Path> files = Files.walk(STORED)) {
      for (Path file : files.skip(1).toList()) {
        Files.copy(file, folder.resolve(STORED.relativize(file)));
      }
    }
  }

  private Map<String, FieldArray> arrays(String file) {
    return Npz.read(folder.resolve(file));
  }

  @ParameterizedTest
  @ValueSource(strings = {"smoke", "liquid", "bodies"})
  void aSceneAndItsRunGoOn(String fluid) throws IOException {
    // The schemes have been corrected since, so the comparison starts from the stored frame too.
    Map<String, FieldArray> expected = arrays(fluid + "/frame_000004.npz");
    try (Simulation simulation = Scene.load(folder.resolve(fluid + ".yaml").toString()).start()) {
      expected.remove("version");
      double time = expected.remove("time").get();
      simulation.restore(expected, time);
      simulation.step(0.05, 4);
      expected = simulation.frame(0);
    }
    List<String> stored = Files.readAllLines(folder.resolve(fluid + "/stats.csv"));
    String run =
        "run @" + fluid + ".yaml --every 4 --steps 8 --no-preview --resume --out @" + fluid;
    assertThat(solenoid(run).err()).contains("Going on from step 4");
    Map<String, FieldArray> resumed = arrays(fluid + "/frame_000008.npz");
    expected.forEach((name, field) -> Fields.assertClose(resumed.get(name), field, 1e-6));
    List<String> rows = Files.readAllLines(folder.resolve(fluid + "/stats.csv"));
    assertThat(rows)
        .hasSize(9)
        .allMatch(row -> row.split(",", -1).length == rows.get(0).split(",", -1).length);
    IntStream.range(0, stored.size())
        .forEach(i -> assertThat(rows.get(i)).startsWith(stored.get(i)));
  }

  @ParameterizedTest
  @ValueSource(strings = {"smoke", "liquid"})
  void aFrameStartsASceneWithTheEnergyOfItsRow(String fluid) throws IOException {
    List<String> rows = Files.readAllLines(folder.resolve(fluid + "/stats.csv"));
    int column = List.of(rows.get(0).split(",", -1)).indexOf("kinetic_energy");
    double energy = Double.parseDouble(rows.get(4).split(",", -1)[column]);
    // The noise would be added to the frame.
    Path scene = folder.resolve(fluid + ".yaml");
    Files.writeString(scene, Files.readString(scene).replaceFirst("noise:.*", ""));
    try (Simulation simulation =
        Scene.load(scene.toString(), "initial=" + folder.resolve(fluid + "/frame_000004.npz"))
            .start()) {
      assertThat(simulation.statistics().get(0).kineticEnergy())
          .isCloseTo(energy, within(1e-5 * energy));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"npz", "tfrecord", "hdf5"})
  void aDatasetOpensAndGrows(String format) {
    Dataset dataset = Dataset.open(folder.resolve(format));
    assertThat(dataset.parameters(0)).isEqualTo(dataset.scene().parameters(Seeds.of(0, 0)));
    assertThat(dataset.read(0).get("time").toDoubles()).containsExactly(0, 0.2);
    assertThat(dataset.read(0).get("v").shape()).containsExactly(2, 9, 12);
    // The release that wrote the HDF5 file has corrected schemes, so only its start is the same.
    FieldArray stored = arrays("npz/run_000000.npz").get("v");
    for (int frame = 0; frame < (format.equals("hdf5") ? 1 : 2); frame++) {
      Fields.assertClose(dataset.read(0).get("v").entry(frame), stored.entry(frame), 0);
    }
    assertThat(
            succeed(
                "dataset @smoke.yaml --runs 2 --every 4 --format " + format + " --out @" + format))
        .contains("2 runs, 1 of them new");
  }

  @Test
  void aFreeBodyGoesOnFromItsStoredMotionAndTheMomentsFromTheirStart() throws IOException {
    Outcome outcome =
        solenoid(
            "run @bodies.yaml --every 4 --steps 5 --no-preview --measure moments --resume --out"
                + " @bodies");
    assertThat(outcome.err()).contains("Going on from step 4").doesNotContain("warning");
    assertThat(arrays("bodies/moments.npz").get("from").get()).isZero();
    assertThat(arrays("bodies/moments.npz").get("until").get()).isCloseTo(0.25, within(1e-12));
    List<String> rows = Files.readAllLines(folder.resolve("bodies/stats.csv"));
    for (String name : List.of("center_x_0", "angle_0")) {
      // Both start to grow at 0.5, and five steps hardly slow them.
      int column = List.of(rows.get(0).split(",", -1)).indexOf(name);
      double before = Double.parseDouble(rows.get(4).split(",", -1)[column]);
      assertThat(Double.parseDouble(rows.get(5).split(",", -1)[column]) - before)
          .isCloseTo(0.5 * 0.05, within(0.0025));
    }
  }

  /** Returns what the trainer said. */
  static String train(Path scene, Path out, int steps) throws IOException {
    StringWriter said = new StringWriter();
    try (Graph graph = new Graph();
        Session session = new Session(graph);
        DataStream data =
            DataStream.of(Scene.load(scene.toString())).batch(2).runsPerRound(2).open()) {
      Ops tf = Ops.create(graph);
      var window = data.window(tf);
      var net = ConvNet.of(2, 2, 3, 2).build(tf, "net");
      var faces = Calculus.lowerFaces(tf, window.smoke().domain(), window.frame(0).velocity());
      var loss = new MeanSquaredError().call(tf, faces, net.apply(tf, faces));
      var update = new Adam(graph, 0.01f).minimize(loss);
      new Trainer(session, out)
          .feeding(window)
          .progressTo(new PrintWriter(said))
          .train(steps, loss, update);
      Weights.save(session, net.variables(), out.resolve("model.npz"));
    }
    return said.toString();
  }

  @Test
  void aCheckpointGoesOn() throws IOException {
    assertThat(train(folder.resolve("smoke.yaml"), folder.resolve("trainer"), 6))
        .contains("Going on from step 3");
    train(folder.resolve("smoke.yaml"), folder.resolve("fresh"), 6);
    Map<String, FieldArray> fresh = arrays("fresh/model.npz");
    assertThat(arrays("trainer/model.npz"))
        .hasSameSizeAs(fresh)
        .allSatisfy((name, weights) -> Fields.assertClose(weights, fresh.get(name), 1e-3));
  }

  @Test
  void weightsLoad() {
    try (Graph graph = new Graph();
        Session session = new Session(graph)) {
      var net = ConvNet.of(2, 2, 3, 2).seed(9).build(Ops.create(graph), "net");
      Weights.load(session, net.variables(), folder.resolve("trainer/model.npz"));
      for (Variable<TFloat32> variable : net.variables()) {
        try (Result result = session.runner().fetch(variable).run()) {
          Fields.assertClose(
              FieldArray.copyOf((TFloat32) result.get(0)),
              arrays("trainer/checkpoint.npz").get("variable/" + variable.op().name()),
              0);
        }
      }
    }
  }

  @Test
  void aFrameOfALaterVersionIsRefused() throws IOException {
    Npz later = new Npz();
    arrays("smoke/frame_000004.npz").forEach(later::put);
    later.put("version", 2).write(folder.resolve("smoke/frame_000004.npz"));
    for (String rest :
        List.of("--set initial=@smoke/frame_000004.npz --out @new", "--resume --out @smoke")) {
      Outcome outcome = solenoid("run @smoke.yaml --every 4 --steps 8 " + rest);
      assertThat(outcome.status()).isEqualTo(2);
      assertThat(outcome.err()).contains("frame_000004.npz", "Use a newer one");
    }
  }

  @Test
  void aProblemHasItsStoredSolution() {
    succeed("solve @problem.npz --out @again.npz");
    Fields.assertClose(
        arrays("again.npz").get("pressure"), arrays("solution.npz").get("pressure"), 1e-4);
  }
}
