package io.solenoid.app.tasks;

import static org.assertj.core.api.Assertions.assertThat;

import io.solenoid.grid.FieldArray;
import io.solenoid.io.Npz;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A short version of each task. {@code smoke-control} runs from the command line, in its own test.
 */
@Tag("long")
class ShortTasksTest {
  private static final PrintWriter QUIET = new PrintWriter(Writer.nullWriter());

  @TempDir Path folder;

  /** The loss of each update. */
  private double[] losses(Task task, int steps) throws IOException {
    task.train(new Task.Training(folder, 0, Optional.of(steps), QUIET));
    assertThat(folder.resolve(Task.MODEL)).exists();
    FieldArray rows = Npz.read(folder.resolve("checkpoint.npz")).get("losses");
    return IntStream.range(0, steps).mapToDouble(step -> rows.get(step, 0)).toArray();
  }

  private void assertLearns(Task task, int steps, int averaged, double factor) throws IOException {
    double[] losses = losses(task, steps);
    assertThat(Arrays.stream(losses, steps - averaged, steps).sum())
        .isLessThan(factor * Arrays.stream(losses, 0, averaged).sum());
  }

  private Map<String, Double> score(Task task, Path model) throws IOException {
    return task.evaluate(new Task.Evaluation(model, -1, folder, QUIET));
  }

  @Test
  void wakeCorrector() throws IOException {
    assertLearns(new WakeCorrector(true), 80, 10, 0.5);
  }

  @Test
  void pressureNet() throws IOException {
    assertLearns(new PressureNet(), 60, 5, 0.8);
  }

  @Test
  void shape() throws IOException {
    assertLearns(new LeastDrag(), 3, 1, 0.98);
  }

  @Test
  void liquidThrow() throws IOException {
    assertLearns(new LiquidThrow(), 12, 1, 0.8);
  }

  @Test
  void bodyIdentify() throws IOException {
    Map<String, Double> figures = score(new BodyIdentify(), folder);
    assertThat(figures.get("baseline_error")).isGreaterThan(0.3);
    assertThat(figures.get("error")).isLessThan(0.01);
  }

  @Test
  void kolmogorov() throws IOException {
    assertLearns(new Kolmogorov(256, 1, 20), 400, 20, 0.6);
  }

  @Test
  void theShippedClosureFollowsAnUnseenRunLongerThanThePlainSolver() throws IOException {
    Map<String, Double> figures = score(new Kolmogorov(256, 1, 110), Path.of("models/kolmogorov"));
    assertThat(figures.get("learned_time")).isGreaterThan(1.5 * figures.get("plain_64_time"));
    assertThat(figures.get("spectrum_factor")).isLessThan(figures.get("baseline_spectrum_factor"));
  }

  @Test
  void jetControlResumesToTheSameBits() throws IOException {
    JetControl task = new JetControl(new JetFlow(10, 0.8), List.of(), 20);
    double[] whole = losses(task, 4);
    folder = Files.createDirectory(folder.resolve("parts"));
    losses(task, 2);
    assertThat(losses(task, 4)).isEqualTo(whole);
  }

  @Test
  void theShippedControllerLowersDragAndLift() throws IOException {
    Map<String, Double> figures =
        score(
            new JetControl(JetControl.FULL.trained(), List.of(new JetFlow(16, 1.2)), 30),
            Path.of("models/jet-control"));
    assertThat(figures.get("drag_reduction")).isGreaterThan(0.04);
    assertThat(figures.get("lift_deviation"))
        .isLessThan(0.5 * figures.get("baseline_lift_deviation"));
    assertThat(figures.get("largest_flow")).isLessThanOrEqualTo(0.01);
  }
}
