package io.solenoid.cli;

import io.solenoid.cli.run.OutputFile;
import io.solenoid.grid.FieldArray;
import io.solenoid.internal.format.FrameFile;
import io.solenoid.io.BadInputException;
import io.solenoid.io.Npz;
import io.solenoid.scene.Scene;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "sensitivity",
    description = "Write the loss after the last step, and its gradient to each initial field.")
final class SensitivityCommand implements Callable<Integer> {
  private static final String KINETIC_ENERGY = "kinetic-energy";

  @Spec private CommandSpec spec;
  @Mixin private SceneOptions options;
  @Mixin private Machine machine;

  @Option(names = "--out", paramLabel = "FILE.npz", required = true, description = "The result.")
  private Path out;

  @Option(names = "--loss", paramLabel = "NAME", description = "Only ${DEFAULT-VALUE}.")
  private String loss = KINETIC_ENERGY;

  @Override
  public Integer call() throws IOException {
    if (!loss.equals(KINETIC_ENERGY)) {
      throw new BadInputException(
          "--loss: '" + loss + "' is not available. Use " + KINETIC_ENERGY + ".");
    }
    Scene scene = options.load();
    OutputFile.prepare(out, scene.document().files());
    machine.prepare();
    SceneOptions.warn(scene, spec);
    Map<String, FieldArray> result = Sensitivity.of(scene, spec.commandLine().getErr());
    Npz archive = FrameFile.empty();
    result.forEach(archive::put);
    archive.write(out);
    spec.commandLine()
        .getOut()
        .println(
            "Wrote the loss, "
                + Objects.requireNonNull(result.get("loss")).get()
                + ", and its gradients to "
                + out);
    return 0;
  }
}
