package io.solenoid.train;

import io.solenoid.physics.Backend;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.tensorflow.Graph;
import org.tensorflow.Operand;
import org.tensorflow.Session;
import org.tensorflow.framework.optimizers.Optimizer.GradAndVar;
import org.tensorflow.op.Op;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.family.TFloating;
import org.tensorflow.types.family.TType;

/**
 * One copy of the model of a {@link ParallelTrainer}, as it is being built: its graph, its share of
 * the data, and what it minimizes.
 */
public final class Replica {
  /** Data of your own. */
  @FunctionalInterface
  public interface Data {
    /**
     * Puts this replica's entries of a step's batch in the feeds, and returns their number, which
     * may be 0. The batch must follow from the step's index, counted from 0, whatever the shares
     * are.
     */
    int feed(int index, Feeds feeds) throws IOException;
  }

  /** Builds an update, such as {@code gradients -> AdamW.of(1e-3).apply(tf, gradients)}. */
  @FunctionalInterface
  public interface Update {
    /** It is called once, after the whole model is built. */
    Op apply(List<GradAndVar<? extends TType>> gradients);
  }

  private final Graph graph = new Graph();
  private final Ops tf = Ops.create(graph);
  private final Session session = new Session(graph, true, Backend.sessionConfig());
  private final List<Phase> phases = new ArrayList<>();
  private Share share;
  private @Nullable Window<?> window;
  private @Nullable Data data;

  private Replica(Share share) {
    this.share = share;
  }

  static Replica of(ParallelTrainer.Model model, Share share) {
    Replica replica = new Replica(share);
    try {
      model.build(replica);
      if (replica.phases.isEmpty() || (replica.window == null && replica.data == null)) {
        throw new IllegalArgumentException(
            "A model must call its replica's window or data, and then minimize.");
      }
      return replica;
    } catch (RuntimeException e) {
      replica.close();
      throw e;
    }
  }

  /** Builds the ops of its graph. */
  public Ops tf() {
    return tf;
  }

  /** The session of its graph, which the trainer closes. */
  public Session session() {
    return session;
  }

  /** Whether it is this replica's task to make the run, or the item of data, of this number. */
  public boolean owns(int run) {
    return share.owns(run);
  }

  /**
   * Float32 placeholders for its share of a stream, whose batch is that of all replicas together.
   */
  public Window<TFloat32> window(DataStream.Builder stream) {
    return window(stream, TFloat32.class);
  }

  /** The same in {@code TFloat32} or {@code TFloat64}. */
  public <T extends TFloating> Window<T> window(DataStream.Builder stream, Class<T> type) {
    divide(stream.mostShares());
    Window<T> opened = stream.open(share).window(tf, type);
    window = opened;
    return opened;
  }

  /**
   * Takes batches of so many entries in all from data of your own, in place of a {@link #window}.
   */
  public void data(int batch, Data source) {
    divide(Counts.atLeast(1, batch, "batch"));
    data = source;
  }

  private void divide(int mostShares) {
    if (window != null || data != null) {
      throw new IllegalStateException(
          "A replica has one source of data. Call window or data once.");
    }
    share = new Share(share.index(), Math.min(share.count(), mostShares));
  }

  /**
   * Trains these variables until so many steps are done in all. Further calls add later phases.
   *
   * @param loss the mean over the batch
   */
  public void minimize(
      int untilStep,
      Operand<? extends TFloating> loss,
      List<? extends Operand<?>> variables,
      Update update) {
    phases.add(new Phase(untilStep, new Objective.OfLoss(loss, variables), update));
  }

  /**
   * The same for a rollout over so many steps of the simulation. Its loss is a mean over the batch.
   */
  public void minimize(int untilStep, Rollout rollout, int rolloutSteps, Update update) {
    phases.add(new Phase(untilStep, new Objective.OfRollout(rollout, rolloutSteps), update));
  }

  record Phase(int untilStep, Objective objective, Update update) {}

  List<Phase> phases() {
    return phases;
  }

  Share share() {
    return share;
  }

  Optional<Window<?>> stream() {
    return Optional.ofNullable(window);
  }

  /** Its entries of a step's batch. The caller closes the feeds. */
  record Entries(int count, Feeds feeds, @Nullable Batch batch) {}

  Entries entries(int index) throws IOException {
    if (window != null) {
      window.stream().seek(index);
      Batch batch = window.stream().next();
      return new Entries(
          batch.size(), batch.size() == 0 ? new Feeds() : window.feeds(batch), batch);
    }
    Feeds feeds = new Feeds();
    try {
      return new Entries(Objects.requireNonNull(data).feed(index, feeds), feeds, null);
    } catch (IOException | RuntimeException e) {
      feeds.close();
      throw e;
    }
  }

  /** The variables that any loss reads, in the same order in every replica. */
  List<Operand<?>> weights() {
    return phases.stream()
        .flatMap(
            phase ->
                Stream.concat(phase.objective.trained().stream(), phase.objective.read().stream()))
        .<Operand<?>>map(Operand::asOutput)
        .distinct()
        .toList();
  }

  void close() {
    if (window != null) {
      window.stream().close();
    }
    session.close();
    graph.close();
  }
}
