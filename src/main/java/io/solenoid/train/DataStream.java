package io.solenoid.train;

import io.solenoid.dataset.Dataset;
import io.solenoid.dataset.internal.Job;
import io.solenoid.scene.Scene;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.tensorflow.op.Ops;
import org.tensorflow.types.TFloat32;
import org.tensorflow.types.family.TFloating;

/**
 * An endless stream of fresh batches from a scene with ranges. The same settings and seed give the
 * same batches.
 *
 * <p>It works in rounds. A round draws some runs from the scene, simulates them to the scene's last
 * step, and deals out all their windows in random order. Meanwhile another thread simulates the
 * next round, and then waits; so the stream holds two rounds, in memory. One thread takes the
 * batches, but any may close it.
 *
 * <pre>{@code
 * try (DataStream data = DataStream.of(Scene.load("random-wake")).coarsen(4).window(5).open()) {
 *   Batch batch = data.next();
 * }
 * }</pre>
 */
public final class DataStream implements AutoCloseable {
  private final Recipe recipe;
  private final Producer<?> producer;
  private final ExecutorService worker =
      Executors.newSingleThreadExecutor(
          work -> {
            Thread thread = new Thread(work, "solenoid-data");
            thread.setDaemon(true);
            return thread;
          });
  private @Nullable Round current;
  private @Nullable Future<Round> ahead;
  private long aheadNumber;
  private long position;

  private DataStream(Recipe recipe) {
    recipe.check();
    this.recipe = recipe;
    this.producer = new Producer<>(recipe, recipe.scene().precision());
  }

  /** Starts with seed 0, batches of 8 single frames, and 8 runs a round. */
  public static Builder of(Scene scene) {
    return new Builder(scene, null);
  }

  /**
   * Reads a dataset of smoke in place of simulating, with its seed, warm-up and spacing of frames.
   * The rounds take its runs in turn, and start again after the last.
   */
  public static Builder of(Dataset dataset) {
    Job job = dataset.job();
    return new Builder(dataset.scene(), dataset)
        .seed(job.seed())
        .warmUp(job.warmUp())
        .every(job.every());
  }

  /** The settings of a stream. */
  public static final class Builder {
    private final Scene scene;
    private final @Nullable Dataset dataset;
    private long seed;
    private int batch = 8;
    private int window = 1;
    private int warmUp;
    private int every = 1;
    private int coarsening = 1;
    private boolean pairs;
    private int runs = 8;
    private int passes = 1;
    private boolean balanced;

    private Builder(Scene scene, @Nullable Dataset dataset) {
      this.dataset = dataset;
      this.scene = scene;
    }

    /** Decides the draws of all runs, and the order of the windows. */
    public Builder seed(long value) {
      seed = value;
      return this;
    }

    /** The entries in a batch. */
    public Builder batch(int entries) {
      batch = Counts.atLeast(1, entries, "batch");
      return this;
    }

    /** The consecutive frames in each batch entry. */
    public Builder window(int frames) {
      window = Counts.atLeast(1, frames, "window");
      return this;
    }

    /** The steps at the start of each run that give no frame. */
    public Builder warmUp(int steps) {
      warmUp = Counts.atLeast(0, steps, "warm-up");
      return this;
    }

    /** The steps from one frame to the next. */
    public Builder every(int steps) {
      every = Counts.atLeast(1, steps, "steps a frame");
      return this;
    }

    /** Averages the frames to a grid with so many times fewer cells on each axis. */
    public Builder coarsen(int factor) {
      coarsening = Counts.atLeast(1, factor, "coarsening");
      return this;
    }

    /** As {@link #coarsen}, but keeps the fine frames too. */
    public Builder pairs(int factor) {
      pairs = true;
      return coarsen(factor);
    }

    /** The runs in a round: more of them mix better, and take more memory. */
    public Builder runsPerRound(int count) {
      runs = Counts.atLeast(1, count, "runs");
      return this;
    }

    /** How often each window is dealt out. Raise it if training waits for the simulation. */
    public Builder passes(int count) {
      passes = Counts.atLeast(1, count, "passes");
      return this;
    }

    /**
     * Makes the batches take the runs of a round in turn, each with its windows in random order.
     * The shares of a {@link ParallelTrainer} are then equal if their number divides the batch and
     * the runs.
     */
    public Builder balanced() {
      balanced = true;
      return this;
    }

    /** Further shares would have no run, or no entry of a batch. */
    int mostShares() {
      return Math.min(batch, runs);
    }

    /** The stream, which the caller closes. It starts to simulate at the first batch. */
    public DataStream open() {
      return open(Share.ALL);
    }

    /** It simulates only this share's runs, and gives only their entries of each batch. */
    DataStream open(Share share) {
      return new DataStream(
          new Recipe(
              scene,
              dataset,
              seed,
              batch,
              window,
              warmUp,
              every,
              coarsening,
              pairs,
              runs,
              passes,
              balanced,
              share));
    }
  }

  /**
   * The next batch. It waits if its round is not simulated yet.
   *
   * @throws IllegalStateException if the simulation failed, or the stream is closed
   */
  public Batch next() {
    long each = (long) recipe.batchesAPass() * recipe.passes();
    Round round = current;
    if (round == null || round.number != position / each || worker.isShutdown()) {
      current = null;
      round = await(position / each);
      current = round;
    }
    return round.batch(Math.toIntExact(position++ % each));
  }

  private Round await(long number) {
    try {
      Round round = producer.waitFor(order(number));
      Future<Round> unused = order(number + 1);
      return round;
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      Throwable cause = Objects.requireNonNull(e.getCause());
      throw new IllegalStateException(
          worker.isShutdown() ? "The data stream is closed." : cause.getMessage(), cause);
    } catch (CancellationException | RejectedExecutionException e) {
      throw new IllegalStateException("The data stream is closed.", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("Interrupted while waiting for data.", e);
    }
  }

  private synchronized Future<Round> order(long number) {
    Future<Round> ordered = ahead;
    if (ordered == null || aheadNumber != number || worker.isShutdown()) {
      cancelAhead();
      ordered = worker.submit(() -> producer.make(number));
      ahead = ordered;
      aheadNumber = number;
    }
    return ordered;
  }

  private synchronized void cancelAhead() {
    if (ahead != null) {
      ahead.cancel(true);
      ahead = null;
    }
  }

  /** The number of batches before the next one. */
  public long position() {
    return position;
  }

  /** Goes on as if so many batches had been taken. It simulates only the round that holds it. */
  public void seek(long batches) {
    if (batches < 0) {
      throw new IllegalArgumentException("A position must be 0 or more, not " + batches + ".");
    }
    position = batches;
  }

  /** Float32 placeholders for this stream's batches. */
  public Window<TFloat32> window(Ops tf) {
    return window(tf, TFloat32.class);
  }

  /** Placeholders for this stream's batches, in {@code TFloat32} or {@code TFloat64}. */
  public <T extends TFloating> Window<T> window(Ops tf, Class<T> type) {
    return new Window<>(tf, this, type);
  }

  Recipe recipe() {
    return recipe;
  }

  /** Stops the simulation, and waits for the step that it is in. */
  @Override
  public void close() {
    CompletableFuture<?> closed;
    synchronized (this) {
      if (worker.isShutdown()) {
        return;
      }
      cancelAhead();
      closed = CompletableFuture.runAsync(producer::close, worker);
      worker.shutdown();
    }
    closed.join();
  }
}
