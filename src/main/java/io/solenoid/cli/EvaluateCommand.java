package io.solenoid.cli;

import io.solenoid.app.Host;
import io.solenoid.app.tasks.Task;
import io.solenoid.app.tasks.WakeCorrector;
import io.solenoid.app.tasks.WakeExport;
import io.solenoid.cli.run.OutputFile;
import io.solenoid.io.BadInputException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "evaluate", description = "Score a task's model on data that training never saw.")
final class EvaluateCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private TaskOption chosen;
  @Mixin private Machine machine;

  @Option(
      names = "--model",
      paramLabel = "DIR",
      description = "A folder that train wrote. Default: the shipped model.")
  private @Nullable Path model;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "For the pictures. Default: out/TASK-evaluation.")
  private @Nullable Path out;

  @Option(names = "--seed", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}.")
  private int seed;

  @Option(names = "--json", description = "Print the figures as JSON.")
  private boolean json;

  @Option(
      names = "--export",
      paramLabel = "DIR",
      description = "For wake-corrector: also write the corrected step as a SavedModel.")
  private @Nullable Path export;

  @Override
  public Integer call() throws IOException {
    Task task = chosen.task();
    Path folder = model == null ? Host.home().resolve("models").resolve(task.name()) : model;
    if (!task.hasModel() && model != null) {
      throw new BadInputException(
          "--model: "
              + task.name()
              + " has no network; it solves each problem afresh. Leave it out.");
    }
    if (task.hasModel() && !Files.isRegularFile(folder.resolve(Task.MODEL))) {
      throw new BadInputException(
          folder
              + ": holds no "
              + Task.MODEL
              + ". Give --model a folder that 'solenoid train' wrote.");
    }
    if (export != null && !(task instanceof WakeCorrector)) {
      throw new BadInputException("--export is for wake-corrector only. Leave it out.");
    }
    long unseen = -1L - Machine.atLeast(0, seed, "--seed");
    Path pictures = out == null ? Path.of("out", task.name() + "-evaluation") : out;
    OutputFile.createFolder(pictures);
    machine.prepare();
    if (export != null) {
      OutputFile.createFolder(export);
      WakeExport.write(folder, export);
    }
    PrintWriter err = spec.commandLine().getErr();
    print(task.evaluate(new Task.Evaluation(folder, unseen, pictures, err)));
    err.println("Drew the pictures in " + pictures);
    return 0;
  }

  private void print(Map<String, Double> figures) {
    PrintWriter printer = spec.commandLine().getOut();
    if (json) {
      printer.println(
          figures.entrySet().stream()
              .map(
                  figure ->
                      '"'
                          + figure.getKey()
                          + "\": "
                          + (Double.isFinite(figure.getValue()) ? figure.getValue() : "null"))
              .collect(Collectors.joining(", ", "{", "}")));
    } else {
      figures.forEach(
          (name, value) ->
              printer.printf(
                  Locale.ROOT,
                  value == Math.rint(value) ? "%-28s%.0f%n" : "%-28s%.3g%n",
                  name,
                  value));
    }
  }
}
