package io.solenoid.app.tasks;

import io.solenoid.grid.FieldArray;
import io.solenoid.grid.Velocity;
import io.solenoid.io.Npz;
import io.solenoid.smoke.Smoke;
import io.solenoid.smoke.SmokeState;
import io.solenoid.train.AdamW;
import io.solenoid.train.Feeds;
import io.solenoid.train.LearningRate;
import io.solenoid.train.Replica;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.tensorflow.Operand;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;

/**
 * Trains a {@link Closure} to make turbulence on 64^2 cells follow a reference on a much finer
 * grid, through unrolled steps (after Kochkov et al. 2021).
 *
 * @param cells of the reference, on each axis
 * @param runs of the reference that training sees, and that a score takes
 * @param frames of each run
 */
record Kolmogorov(int cells, int runs, int frames) implements Task, Serializable {
  static final Kolmogorov FULL = new Kolmogorov(512, 6, 220);

  private static final int BATCH = 2;

  /** Short rollouts first: they are cheap, and an untrained network would spoil long ones. */
  private record Phase(int untilStep, int unrolled, LearningRate rate) {}

  private static final List<Phase> SCHEDULE =
      List.of(
          new Phase(32000, 1, LearningRate.cosine(4e-3, 2e-4, 32000)),
          new Phase(37000, 4, LearningRate.cosine(8e-4, 1e-4, 5000)),
          new Phase(38200, 16, LearningRate.cosine(3e-4, 1e-5, 1200)));

  @Override
  public String name() {
    return "kolmogorov";
  }

  @Override
  public boolean hasBatches() {
    return true;
  }

  @Override
  public double train(Training training) throws IOException {
    long seed = training.seed();
    int[] ends = training.ends(SCHEDULE.stream().mapToInt(Phase::untilStep));
    // Executors may not see the folder, so they keep their runs in memory.
    return training.run(
        toString(),
        500,
        training.cluster().isPresent()
            ? replica -> build(replica, seed, ends, run -> simulate(seed, run))
            : replica -> build(replica, seed, ends, run -> stored(training, run)));
  }

  /** Gives the frames of one run of the reference, as the arrays u and v. */
  private interface Runs {
    Map<String, FieldArray> get(int run) throws IOException;
  }

  private void build(Replica replica, long seed, int[] ends, Runs source) {
    Ops tf = replica.tf();
    Smoke smoke = KolmogorovFlow.scene(KolmogorovFlow.COARSE).smoke();
    Closure closure = new Closure(tf, seed);
    int longest = SCHEDULE.get(SCHEDULE.size() - 1).unrolled;
    List<Velocity<TFloat32>> window =
        Stream.generate(() -> smoke.placeholders(tf, TFloat32.class).velocity())
            .limit(longest + 1)
            .toList();
    Map<Integer, Map<String, FieldArray>> reference = new HashMap<>();
    replica.data(
        BATCH,
        (index, feeds) -> {
          for (int run = 0; run < runs; run++) {
            if (replica.owns(run) && !reference.containsKey(run)) {
              reference.put(run, source.get(run));
            }
          }
          Phase phase = SCHEDULE.get((int) Arrays.stream(ends).filter(end -> end <= index).count());
          return feed(
              feeds,
              window.subList(0, phase.unrolled + 1),
              reference,
              new SplittableRandom((seed << 32) + index));
        });
    List<Operand<TFloat32>> errors = errors(tf, smoke, closure, window);
    for (int i = 0; i < ends.length; i++) {
      Phase phase = SCHEDULE.get(i);
      replica.minimize(
          ends[i],
          tf.math.mul(
              tf.math.addN(errors.subList(0, phase.unrolled)), tf.constant(1e3f / phase.unrolled)),
          closure.variables(),
          gradients -> AdamW.of(phase.rate.warmUp(50)).clip(1).apply(tf, gradients));
    }
  }

  /** The mean squared distance from the reference after each corrected frame. */
  private static List<Operand<TFloat32>> errors(
      Ops tf, Smoke smoke, Closure closure, List<Velocity<TFloat32>> window) {
    List<Operand<TFloat32>> errors = new ArrayList<>();
    SmokeState<TFloat32> state =
        smoke.state(tf, Map.of("u", window.get(0).get(0), "v", window.get(0).get(1)));
    for (Velocity<TFloat32> target : window.subList(1, window.size())) {
      state = closure.frame(smoke, state);
      Velocity<TFloat32> own = state.velocity();
      errors.add(
          tf.math.add(
              Workbench.meanSquare(tf, tf.math.sub(own.get(0), target.get(0))),
              Workbench.meanSquare(tf, tf.math.sub(own.get(1), target.get(1)))));
    }
    return errors;
  }

  /** Draws a batch, feeds those of its windows that lie in these runs, and returns their number. */
  private int feed(
      Feeds feeds,
      List<Velocity<TFloat32>> window,
      Map<Integer, Map<String, FieldArray>> reference,
      SplittableRandom random) {
    record Start(int run, int frame) {}
    List<Start> starts =
        Stream.generate(
                () -> new Start(random.nextInt(runs), random.nextInt(frames + 2 - window.size())))
            .limit(BATCH)
            .filter(start -> reference.containsKey(start.run))
            .toList();
    for (int frame = 0; frame < window.size() && !starts.isEmpty(); frame++) {
      for (int axis = 0; axis < 2; axis++) {
        List<FieldArray> entries = new ArrayList<>();
        for (Start start : starts) {
          Map<String, FieldArray> run = Objects.requireNonNull(reference.get(start.run));
          entries.add(
              Objects.requireNonNull(run.get(Velocity.name(axis))).entry(start.frame + frame));
        }
        feeds.put(window.get(frame).get(axis), FieldArray.stack(entries));
      }
    }
    return starts.size();
  }

  /** One run's frames, averaged to the coarse grid. */
  private Map<String, FieldArray> simulate(long seed, int run) {
    try (KolmogorovFlow fine = new KolmogorovFlow(KolmogorovFlow.scene(cells))) {
      fine.develop(seed * runs + run);
      List<List<FieldArray>> all = fine.record(frames, () -> {});
      return Map.of(
          "u", FieldArray.stack(all.stream().map(frame -> frame.get(0)).toList()),
          "v", FieldArray.stack(all.stream().map(frame -> frame.get(1)).toList()));
    }
  }

  /** The same, kept in the folder for a run that resumes. */
  private Map<String, FieldArray> stored(Training training, int run) throws IOException {
    Path file =
        training
            .folder()
            .resolve(
                "reference-%d-%d-%d.npz".formatted(cells, frames, training.seed() * runs + run));
    if (!Files.exists(file)) {
      training.progress().println("Simulating the reference, run " + (run + 1) + " of " + runs);
      Npz archive = new Npz();
      new TreeMap<>(simulate(training.seed(), run)).forEach(archive::put);
      archive.write(file);
    }
    return Npz.read(file);
  }

  @Override
  public Map<String, Double> evaluate(Evaluation evaluation) throws IOException {
    try (TrainedClosure closure = new TrainedClosure(evaluation.model())) {
      return new KolmogorovScore(this, evaluation, closure).figures();
    }
  }
}
