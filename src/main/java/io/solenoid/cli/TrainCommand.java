package io.solenoid.cli;

import io.solenoid.app.spark.SparkTraining;
import io.solenoid.app.tasks.Task;
import io.solenoid.app.tasks.WakeCorrector;
import io.solenoid.cli.run.OutputFile;
import io.solenoid.io.BadInputException;
import io.solenoid.spark.internal.Contexts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "train",
    description = "Train one of the shipped tasks, or go on with a stopped run.")
final class TrainCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private TaskOption chosen;
  @Mixin private Machine machine;

  @Option(names = "--out", paramLabel = "DIR", description = "Default: out/TASK.")
  private @Nullable Path out;

  @Option(names = "--seed", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}.")
  private int seed;

  @Option(names = "--steps", paramLabel = "N", description = "Default: the task's schedule.")
  private @Nullable Integer steps;

  @Option(
      names = "--no-simulator-gradient",
      description = "For wake-corrector: train the network to compare with, in DIR/no-gradient.")
  private boolean noGradient;

  @Option(
      names = "--master",
      paramLabel = "URL",
      description =
          "Share each batch among the executors of this Spark master, such as spark://host:7077.")
  private @Nullable String master;

  @Override
  public Integer call() throws IOException {
    Task task = chosen.task();
    Path model = out == null ? Path.of("out", task.name()) : out;
    if (noGradient && !(task instanceof WakeCorrector)) {
      throw new BadInputException(
          "--no-simulator-gradient is for wake-corrector only. Leave it out.");
    }
    if (Contexts.wanted(master) && !task.hasBatches()) {
      throw new BadInputException(
          "--master: "
              + task.name()
              + " trains on one simulation, so there is no batch to share. Leave it out, or choose"
              + " from "
              + Task.all().stream().filter(Task::hasBatches).map(Task::name).toList()
              + ".");
    }
    Path folder = noGradient ? model.resolve(WakeCorrector.NO_GRADIENT) : model;
    Machine.atLeast(0, seed, "--seed");
    Optional<Integer> count =
        Optional.ofNullable(steps).map(given -> Machine.atLeast(1, given, "--steps"));
    if (Files.exists(folder.resolve(Task.MODEL))
        && !Files.exists(folder.resolve("checkpoint.npz"))) {
      throw new BadInputException(
          folder
              + ": holds a model without its checkpoint, which would be lost. Choose another"
              + " --out.");
    }
    OutputFile.createFolder(folder);
    machine.prepare();
    Task trained = noGradient ? new WakeCorrector(false) : task;
    SparkTraining.Body training =
        cluster ->
            trained.train(
                new Task.Training(folder, seed, count, spec.commandLine().getErr(), cluster));
    double loss =
        Contexts.wanted(master)
            ? SparkTraining.on(master, training)
            : training.run(Optional.empty());
    spec.commandLine()
        .getOut()
        .printf(
            Locale.ROOT,
            "The loss is %.3g. Wrote the model, loss.svg and TensorBoard events to %s%n",
            loss,
            folder);
    return 0;
  }
}
