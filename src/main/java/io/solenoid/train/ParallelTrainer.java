package io.solenoid.train;

import io.solenoid.grid.FieldArray;
import io.solenoid.internal.Lists;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Operand;
import org.tensorflow.framework.optimizers.Optimizer.GradAndVar;
import org.tensorflow.op.Op;
import org.tensorflow.op.core.Placeholder;
import org.tensorflow.types.family.TFloating;
import org.tensorflow.types.family.TType;

/**
 * Synchronous data-parallel training. Each replica builds the model once, makes its own share of
 * every batch, and returns gradients. This process adds them in the shares' order, and updates the
 * variables. So the result is that of one process with the whole batch, to rounding, and a lost
 * worker changes nothing.
 *
 * <p>Its folder is that of a {@link Trainer}. A run may go on with other shares, or without a
 * cluster.
 *
 * <pre>{@code
 * try (ParallelTrainer trainer = new ParallelTrainer(model, folder).on(SparkCluster.of(spark))) {
 *   trainer.train();
 *   trainer.saveWeights(folder.resolve("model.npz"));
 * }
 * }</pre>
 */
public final class ParallelTrainer implements AutoCloseable {
  /** Builds the same graph in every process. A lambda may capture only what is serializable. */
  @FunctionalInterface
  public interface Model extends Serializable {
    /** Gives the replica its data, and then what to minimize. */
    void build(Replica replica);
  }

  private final Model model;
  private final Path folder;
  private final List<Consumer<Trainer>> settings = new ArrayList<>();
  private @Nullable Cluster cluster;
  private int shares;
  private @Nullable Replica own;

  /** Trains this model in this process, unless it is put {@link #on} a cluster. */
  public ParallelTrainer(Model model, Path folder) {
    this.model = model;
    this.folder = folder;
  }

  /** Computes the gradients there, by default with a share for each slot. */
  public ParallelTrainer on(Cluster workers) {
    cluster = workers;
    return this;
  }

  /**
   * The parts of a batch on a cluster. There are never more than its entries, or a round's runs.
   */
  public ParallelTrainer shares(int count) {
    shares = Counts.atLeast(1, count, "number of shares");
    return this;
  }

  /** See {@link Trainer#label}. */
  public ParallelTrainer label(String text) {
    settings.add(trainer -> trainer.label(text));
    return this;
  }

  /** See {@link Trainer#checkpointEvery}. */
  public ParallelTrainer checkpointEvery(int steps) {
    settings.add(trainer -> trainer.checkpointEvery(steps));
    return this;
  }

  /** See {@link Trainer#progressTo}. */
  public ParallelTrainer progressTo(PrintWriter writer) {
    settings.add(trainer -> trainer.progressTo(writer));
    return this;
  }

  /**
   * Runs the model's phases, or what the folder's checkpoint leaves of them. It throws as a {@link
   * Trainer} does.
   *
   * @return the mean loss of the last 20 steps
   */
  public double train() throws IOException {
    close();
    Cluster workers = cluster;
    Replica replica =
        Replica.of(
            model,
            workers == null
                ? Share.ALL
                : new Share(0, shares > 0 ? shares : Math.max(1, workers.slots())));
    own = replica;
    UUID id = UUID.randomUUID();
    List<Replica.Phase> phases = replica.phases();
    List<IntToDoubleFunction> steps =
        Lists.of(
            phases.size(),
            i ->
                workers == null
                    ? localStep(replica, phases.get(i))
                    : clusterStep(replica, i, workers, id));
    Trainer trainer = new Trainer(replica.session(), folder);
    settings.forEach(setting -> setting.accept(trainer));
    replica.stream().ifPresent(trainer::feeding);
    try {
      double loss = Double.NaN;
      for (int i = 0; i < phases.size(); i++) {
        loss = trainer.trainByIndex(phases.get(i).untilStep(), steps.get(i));
      }
      return loss;
    } finally {
      if (workers != null) {
        release(workers, replica.share().count(), id);
      }
    }
  }

  private static void release(Cluster workers, int count, UUID id) {
    try {
      workers.run(count, new Worker.Release(id));
    } catch (IllegalStateException stopped) {
      // A cluster that has stopped holds no replicas.
    }
  }

  private static IntToDoubleFunction localStep(Replica replica, Replica.Phase phase) {
    Op update = phase.update().apply(phase.objective().gradients());
    return index -> {
      try (Feeds feeds = replica.entries(index).feeds()) {
        return phase.objective().run(replica.session(), feeds, List.of(), List.of(update)).loss();
      } catch (IOException e) {
        throw new UncheckedIOException(e.getMessage(), e);
      }
    };
  }

  private IntToDoubleFunction clusterStep(Replica replica, int phase, Cluster workers, UUID id) {
    Replica.Phase now = replica.phases().get(phase);
    List<? extends Operand<?>> trained = now.objective().trained();
    List<Operand<? extends TFloating>> fed =
        Lists.of(
            trained.size(),
            i ->
                replica
                    .tf()
                    .placeholder(
                        trained.get(i).type().asSubclass(TFloating.class),
                        Placeholder.shape(trained.get(i).shape())));
    Op update =
        now.update()
            .apply(
                Lists.<GradAndVar<? extends TType>>of(
                    trained.size(),
                    i -> Optimizers.pair(fed.get(i).asOutput(), trained.get(i).asOutput())));
    Variables weights = new Variables(replica.session(), replica.weights());
    int count = replica.share().count();
    return index -> {
      List<Worker.Part> parts =
          workers
              .run(
                  count,
                  new Worker.Request(
                      id, model, count, phase, index, Worker.Values.of(weights.read().values())))
              .stream()
              .filter(part -> part.entries() > 0)
              .toList();
      if (parts.isEmpty()) {
        throw new IllegalStateException(
            "No replica has an entry of this batch. Give each entry to the one that owns it.");
      }
      try (Feeds feeds = new Feeds()) {
        IntStream.range(0, fed.size())
            .forEach(
                i ->
                    feeds.put(
                        fed.get(i),
                        FieldArray.of(
                            mean(parts, part -> part.gradients().get(i, fed.get(i)).toDoubles()),
                            fed.get(i).shape().asArray())));
        feeds.runner(replica.session()).addTarget(update).run().close();
      }
      replica.stream().ifPresent(window -> window.stream().seek(index + 1L));
      return mean(parts, part -> new double[] {part.loss()})[0];
    };
  }

  /** Weighted by the parts' entries, and added in their order. */
  private static double[] mean(List<Worker.Part> parts, Function<Worker.Part, double[]> values) {
    double entries = parts.stream().mapToInt(Worker.Part::entries).sum();
    double[] mean = new double[values.apply(parts.get(0)).length];
    for (Worker.Part part : parts) {
      double[] each = values.apply(part);
      Arrays.setAll(mean, i -> mean[i] + each[i] * (part.entries() / entries));
    }
    return mean;
  }

  /** After {@link #train}, writes the variables that the losses read, for {@link Weights#load}. */
  public void saveWeights(Path file) throws IOException {
    if (own == null) {
      throw new IllegalStateException("There are no weights yet. Call train first.");
    }
    Weights.save(own.session(), own.weights(), file);
  }

  @Override
  public void close() {
    if (own != null) {
      own.close();
      own = null;
    }
  }
}
