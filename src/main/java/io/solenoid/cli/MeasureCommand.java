package io.solenoid.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.solenoid.app.Host;
import io.solenoid.app.bench.SharedTraining;
import io.solenoid.app.bench.Stopwatch;
import io.solenoid.app.bench.Unrolled;
import io.solenoid.app.spark.SparkTraining;
import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Value;
import io.solenoid.grid.Velocity;
import io.solenoid.internal.Lists;
import io.solenoid.internal.file.Json;
import io.solenoid.internal.format.FrameFile;
import io.solenoid.internal.runtime.NativeLibrary;
import io.solenoid.internal.tf.Tensors;
import io.solenoid.io.BadInputException;
import io.solenoid.io.Npz;
import io.solenoid.physics.Domain;
import io.solenoid.physics.Forces;
import io.solenoid.physics.Projection;
import io.solenoid.pressure.PressureSystem;
import io.solenoid.scene.Scene;
import io.solenoid.simulation.Simulation;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.EagerSession;
import org.tensorflow.Operand;
import org.tensorflow.Result;
import org.tensorflow.Session;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Solenoid's side of {@code bench/run}. It is no promise: the two change together. */
@Command(name = "measure", hidden = true, description = "Time one piece of work, and print JSON.")
final class MeasureCommand implements Callable<Integer> {
  enum Work {
    /** Through {@link Simulation#step}, from a fresh start each time. */
    STEPS,
    FORWARD,
    GRADIENT,
    /** The pressure of the state's divergence, from nothing kept. */
    SOLVE,
    TRIAD,
    /** So many updates of a corrector as the scene has steps, in the folder of {@code --out}. */
    TRAINING
  }

  @Spec private CommandSpec spec;
  @Mixin private SceneOptions options;
  @Mixin private Machine machine;

  @Option(names = "--work", required = true)
  private Work work = Work.STEPS;

  @Option(names = "--skip", description = "Steps before the timed ones.")
  private int skip;

  @Option(names = "--batch")
  private int batch = 1;

  @Option(names = "--repeats")
  private int repeats = 5;

  @Option(names = "--out", description = "For the first state and the result.")
  private @Nullable Path out;

  @Option(names = "--master", description = "Of Spark, for training.")
  private @Nullable String master;

  private final Map<String, Object> figures = new LinkedHashMap<>();
  private final Map<String, Double> ops = new TreeMap<>();
  private final Npz arrays = FrameFile.empty();

  @Override
  public Integer call() throws IOException {
    Scene scene = options.load();
    if (scene.schedule().adapts()) {
      throw new BadInputException(
          options.name + ": measure takes steps of one length. Give the scene a dt and no cfl.");
    }
    machine.prepare();
    switch (work) {
      case STEPS -> steps(scene);
      case FORWARD, GRADIENT -> unrolled(scene);
      case SOLVE -> solve(scene);
      case TRAINING -> training(scene);
      case TRIAD ->
          figures.put("bytes_a_second", NativeLibrary.triad(BenchCommand.TRIAD_BYTES, 20));
    }
    figures.put("ops", ops);
    figures.put("machine", Host.summary());
    if (out != null && work != Work.TRAINING) {
      arrays.write(out);
    }
    spec.commandLine().getOut().print(new String(Json.encode(figures), UTF_8));
    return 0;
  }

  private void training(Scene scene) throws IOException {
    Path folder = Objects.requireNonNull(out, "Training needs a folder in --out.");
    SparkTraining.Body training =
        cluster ->
            SharedTraining.millis(options.name, batch, scene.schedule().steps(), cluster, folder);
    figures.put(
        "ms", master == null ? training.run(Optional.empty()) : SparkTraining.on(master, training));
  }

  private Simulation warmedUp(Scene scene) {
    Simulation simulation = scene.start();
    simulation.step(scene.schedule().dt(), skip);
    return simulation;
  }

  private void time(IntToDoubleFunction millis) {
    figures.put("ms", Stopwatch.median(IntStream.range(0, repeats).mapToDouble(millis).toArray()));
    figures.put("peak_mb", Host.peakResidentBytes().orElse(0L) / 1e6);
  }

  private static String kindOf(String op) {
    return op.replaceAll("_\\d+(?=/|$)", "");
  }

  private void steps(Scene scene) {
    double dt = scene.schedule().dt();
    int steps = scene.schedule().steps();
    time(
        repeat -> {
          try (Simulation simulation = warmedUp(scene)) {
            double millis = Stopwatch.millis(() -> simulation.step(dt, steps)) / steps;
            if (repeat == repeats - 1) {
              figures.put("kinetic_energy", simulation.statistics().get(0).kineticEnergy());
              figures.put("iterations", simulation.statistics().get(0).iterations());
              simulation.engine().tracedStep(dt);
              for (int step = 0; step < 4; step++) {
                Stopwatch.addOps(
                    simulation.engine().tracedStep(dt), MeasureCommand::kindOf, 0.25, ops);
              }
            }
            return millis;
          }
        });
  }

  private void unrolled(Scene scene) {
    int steps = scene.schedule().steps();
    try (Simulation start = warmedUp(scene);
        Unrolled graph = new Unrolled(scene, start, batch, steps)) {
      start.frame(0).forEach((name, field) -> arrays.put("start_" + name, field));
      Session.Runner runner = graph.runner(work == Work.GRADIENT);
      try (Result result = runner.run()) {
        int index = 0;
        for (String name : graph.outputs(work == Work.GRADIENT).keySet()) {
          arrays.put(name, FieldArray.copyOf((TFloat32) result.get(index++)).entry(0));
        }
      }
      time(repeat -> Stopwatch.millis(() -> runner.run().close()) / steps);
      try (Result result = runner.setOptions(Tensors.TRACE).runAndFetchMetadata()) {
        Stopwatch.addOps(
            result.getMetadata().orElseThrow(), MeasureCommand::kindOf, 1.0 / steps, ops);
      }
    }
  }

  private void solve(Scene scene) {
    try (Simulation start = warmedUp(scene);
        EagerSession session = EagerSession.create()) {
      Ops tf = Ops.create(session);
      Domain domain = scene.domain();
      Function<String, Operand<TFloat32>> field =
          name -> {
            try (TFloat32 tensor = start.get(name).toTensor(TFloat32.class)) {
              return tf.constantOf(tensor);
            }
          };
      Velocity<TFloat32> u =
          Velocity.of(Lists.of(domain.grid().dims(), a -> field.apply(Velocity.name(a))));
      Value upward = Value.of(Arrays.copyOf(new double[] {0, 1}, u.dims()));
      Operand<TFloat32> rhs =
          Projection.rightHandSide(
              tf,
              domain,
              Forces.buoyancy(tf, domain, u, field.apply("density"), upward, Value.of(1)));
      PressureSystem system = domain.pressureSystem(tf);
      Supplier<Operand<TFloat32>> solve =
          () -> scene.smoke().solver().solve(tf, system, rhs).pressure();
      arrays
          .put("rhs", FieldArray.copyOf(rhs.asTensor()).entry(0))
          .put("solid", start.solid().entry(0));
      arrays.put("pressure", FieldArray.copyOf(solve.get().asTensor()).entry(0));
      time(
          repeat -> {
            NativeLibrary.releaseCaches();
            return Stopwatch.millis(() -> Objects.requireNonNull(solve.get()));
          });
    }
  }
}
