package io.solenoid.train;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Failures;
import io.solenoid.internal.file.Progress;
import io.solenoid.internal.format.FolderLock;
import io.solenoid.internal.tf.Backpropagation;
import io.solenoid.internal.tf.StockGradients;
import io.solenoid.internal.tf.Subgraph;
import io.solenoid.internal.tf.UsageErrors;
import io.solenoid.io.BadInputException;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Graph;
import org.tensorflow.GraphOperation;
import org.tensorflow.Operand;
import org.tensorflow.Output;
import org.tensorflow.Result;
import org.tensorflow.Session;
import org.tensorflow.op.Op;
import org.tensorflow.types.family.TFloating;

/**
 * A training loop that shows its progress, logs its loss and survives being killed.
 *
 * <p>Its folder gets TensorBoard events, {@code loss.svg} and {@code checkpoint.npz}. The
 * checkpoint holds every variable of the graph, the optimizers' too, and the stream's position. If
 * there is one, training goes on from it, and ends as an unbroken run would. Build the whole graph
 * first.
 *
 * <pre>{@code
 * new Trainer(session, Path.of("out/run")).feeding(window).train(2000, loss, update);
 * }</pre>
 */
public final class Trainer {
  private static final long FLUSH_NANOS = 2_000_000_000L;

  private final Session session;
  private final Path folder;
  private final Path checkpoint;
  private @Nullable Window<?> window;
  private String label = "";
  private int every = 100;
  private PrintWriter err = new PrintWriter(System.err, true, Charset.defaultCharset());

  private record Run(Variables variables, LossLog log) {}

  private @Nullable Run run;

  /** Trains the variables of this session, and keeps its files in this folder. */
  public Trainer(Session session, Path folder) {
    this.session = session;
    this.folder = folder;
    this.checkpoint = folder.resolve("checkpoint.npz");
  }

  /** Gives each step the next batch of this window's stream. */
  public Trainer feeding(Window<?> batches) {
    window = batches;
    return this;
  }

  /**
   * Names settings that the graph's variables do not show. A run under another label is not
   * resumed.
   */
  public Trainer label(String settings) {
    label = settings;
    return this;
  }

  /** Default: 100. There is also a checkpoint at the end of each {@link #train}. */
  public Trainer checkpointEvery(int steps) {
    every = Counts.atLeast(1, steps, "steps between checkpoints");
    return this;
  }

  /** Default: standard error. */
  public Trainer progressTo(PrintWriter writer) {
    err = writer;
    return this;
  }

  /**
   * Runs {@code update} until so many steps are done in all. It may be called again with more
   * steps, and another loss and update.
   *
   * @return the mean loss of the last 20 steps
   * @throws IllegalStateException if a step fails, or the loss or a variable is no longer finite
   * @throws BadInputException if the folder holds another run's checkpoint, or another trainer is
   *     writing to it
   */
  public double train(int untilStep, Operand<? extends TFloating> loss, Op update)
      throws IOException {
    check(loss, update);
    return train(
        untilStep,
        feeds -> {
          try (Result result = feeds.runner(session).fetch(loss).addTarget(update).run()) {
            return Arrays.stream(FieldArray.copyOf((TFloating) result.get(0)).toDoubles()).sum();
          }
        });
  }

  /**
   * An update by the framework's {@code minimize} has passed none of the checks of {@link
   * Optimizers#gradients}.
   */
  private static void check(Operand<?> loss, Op update) {
    Subgraph before = UsageErrors.inSession(() -> Subgraph.of(List.of(loss)));
    Set<GraphOperation> changed =
        ((Graph) loss.env()).subgraphToOps(Set.of((GraphOperation) update.op()));
    List<Output<?>> trained = new ArrayList<>();
    for (Output<?> variable : before.variables()) {
      if (((GraphOperation) variable.op())
          .consumers().stream()
              .anyMatch(op -> op.type().startsWith("Apply") && changed.contains(op))) {
        trained.add(variable);
      } else if (!before.carriesGradient(variable)) {
        Backpropagation.warnUnreached(variable);
      }
    }
    before.after(trained).forEach(StockGradients::requireRight);
  }

  /** The same for an update from a rollout's gradients over so many steps of the simulation. */
  public double train(int untilStep, Rollout rollout, int rolloutSteps, Op update)
      throws IOException {
    return train(
        untilStep,
        feeds -> {
          try (Rollout.Pass pass = rollout.run(session, rolloutSteps, feeds)) {
            pass.runner().addTarget(update).run().close();
            return pass.loss();
          }
        });
  }

  /** The same for a step of your own, which gets the batch's feeds and returns its loss. */
  public double train(int untilStep, ToDoubleFunction<Feeds> step) throws IOException {
    return trainByIndex(
        untilStep,
        index -> {
          try (Feeds feeds = window == null ? new Feeds() : window.feeds(window.stream().next())) {
            return step.applyAsDouble(feeds);
          }
        });
  }

  /** The same for a step that gets its index, counted from 0, and advances the stream itself. */
  @SuppressWarnings("try")
  double trainByIndex(int untilStep, IntToDoubleFunction step) throws IOException {
    try (FolderLock lock = FolderLock.take(folder)) {
      return loop(untilStep, step);
    }
  }

  private double loop(int untilStep, IntToDoubleFunction step) throws IOException {
    Run now = run == null ? resume() : run;
    run = now;
    LossLog log = now.log;
    long flushed = System.nanoTime();
    try (Progress progress = new Progress(err, (long) untilStep - log.steps())) {
      while (log.steps() < untilStep) {
        log.add(attempt(step, log.steps() + 1));
        if (log.steps() % every == 0 || log.steps() == untilStep) {
          save(now);
        } else if (System.nanoTime() - flushed > FLUSH_NANOS) {
          log.flush();
          flushed = System.nanoTime();
        }
        progress.advance(() -> String.format(Locale.ROOT, ", loss %.3g", recentLoss(log)));
      }
    }
    return recentLoss(log);
  }

  private static double recentLoss(LossLog log) {
    return log.mean(log.steps() - 20, log.steps());
  }

  private double attempt(IntToDoubleFunction step, int number) {
    double loss;
    try {
      loss = step.applyAsDouble(number - 1);
    } catch (RuntimeException e) {
      String why = Failures.describe(e);
      throw stopped(
          number,
          window == null && why.contains("'window/")
              ? why + ". Give the trainer its window with feeding."
              : why,
          e);
    }
    if (!Double.isFinite(loss)) {
      throw stopped(
          number,
          "The loss is " + loss + ". Lower the learning rate, or clip the gradients.",
          null);
    }
    return loss;
  }

  private IllegalStateException stopped(int step, String why, @Nullable Throwable cause) {
    // The variables may be spoilt, so a later call starts from the checkpoint.
    run = null;
    return new IllegalStateException(
        "Training stopped at step "
            + step
            + ". "
            + why
            + " The last good checkpoint is "
            + checkpoint
            + ".",
        cause);
  }

  private void save(Run now) throws IOException {
    Map<String, FieldArray> values = now.variables.read();
    values.forEach(
        (name, array) -> {
          if (!Arrays.stream(array.toDoubles()).allMatch(Double::isFinite)) {
            throw stopped(
                now.log.steps(),
                "The "
                    + name.replaceFirst("/", " ")
                    + " is not finite. Lower the learning rate, or clip the gradients.",
                null);
          }
        });
    Weights.archive(values)
        .put("identity", identity(values.keySet()))
        .put("position", window == null ? 0 : (double) window.stream().position())
        .put("losses", now.log.rows())
        .write(checkpoint);
    now.log.flush();
    now.log.plot();
  }

  /** A checksum of the label, the stream and the variables' names. */
  private double identity(Set<String> variables) {
    CRC32 checksum = new CRC32();
    checksum.update(
        (label + "\n" + (window == null ? "" : window.stream().recipe().fingerprint()) + variables)
            .getBytes(UTF_8));
    return (double) checksum.getValue();
  }

  private Run resume() throws IOException {
    Variables variables = Variables.all(session);
    if (!Files.exists(checkpoint)) {
      Run fresh = new Run(variables, new LossLog(folder, FieldArray.of(new double[0], 0, 2)));
      save(fresh);
      return fresh;
    }
    Map<String, FieldArray> saved = Weights.read(checkpoint);
    FieldArray identity = saved.get("identity");
    FieldArray position = saved.get("position");
    FieldArray losses = saved.get("losses");
    // The first release gave an optimizer no moments for a variable without a gradient.
    Map<String, FieldArray> own = variables.read();
    Map<String, FieldArray> all = new HashMap<>(own);
    all.putAll(saved);
    Set<String> expected = new LinkedHashSet<>(own.keySet());
    expected.removeIf(
        name -> !saved.containsKey(name) && saved.containsKey(name.replaceFirst("-\\w+$", "")));
    if (identity == null
        || position == null
        || losses == null
        || identity.get() != identity(expected)) {
      throw new BadInputException(
          checkpoint
              + ": is from a run with other settings, data or variables. Use another folder, or"
              + " delete it to start again.");
    }
    variables.write(checkpoint, all);
    if (window != null) {
      window.stream().seek((long) position.get());
    }
    LossLog log = new LossLog(folder, losses);
    err.println("Going on from step " + log.steps() + " of " + checkpoint);
    return new Run(variables, log);
  }
}
