package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import io.solenoid.internal.file.AtomicFile;
import io.solenoid.internal.file.TfRecords;
import io.solenoid.internal.render.Chart;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.tensorflow.proto.Event;
import org.tensorflow.proto.Summary;

/** The loss of every step: as TensorBoard events, as a plot, and for the checkpoint. */
final class LossLog {
  private static final int MOST_POINTS = 400;

  private final Path events;
  private final Path plot;

  /** For each step, its loss and its time in seconds since 1970. */
  private double[] rows;

  private int steps;
  private int written;

  /** Starts the events anew from a checkpoint's rows, so that no later step is left twice. */
  LossLog(Path folder, FieldArray earlier) throws IOException {
    events = folder.resolve("events.out.tfevents.solenoid");
    plot = folder.resolve("loss.svg");
    rows = earlier.toDoubles();
    steps = rows.length / 2;
    Event header =
        Event.newBuilder()
            .setWallTime(steps > 0 ? rows[1] : now())
            .setFileVersion("brain.Event:2")
            .build();
    // In place: TensorBoard keeps the file open, and would not see a new one of this name.
    try (OutputStream out = Files.newOutputStream(events)) {
      record(out, header);
    }
    flush();
  }

  int steps() {
    return steps;
  }

  void add(double loss) {
    if (2 * steps == rows.length) {
      rows = Arrays.copyOf(rows, 2 * rows.length + 256);
    }
    rows[2 * steps] = loss;
    rows[2 * steps++ + 1] = now();
  }

  FieldArray rows() {
    return FieldArray.of(Arrays.copyOf(rows, 2 * steps), steps, 2);
  }

  /** Of the steps from one up to, but not with, another. */
  double mean(int from, int to) {
    return IntStream.range(Math.max(0, from), to)
        .mapToDouble(step -> rows[2 * step])
        .average()
        .orElse(Double.NaN);
  }

  /** Appends the steps that the event file lacks. */
  void flush() throws IOException {
    try (OutputStream out =
        new BufferedOutputStream(Files.newOutputStream(events, StandardOpenOption.APPEND))) {
      for (; written < steps; written++) {
        Summary.Value.Builder loss =
            Summary.Value.newBuilder().setTag("loss").setSimpleValue((float) rows[2 * written]);
        record(
            out,
            Event.newBuilder()
                .setWallTime(rows[2 * written + 1])
                .setStep(written + 1L)
                .setSummary(Summary.newBuilder().addValue(loss))
                .build());
      }
    }
  }

  void plot() throws IOException {
    int each = (steps - 1) / MOST_POINTS + 1;
    boolean positive = IntStream.range(0, steps).allMatch(step -> rows[2 * step] > 0);
    Chart chart =
        new Chart("Training", new Chart.Scale("step", false), new Chart.Scale("loss", positive));
    chart.add(
        each == 1 ? "loss" : "mean of " + each + " steps",
        0,
        Lists.of(
            steps / each, i -> new Chart.Point((i + 1.0) * each, mean(i * each, (i + 1) * each))));
    AtomicFile.write(plot, chart.toSvg());
  }

  private static double now() {
    return System.currentTimeMillis() / 1e3;
  }

  private static void record(OutputStream out, Event event) throws IOException {
    TfRecords.write(out, event.toByteArray());
  }
}
