package io.solenoid.cli;

import io.solenoid.io.Npz;
import io.solenoid.io.Progress;
import io.solenoid.io.SurfaceFile;
import io.solenoid.scene.Scene;
import io.solenoid.scene.Schedule;
import io.solenoid.simulation.Simulation;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(name = "run", description = "Simulate a scene; write frames, stats.csv and preview.gif.")
final class RunCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;
  @Mixin private SceneOptions options;
  @Mixin private Machine machine;

  @Option(names = "--out", paramLabel = "DIR", description = "Default: out/ and the scene's name.")
  private @Nullable Path out;

  @Option(
      names = "--every",
      paramLabel = "K",
      description = "Write every Kth frame, and the last. Default: ${DEFAULT-VALUE}.")
  private int every = 10;

  @Option(names = "--no-preview", description = "Do not write preview.gif.")
  private boolean noPreview;

  enum MeshFormat {
    PLY,
    OBJ,
    NONE
  }

  @Option(
      names = "--mesh",
      paramLabel = "FORMAT",
      description = "For a liquid's surface at each frame: ply (the default), obj or none.")
  private MeshFormat mesh = MeshFormat.PLY;

  @Option(names = "--force", description = "Replace a different run in the folder.")
  private boolean force;

  @Override
  public Integer call() throws IOException {
    Machine.atLeast(1, every, "--every");
    Scene scene = options.load();
    String name =
        String.valueOf(Path.of(options.name).getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
    RunFolder folder =
        out == null
            ? RunFolder.firstFree(name, scene.fingerprint(), every)
            : new RunFolder(out, scene.fingerprint(), every);
    machine.prepare();
    int steps;
    try (Simulation simulation = scene.start()) {
      folder.claim(force, scene.files());
      Recorder recorder = new Recorder(simulation, scene, !noPreview);
      try {
        steps = simulate(scene.schedule(), simulation, folder, recorder);
      } finally {
        // After a failure too: the pictures show what led to it.
        recorder.write(folder.preview());
      }
    }
    spec.commandLine().getOut().println("Wrote " + steps + " steps to " + folder.path());
    return 0;
  }

  private int simulate(
      Schedule schedule, Simulation simulation, RunFolder folder, Recorder recorder)
      throws IOException {
    // The number of adapted steps is not known, so there the bar counts thousandths.
    int ticks = schedule.adapts() ? 1000 : schedule.steps();
    try (StatisticsFile csv = new StatisticsFile(folder.statistics(), simulation);
        Progress progress = new Progress(spec.commandLine().getErr(), ticks)) {
      int steps =
          schedule.run(
              simulation,
              step -> {
                double share = schedule.progress(simulation, step);
                try {
                  csv.add(step);
                  if (step % every == 0 && share < 1) {
                    csv.flush();
                    writeFrame(simulation, folder, step);
                  }
                } catch (IOException e) {
                  throw new UncheckedIOException(e.getMessage(), e);
                }
                recorder.offer(share);
                progress.advanceTo(Math.round(share * ticks));
              });
      writeFrame(simulation, folder, steps);
      return steps;
    }
  }

  private void writeFrame(Simulation simulation, RunFolder folder, int step) throws IOException {
    if (simulation.isLiquid() && mesh != MeshFormat.NONE) {
      SurfaceFile.write(
          folder.numbered("surface", step, mesh.name().toLowerCase(Locale.ROOT)),
          simulation.surface(0));
    }
    Npz frame = OutputFile.newArchive().put("time", simulation.time());
    simulation.frame(0).forEach(frame::put);
    frame.write(folder.frame(step));
  }
}
