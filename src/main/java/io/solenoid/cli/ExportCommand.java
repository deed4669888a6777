package io.solenoid.cli;

import io.solenoid.cli.run.OutputFile;
import io.solenoid.io.BadInputException;
import io.solenoid.scene.Scene;
import io.solenoid.train.StepExport;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "export",
    description = "Write a scene's step and its gradient, with the kernels, for Python.")
final class ExportCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private SceneOptions options;
  @Mixin private Machine machine;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      required = true,
      description = "An earlier export in this folder is replaced.")
  private Path out = Path.of("");

  @Override
  public Integer call() throws IOException {
    Scene scene = options.load();
    OutputFile.createFolder(out);
    machine.prepare();
    SceneOptions.warn(scene, spec);
    List<String> inputs;
    try {
      inputs = StepExport.write(scene, out);
    } catch (BadInputException placed) {
      throw placed;
    } catch (IllegalArgumentException e) {
      throw new BadInputException(options.name + ": " + e.getMessage(), e);
    }
    spec.commandLine()
        .getOut()
        .println(
            "Wrote the step to " + out + ". Its inputs are " + String.join(", ", inputs) + ".");
    return 0;
  }
}
