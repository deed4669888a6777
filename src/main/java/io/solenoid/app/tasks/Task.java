package io.solenoid.app.tasks;

import io.solenoid.train.Cluster;
import io.solenoid.train.ParallelTrainer;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Something to learn, and how to score it. */
public interface Task {
  String MODEL = "model.npz";

  /** How a training run goes. It ends after so many steps; by default with the task's schedule. */
  record Training(
      Path folder,
      long seed,
      Optional<Integer> steps,
      PrintWriter progress,
      Optional<Cluster> cluster) {
    /** In this process. */
    public Training(Path folder, long seed, Optional<Integer> steps, PrintWriter progress) {
      this(folder, seed, steps, progress, Optional.empty());
    }

    /**
     * Trains a model whose batch can be shared, writes {@link #MODEL}, and returns the last loss.
     */
    double run(String label, int checkpointEvery, ParallelTrainer.Model model) throws IOException {
      try (ParallelTrainer trainer = new ParallelTrainer(model, folder)) {
        cluster.ifPresent(trainer::on);
        double loss =
            trainer
                .label(label + " " + seed)
                .checkpointEvery(checkpointEvery)
                .progressTo(progress)
                .train();
        trainer.saveWeights(folder.resolve(MODEL));
        return loss;
      }
    }

    /** The last step of each phase of a schedule, cut short or drawn out to this run's steps. */
    int[] ends(IntStream schedule) {
      int[] ends = schedule.toArray();
      int last = steps.orElse(ends[ends.length - 1]);
      Arrays.setAll(ends, i -> i == ends.length - 1 ? last : Math.min(ends[i], last));
      return ends;
    }
  }

  /**
   * How a model is scored.
   *
   * @param model a folder that training wrote, or that of the shipped model
   * @param seed negative, which those of training never are
   * @param pictures the folder to draw in
   */
  record Evaluation(Path model, long seed, Path pictures, PrintWriter progress) {
    /** For a task without a model: the training that solves this seed's problem. */
    Training afresh() {
      return new Training(
          pictures.resolve("seed-" + (-1 - seed)), seed, Optional.empty(), progress);
    }
  }

  static List<Task> all() {
    return List.of(
        new WakeCorrector(true),
        new PressureNet(),
        new SmokeControl(),
        new LeastDrag(),
        new LiquidThrow(),
        new BodyIdentify(),
        new SwimmerGait(),
        Kolmogorov.FULL,
        JetControl.FULL);
  }

  String name();

  /** Whether evaluating it reads a trained model. */
  default boolean hasModel() {
    return true;
  }

  /** Whether it trains on batches, which a cluster can share. */
  default boolean hasBatches() {
    return false;
  }

  /** Writes {@link #MODEL}, and returns the last loss. */
  double train(Training training) throws IOException;

  /** Figures by name: {@code error} with the model, {@code baseline_error} without it, and more. */
  Map<String, Double> evaluate(Evaluation evaluation) throws IOException;
}
