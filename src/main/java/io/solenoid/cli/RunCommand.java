package io.solenoid.cli;

import io.solenoid.cli.run.Frames;
import io.solenoid.cli.run.RunFolder;
import io.solenoid.cli.run.Series;
import io.solenoid.internal.file.Progress;
import io.solenoid.internal.render.Recorder;
import io.solenoid.io.BadInputException;
import io.solenoid.scene.Scene;
import io.solenoid.scene.Schedule;
import io.solenoid.simulation.Simulation;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Set;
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

  @Option(
      names = "--measure",
      paramLabel = "NAME",
      split = ",",
      description =
          "Also write a file for each: enstrophy, spectrum, correlation (of each pair of fields),"
              + " moments (means and variances over time).")
  private Set<Series.Measure> measures = EnumSet.noneOf(Series.Measure.class);

  @Option(
      names = "--average-from",
      paramLabel = "TIME",
      description = "Start the moments at this time. Default: 0.")
  private double averageFrom;

  @Mixin private FrameOptions frameOptions;

  @Option(
      names = "--resume",
      description = "Carry on from the last frame in the folder, also to a later end.")
  private boolean resume;

  @Option(names = "--force", description = "Replace a different run in the folder.")
  private boolean force;

  @Override
  @SuppressWarnings("try")
  public Integer call() throws IOException {
    Machine.atLeast(1, every, "--every");
    if (!(averageFrom >= 0) || (averageFrom > 0 && !measures.contains(Series.Measure.MOMENTS))) {
      throw new BadInputException("--average-from needs a time from 0 up, and --measure moments.");
    }
    Scene scene = options.load();
    String name =
        String.valueOf(Path.of(options.name).getFileName()).replaceFirst("(?<=.)\\.[^.]*$", "");
    RunFolder.Identity identity = RunFolder.Identity.of(scene, every);
    RunFolder folder =
        out == null ? RunFolder.firstFree(name, identity, resume) : new RunFolder(out, identity);
    machine.prepare();
    SceneOptions.warn(scene, spec);
    int steps;
    try (Simulation simulation = scene.start()) {
      Series csv = new Series(simulation, scene.probes(), measures, averageFrom);
      if (frameOptions.show != null && !Recorder.choices(simulation).contains(frameOptions.show)) {
        throw new BadInputException(
            "--show: this scene has no field '"
                + frameOptions.show
                + "'. Choose from "
                + String.join(", ", Recorder.choices(simulation))
                + ".");
      }
      try (Closeable lock = folder.lock()) {
        steps = write(scene, simulation, folder, csv);
      }
    }
    spec.commandLine().getOut().println("Wrote " + steps + " steps to " + folder.path());
    return 0;
  }

  /** Returns the number of the last step. */
  @SuppressWarnings("try")
  private int write(Scene scene, Simulation simulation, RunFolder folder, Series csv)
      throws IOException {
    folder.claim(force, resume, scene.document().files());
    Recorder recorder = new Recorder(simulation, frameOptions.show, !noPreview);
    Frames frames = new Frames(simulation, folder, frameOptions.extras());
    int taken = resume ? replay(scene.schedule(), simulation, folder, frames, recorder) : 0;
    folder.mark();
    // After a failure too, the pictures show what led to it.
    Closeable pictures =
        () -> {
          frames.writeSeries();
          recorder.write(folder.preview());
        };
    try (pictures;
        csv) {
      csv.open(folder, taken, this::warn);
      FrameWriter writer =
          step -> {
            csv.save(folder);
            frames.write(step);
          };
      int steps = simulate(scene.schedule(), simulation, taken, csv, writer, recorder);
      if (simulation.time() <= averageFrom && averageFrom > 0) {
        warn("the run ended before --average-from, so there are no moments.");
      }
      return steps;
    }
  }

  private void warn(String warning) {
    spec.commandLine().getErr().println("warning: " + warning);
  }

  @FunctionalInterface
  private interface FrameWriter {
    void write(int step) throws IOException;
  }

  /** Goes through the frames that are there, and returns the last one's step. */
  private int replay(
      Schedule schedule, Simulation simulation, RunFolder folder, Frames frames, Recorder recorder)
      throws IOException {
    int last = 0;
    for (int step : folder.steps()) {
      boolean ended = last > 0 && schedule.progress(simulation, last) >= 1;
      boolean restored = !ended && frames.restore(step, this::warn);
      if (ended || schedule.isPassed(simulation, step)) {
        throw new BadInputException(
            "%s: holds step %s, beyond the scene's end. Raise --steps, or the scene's time."
                .formatted(folder.path(), step));
      }
      if (restored) {
        recorder.offer(schedule.progress(simulation, step));
        last = step;
      }
    }
    if (last > 0) {
      spec.commandLine().getErr().println("Going on from step " + last);
    }
    return last;
  }

  private int simulate(
      Schedule schedule,
      Simulation simulation,
      int taken,
      Series csv,
      FrameWriter frames,
      Recorder recorder)
      throws IOException {
    // The number of adapted steps is not known, so there the bar counts thousandths.
    int ticks = schedule.adapts() ? 1000 : schedule.steps();
    long behind = Math.round(schedule.progress(simulation, taken) * ticks);
    try (Progress progress = new Progress(spec.commandLine().getErr(), ticks - behind)) {
      int[] done = {taken};
      try {
        schedule.resume(
            simulation,
            taken,
            step -> {
              done[0] = step;
              double share = schedule.progress(simulation, step);
              try {
                csv.add(step);
                if (step % every == 0 && share < 1) {
                  frames.write(step);
                }
              } catch (IOException e) {
                throw new UncheckedIOException(e.getMessage(), e);
              }
              recorder.offer(share);
              progress.advanceTo(Math.round(share * ticks) - behind);
            });
      } catch (IllegalStateException | BadInputException failure) {
        // A step that fails leaves the last good state.
        if (done[0] > taken) {
          frames.write(done[0]);
        }
        throw failure;
      }
      frames.write(done[0]);
      return done[0];
    }
  }
}
