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

  /**
   * On random batches. Without learning, the means of the first and the last losses would differ by
   * over three standard errors once in 700 runs. The noise comes from successive differences, which
   * a trend hardly enters.
   */
  private void assertLearns(Task task, int steps, int averaged) throws IOException {
    double[] losses = losses(task, steps);
    double[] first = Arrays.copyOfRange(losses, 0, averaged);
    double[] last = Arrays.copyOfRange(losses, steps - averaged, steps);
    assertThat((Arrays.stream(first).sum() - Arrays.stream(last).sum()) / averaged)
        .isGreaterThan(3 * Math.sqrt((variance(first) + variance(last)) / averaged));
  }

  private static double variance(double[] series) {
    return IntStream.range(1, series.length)
        .mapToDouble(i -> Math.pow(series[i] - series[i - 1], 2) / 2)
        .average()
        .orElseThrow();
  }

  /**
   * On one fixed problem. Far from its minimum a short step against the gradient lowers the loss,
   * so the first two must, by more than the noise of the solver's tolerance in 100 steps. Momentum
   * may overshoot later, but must not lose that gain.
   */
  private void assertDescends(Task task, int steps) throws IOException {
    double[] losses = losses(task, steps);
    for (int i = 1; i < 3; i++) {
      assertThat(losses[i]).isLessThan(losses[i - 1] * (1 - 100 * 1e-5));
    }
    assertThat(losses[steps - 1]).isLessThanOrEqualTo(losses[2]);
  }

  private Map<String, Double> score(Task task, Path model) throws IOException {
    return task.evaluate(new Task.Evaluation(model, -1, folder, QUIET));
  }

  @Test
  void wakeCorrector() throws IOException {
    assertLearns(new WakeCorrector(true), 80, 10);
  }

  @Test
  void pressureNet() throws IOException {
    assertLearns(new PressureNet(), 60, 10);
  }

  @Test
  void shape() throws IOException {
    assertDescends(new LeastDrag(), 3);
  }

  @Test
  void liquidThrow() throws IOException {
    assertDescends(new LiquidThrow(), 12);
  }

  @Test
  void bodyIdentify() throws IOException {
    Map<String, Double> figures = score(new BodyIdentify(), folder);
    // The viscosity is guessed as 0.002, and drawn from 0.003 up.
    assertThat(figures.get("baseline_error")).isGreaterThanOrEqualTo(1.0 / 3);
    // The path has no noise. A minimum is found to the root of its function's precision, which is
    // the solver's tolerance.
    assertThat(figures.get("error")).isLessThan(Math.sqrt(1e-5));
  }

  @Test
  void swimmerGait() throws IOException {
    assertDescends(new SwimmerGait(), 3);
  }

  @Test
  void kolmogorov() throws IOException {
    assertLearns(new Kolmogorov(256, 1, 20), 400, 20);
  }

  @Test
  void theShippedClosureFollowsAnUnseenRunLongerThanThePlainSolver() throws IOException {
    Map<String, Double> figures = score(new Kolmogorov(256, 1, 110), Path.of("models/kolmogorov"));
    // An error grows exponentially, so each halving of it gains the same time. Twice the cells
    // halve a second-order error twice, and the closure must halve it once.
    assertThat(figures.get("learned_time"))
        .isGreaterThan((figures.get("plain_64_time") + figures.get("plain_128_time")) / 2);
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
    // Shedding causes 8% of the drag (Rabault et al.), in proportion to the square of its
    // amplitude. So half the amplitude saves three quarters of that.
    assertThat(figures.get("drag_reduction")).isGreaterThan(0.08 * 3 / 4);
    assertThat(figures.get("lift_deviation"))
        .isLessThan(0.5 * figures.get("baseline_lift_deviation"));
    assertThat(figures.get("largest_flow")).isLessThanOrEqualTo(0.01);
  }
}
