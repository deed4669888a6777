package io.solenoid.cli;

import io.solenoid.app.tasks.Task;
import io.solenoid.app.tasks.WakeCorrector;
import io.solenoid.internal.run.OutputFile;
import io.solenoid.io.BadInputException;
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

  @Override
  public Integer call() throws IOException {
    Task task = chosen.task();
    Path model = out == null ? Path.of("out", task.name()) : out;
    if (noGradient && !(task instanceof WakeCorrector)) {
      throw new BadInputException(
          "--no-simulator-gradient is for wake-corrector only. Leave it out.");
    }
    Task.Training training =
        new Task.Training(
            noGradient ? model.resolve(WakeCorrector.NO_GRADIENT) : model,
            Machine.atLeast(0, seed, "--seed"),
            Optional.ofNullable(steps).map(count -> Machine.atLeast(1, count, "--steps")),
            spec.commandLine().getErr());
    if (Files.exists(training.folder().resolve(Task.MODEL))
        && !Files.exists(training.folder().resolve("checkpoint.npz"))) {
      throw new BadInputException(
          training.folder()
              + ": holds a model without its checkpoint, which would be lost. Choose another"
              + " --out.");
    }
    OutputFile.createFolder(training.folder());
    machine.prepare();
    double loss = (noGradient ? new WakeCorrector(false) : task).train(training);
    spec.commandLine()
        .getOut()
        .printf(
            Locale.ROOT,
            "The loss is %.3g. Wrote the model, loss.svg and TensorBoard events to %s%n",
            loss,
            training.folder());
    return 0;
  }
}
