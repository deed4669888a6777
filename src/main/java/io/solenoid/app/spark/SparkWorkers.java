package io.solenoid.app.spark;

import io.solenoid.internal.dataset.Manifest;
import io.solenoid.internal.dataset.Order;
import io.solenoid.internal.dataset.Store;
import io.solenoid.internal.dataset.Workers;
import io.solenoid.io.BadInputException;
import io.solenoid.scene.Scene;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.function.IntConsumer;
import org.apache.spark.SparkConf;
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
    if (master != null) {
      // Spark's own lines would bury the progress bar.
      System.getProperties()
          .putIfAbsent("log4j2.configurationFile", "io/solenoid/app/spark/log4j2.properties");
    }
    SparkConf settings =
        new SparkConf()
            .setIfMissing("spark.app.name", "solenoid dataset")
            .setIfMissing("spark.executorEnv.TF_CPP_MIN_LOG_LEVEL", "3");
    if (master != null) {
      settings.setMaster(master).setIfMissing("spark.ui.enabled", "false");
      if (!master.matches("local(\\[.*])?")) {
        settings.setIfMissing("spark.jars", Jars.forExecutors());
      }
    }
    spark = new JavaSparkContext(settings);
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
                      order.fulfil(Executor.scene(order.job().scene(), bundle.value(), threads));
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
      throw failure(e);
    }
  }

  /** Spark's own message holds a whole stack trace, so this finds the executor's. */
  private static RuntimeException failure(Throwable outer) {
    for (Throwable cause = outer; cause != null; cause = cause.getCause()) {
      if (cause instanceof BadInputException bad) {
        // It names the executor's own copy of the scene.
        return new BadInputException(
            String.valueOf(bad.getMessage()).replaceFirst("^.*?scene\\.json:\\d+: ", ""), outer);
      }
      if (cause instanceof IOException || cause instanceof IllegalStateException) {
        return new IllegalStateException(cause.getMessage(), outer);
      }
    }
    return new IllegalStateException(
        String.valueOf(outer.getMessage()).lines().findFirst().orElse("")
            + " Run it again to go on.",
        outer);
  }

  @Override
  public void close() {
    spark.close();
  }
}
