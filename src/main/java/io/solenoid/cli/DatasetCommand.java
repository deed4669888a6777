package io.solenoid.cli;

import io.solenoid.app.spark.SparkWorkers;
import io.solenoid.cli.run.OutputFile;
import io.solenoid.dataset.internal.FolderStore;
import io.solenoid.dataset.internal.Generator;
import io.solenoid.dataset.internal.Job;
import io.solenoid.dataset.internal.LocalWorkers;
import io.solenoid.dataset.internal.Store;
import io.solenoid.dataset.internal.Workers;
import io.solenoid.io.BadInputException;
import io.solenoid.scene.Scene;
import io.solenoid.spark.internal.Contexts;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "dataset",
    description =
        "Write random runs of a scene, for training elsewhere. Run it again to finish or extend"
            + " it.")
final class DatasetCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private SceneOptions options;
  @Mixin private Machine machine;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      required = true,
      description = "On Spark, also a Hadoop address.")
  private String out = "";

  @Option(
      names = "--runs",
      paramLabel = "N",
      required = true,
      description = "The number of simulations. Each draws its own values from the scene's ranges.")
  private int runs;

  @Option(names = "--seed", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}.")
  private long seed;

  @Option(
      names = "--every",
      paramLabel = "K",
      description = "Keep every Kth step. Default: ${DEFAULT-VALUE}.")
  private int every = 10;

  @Option(
      names = "--warm-up",
      paramLabel = "N",
      description = "The step of the first frame. Default: ${DEFAULT-VALUE}.")
  private int warmUp;

  @Option(
      names = "--format",
      paramLabel = "NAME",
      description = "npz (the default), tfrecord or hdf5.")
  private String format = "npz";

  @Option(
      names = "--master",
      paramLabel = "URL",
      description = "Run on this Spark master, such as spark://host:7077.")
  private @Nullable String master;

  @Option(names = "--force", description = "Replace a different dataset in the folder.")
  private boolean force;

  @Override
  public Integer call() throws IOException, InterruptedException {
    boolean onSpark = Contexts.wanted(master);
    // Executors check their own memory.
    Scene scene = onSpark ? options.loadWithin(Double.POSITIVE_INFINITY) : options.load();
    Job job = job(scene);
    Generator.Outcome outcome;
    if (onSpark) {
      try (SparkWorkers spark = new SparkWorkers(master)) {
        outcome = complete(scene, job, spark.store(out), spark);
      }
    } else {
      if (out.matches("\\w+://.*")) {
        throw new BadInputException(
            "--out: " + out + " is a Hadoop address, which needs Spark. Add --master 'local[*]'.");
      }
      OutputFile.createFolder(Path.of(out));
      machine.prepare();
      SceneOptions.warn(scene, spec);
      outcome = complete(scene, job, new FolderStore(out), new LocalWorkers());
    }
    spec.commandLine()
        .getOut()
        .println(
            out
                + " holds "
                + outcome.runs()
                + (outcome.runs() == 1 ? " run, " : " runs, ")
                + outcome.simulated()
                + " of them new.");
    return 0;
  }

  private Generator.Outcome complete(Scene scene, Job job, Store store, Workers workers)
      throws IOException, InterruptedException {
    return new Generator(scene, job, store)
        .complete(runs, force, workers, spec.commandLine().getErr());
  }

  private Job job(Scene scene) {
    String name = format.toLowerCase(Locale.ROOT);
    if (!Job.FORMATS.contains(name)) {
      throw new BadInputException(
          "--format: '" + format + "' is not available. Choose from " + Job.FORMATS + ".");
    }
    if (Machine.atLeast(0, warmUp, "--warm-up") > scene.schedule().steps()
        && !scene.schedule().adapts()) {
      throw new BadInputException(
          "--warm-up: the scene has only "
              + scene.schedule().steps()
              + " steps. Lower it, or raise --steps.");
    }
    if (Machine.atLeast(1, runs, "--runs") > 1 && !scene.document().varies()) {
      spec.commandLine()
          .getErr()
          .println("This scene has no range, noise or jitter, so all its runs are the same.");
    }
    return new Job(
        Job.VERSION,
        scene.document().fingerprint(),
        name,
        seed,
        Machine.atLeast(1, every, "--every"),
        warmUp);
  }
}
