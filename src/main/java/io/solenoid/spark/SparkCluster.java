package io.solenoid.spark;

import io.solenoid.internal.Lists;
import io.solenoid.spark.internal.Contexts;
import io.solenoid.spark.internal.TaskThreads;
import io.solenoid.train.Cluster;
import java.io.NotSerializableException;
import java.io.Serializable;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/**
 * Spark's executors, for a {@link io.solenoid.train.ParallelTrainer}. A share is a task on {@code
 * spark.task.cpus} threads. The executors need Solenoid's jars and yours.
 */
public final class SparkCluster implements Cluster {
  private static final int POLL_MILLIS = 100;

  /** The polls for which no executor must have joined, and those after which it waits no more. */
  private static final int SETTLED = 30;

  private static final int PATIENCE = 600;

  private final JavaSparkContext spark;
  private final int taskCores;

  /** Spark sends a task to the executor that has cached its partition, so a share stays there. */
  private @Nullable JavaRDD<Integer> placed;

  private int executorsWhenPlaced;

  private SparkCluster(JavaSparkContext spark) {
    this.spark = spark;
    taskCores = spark.getConf().getInt("spark.task.cpus", 1);
  }

  /** Uses this context, which stays yours to close. */
  public static SparkCluster of(JavaSparkContext spark) {
    return new SparkCluster(spark);
  }

  /** The tasks that the executors' cores hold. It first waits for the executors to start. */
  @Override
  public int slots() {
    int unchanged = 0;
    for (int poll = 0; !spark.isLocal() && unchanged < SETTLED && poll < PATIENCE; poll++) {
      int before = executors();
      try {
        Thread.sleep(POLL_MILLIS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new IllegalStateException("Interrupted while waiting for Spark's executors.", e);
      }
      unchanged = before > 0 && executors() == before ? unchanged + 1 : 0;
    }
    int cores =
        spark.isLocal() ? 0 : executors() * spark.getConf().getInt("spark.executor.cores", 0);
    return Math.max(1, (cores > 0 ? cores : spark.defaultParallelism()) / taskCores);
  }

  /** Spark counts the driver among them. */
  private int executors() {
    return spark.sc().statusTracker().getExecutorInfos().length - 1;
  }

  @Override
  @SuppressWarnings("serial") // Only this program's own executors read the lambda.
  public <R extends Serializable> List<R> run(int shares, Work<R> work) {
    int threads = taskCores;
    try {
      return place(shares).map(share -> TaskThreads.run(threads, () -> work.run(share))).collect();
    } catch (Exception e) { // Scala throws its checked exceptions undeclared.
      if (e.getCause() instanceof NotSerializableException captured) {
        throw new IllegalArgumentException(
            "The model holds a "
                + String.valueOf(captured.getMessage()).lines().findFirst().orElse("")
                + ", which cannot be sent to the executors. Create it inside the model.",
            e);
      }
      throw Contexts.failure(e);
    }
  }

  /** When an executor joins, as after a loss, the shares are spread anew. */
  private synchronized JavaRDD<Integer> place(int shares) {
    int executors = executors();
    if (placed == null || placed.getNumPartitions() != shares || executors > executorsWhenPlaced) {
      if (placed != null) {
        placed.unpersist(false);
      }
      placed = spark.parallelize(Lists.of(shares, share -> share), shares).cache();
    }
    executorsWhenPlaced = executors;
    return placed;
  }
}
