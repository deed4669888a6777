package io.solenoid.cli;

import io.solenoid.internal.Failures;
import io.solenoid.io.Npz;
import io.solenoid.io.Progress;
import io.solenoid.scene.Scene;
import io.solenoid.smoke.Simulation;
import io.solenoid.smoke.Statistics;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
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
    try (Simulation simulation = scene.start()) {
      folder.claim(force, scene.files());
      Recorder recorder = new Recorder(simulation, scene, !noPreview);
      try {
        simulate(scene, simulation, folder, recorder);
      } finally {
        // After a failure too: the pictures show what led to it.
        recorder.write(folder.preview());
      }
    }
    spec.commandLine().getOut().println("Wrote " + scene.steps() + " steps to " + folder.path());
    return 0;
  }

  private void simulate(Scene scene, Simulation simulation, RunFolder folder, Recorder recorder)
      throws IOException {
    try (Writer csv = Files.newBufferedWriter(folder.statistics());
        Progress progress = new Progress(spec.commandLine().getErr(), scene.steps())) {
      csv.write("step,time,max_divergence,kinetic_energy,iterations\n");
      for (int step = 1; step <= scene.steps(); step++) {
        advance(simulation, scene, step);
        Statistics now = simulation.statistics().get(0);
        csv.write(
            "%s,%s,%s,%s,%s\n"
                .formatted(
                    step,
                    simulation.time(),
                    now.maxDivergence(),
                    now.kineticEnergy(),
                    now.iterations()));
        if (step % every == 0 && step < scene.steps()) {
          csv.flush();
          writeFrame(simulation, folder.frame(step));
        }
        recorder.offer(step);
        progress.advance();
      }
    }
    writeFrame(simulation, folder.frame(scene.steps()));
  }

  private static void advance(Simulation simulation, Scene scene, int step) {
    try {
      simulation.step(scene.dt(step));
    } catch (RuntimeException e) {
      throw new IllegalStateException("Step " + step + ": " + Failures.describe(e), e);
    }
  }

  private static void writeFrame(Simulation simulation, Path file) throws IOException {
    Npz frame = OutputFile.newArchive().put("time", simulation.time());
    simulation.fieldNames().forEach(name -> frame.put(name, simulation.get(name).entry(0)));
    frame.write(file);
  }
}
