package io.solenoid.app.spark;

import io.solenoid.spark.SparkCluster;
import io.solenoid.spark.internal.Contexts;
import io.solenoid.train.Cluster;
import java.io.IOException;
import java.util.Optional;
import org.apache.spark.api.java.JavaSparkContext;
import org.jspecify.annotations.Nullable;

/**
 * Opens Spark for training. It is a class of its own, since Spark is there only when it is wanted.
 */
public final class SparkTraining {
  private SparkTraining() {}

  /** Trains on a cluster, and returns a figure. */
  @FunctionalInterface
  public interface Body {
    double run(Optional<Cluster> cluster) throws IOException;
  }

  public static double on(@Nullable String master, Body body) throws IOException {
    try (JavaSparkContext spark = Contexts.open(master, "train")) {
      return body.run(Optional.of(SparkCluster.of(spark)));
    }
  }
}
