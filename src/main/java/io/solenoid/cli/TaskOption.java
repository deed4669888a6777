package io.solenoid.cli;

import io.solenoid.app.tasks.Task;
import io.solenoid.io.BadInputException;
import picocli.CommandLine.Parameters;

/** The argument that names a task. */
final class TaskOption {
  @Parameters(
      paramLabel = "TASK",
      description =
          "wake-corrector, pressure-net, smoke-control, shape, liquid-throw, body-identify,"
              + " swimmer-gait, kolmogorov or jet-control.")
  private String name = "";

  Task task() {
    return Task.all().stream()
        .filter(task -> task.name().equalsIgnoreCase(name.replace('_', '-')))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "There is no task '"
                        + name
                        + "'. Choose one of "
                        + Task.all().stream().map(Task::name).toList()
                        + "."));
  }
}
