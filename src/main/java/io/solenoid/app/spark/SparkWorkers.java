package io.solenoid.app.spark;

import io.solenoid.dataset.internal.Manifest;
import io.solenoid.dataset.internal.Order;
import io.solenoid.dataset.internal.Store;
import io.solenoid.dataset.internal.Workers;
import io.solenoid.scene.Scene;
import io.solenoid.spark.internal.Contexts;
import io.solenoid.spark.internal.TaskThreads;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.function.IntConsumer;
import org.apache.spark.api.java.JavaFutureAction;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.util.LongAccumulator;
import org.apache.spark.util.SerializableConfiguration;
import org.jspecify.annotations.Nullable;

/** Spark's executors, with a task for each run. */
public final class SparkWorkers implements Workers, AutoCloseable {
  private static final int MOST_TASKS = 20_000;

  private final JavaSparkContext spark;

  /** Without a master it takes the one that {@code spark-submit} has set. */
  public SparkWorkers(@Nullable String master) throws IOException {
    spark = Contexts.open(master, "dataset");
  }

  /** A path without a scheme lies in the cluster's default file system. */
  public Store store(String folder) throws IOException {
    org.apache.hadoop.fs.Path path = new org.apache.hadoop.fs.Path(folder);
    return new HadoopStore(
        path.getFileSystem(spark.hadoopConfiguration()).makeQualified(path).toUri(),
        new SerializableConfiguration(spark.hadoopConfiguration()));
  }

  @Override
  @SuppressWarnings("serial") // Only this program's own executors read the lambda.
  public List<Manifest.Run> fulfil(Scene scene, List<Order> orders, IntConsumer progress)
      throws IOException, InterruptedException {
    Broadcast<Map<String, byte[]>> bundle = spark.broadcast(scene.document().bundle(""));
    LongAccumulator done = spark.sc().longAccumulator();
    int threads = spark.getConf().getInt("spark.task.cpus", 1);
    JavaFutureAction<List<Manifest.Run>> job =
        spark
            .parallelize(orders, Math.min(orders.size(), MOST_TASKS))
            .map(
                order -> {
                  Manifest.Run run =
                      TaskThreads.run(
                          threads,
                          () -> order.fulfil(Executor.scene(order.job().scene(), bundle.value())));
                  done.add(1);
                  return run;
                })
            .collectAsync();
    while (!job.isDone()) {
      Thread.sleep(100);
      progress.accept((int) Math.min(done.value(), orders.size()));
    }
    try {
      return job.get();
    } catch (ExecutionException e) {
      throw Contexts.failure(e);
    }
  }

  @Override
  public void close() {
    spark.close();
  }
}
